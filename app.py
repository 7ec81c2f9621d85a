"""The dashboard. Serve it with `shipmodel serve`, `gunicorn app:server` or `python app.py`."""

import mimetypes
from pathlib import Path

from dash import Dash

from callbacks import (
    actions,
    answers,
    api,
    api_in,
    business,
    changes,
    compare,
    fleet,
    fleet_plan,
    inbox,
    loading,
    method,
    performance,
    prices,
    questions,
    routing,
    ships,
    simulator,
    voyage,
    week,
)
from callbacks import best_mode as advice
from callbacks.guard import Guard
from layouts.common import shell
from shipmodel import settings

PAGES = {
    module.PAGE.name: module.PAGE
    for module in (
        compare,
        advice,
        week,
        fleet,
        performance,
        inbox,
        voyage,
        business,
        fleet_plan,
        loading,
        prices,
        ships,
        questions,
        changes,
        simulator,
        method,
    )
}

# Browsers refuse a script of another type, and some hosts' tables call it text/plain.
mimetypes.add_type("text/javascript", ".js")
mimetypes.add_type("text/css", ".css")

app = Dash(
    __name__,
    title="shipmodel",
    update_title="",
    assets_folder=str(Path(__file__).parent / "assets"),
    index_string=shell.index(settings.prefix()),
    requests_pathname_prefix=settings.prefix(),
    compress=True,
    use_pages=True,
    pages_folder="",
    include_pages_meta=False,
    routing_callback_inputs=routing.LAYOUT_INPUTS,
    prevent_initial_callbacks=True,
    suppress_callback_exceptions=True,  # each page brings its own controls
)
app.layout = shell.layout()
routing.register(app, PAGES)
answers.register(app, PAGES)
actions.register(app, PAGES)
server = app.server
server.register_blueprint(api.ROUTES)
api_in.register(server)
server.wsgi_app = Guard(server, app.csp_hashes)


@server.get("/health")
def health() -> dict[str, str]:
    return {"status": "ok"}


if __name__ == "__main__":
    app.run(host="127.0.0.1", port="8050")
