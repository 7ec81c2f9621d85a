"""Result in, figure out. Figures are plain dicts, which cost far less than plotly objects."""
