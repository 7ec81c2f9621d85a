"""Speed, as ratios and limits measured in one run: `make bench`, or `make bench ONLY=model`."""
