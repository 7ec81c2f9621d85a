"""The dashboard. Serve it with `shipmodel serve`, `gunicorn app:server` or `python app.py`."""

from pathlib import Path

from dash import Dash

from callbacks import (
    actions,
    advice,
    business,
    calibrate,
    compare,
    loading,
    method,
    routing,
    ships,
    simulator,
    voyage,
)
from layouts import shell

PAGES = {
    module.PAGE.name: module.PAGE
    for module in (compare, advice, voyage, business, loading, ships, calibrate, simulator, method)
}

app = Dash(
    __name__,
    title="shipmodel",
    update_title="",
    assets_folder=str(Path(__file__).parent / "assets"),
    index_string=shell.INDEX,
    compress=True,
)
app.layout = shell.layout()
routing.register(app, PAGES)
server = app.server
server.config.update(MAX_CONTENT_LENGTH=160_000_000, MAX_FORM_MEMORY_SIZE=10_000_000)
actions.register(server, PAGES)


@server.get("/health")
def health() -> dict[str, str]:
    return {"status": "ok"}


if __name__ == "__main__":
    app.run(host="127.0.0.1", port="8050")
