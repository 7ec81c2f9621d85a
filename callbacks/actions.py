"""The callback behind buttons that upload, download or store something."""

import base64
from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, Output, no_update
from dash.dcc.express import send_bytes

from callbacks import pricing
from callbacks.answers import explain
from callbacks.page import Download, Effect, Page, Request, Upload
from layouts.common import widgets
from shipmodel.errors import InputError
from shipmodel.files.export import csv_bytes, workbook_bytes
from shipmodel.ledger.accounts import Ledger

NO_UPLOAD = Upload("the file", b"")


def register(app: Dash, pages: Mapping[str, Page]) -> None:
    @app.callback(
        Output("acted", "data"),
        Output("download", "data"),
        Input("action", "data"),
    )
    def act(asked: dict[str, Any]) -> tuple[dict[str, Any], Any]:
        done = {"number": asked["number"], "token": asked["token"]}
        try:
            result = run(
                pages[asked["page"]],
                asked["action"],
                asked["view"],
                str(asked.get("argument", "")),
                _upload(asked),
            )
        except Exception as error:
            return done | {"notices": explain(error)}, no_update
        if isinstance(result, Download):
            return done, send_bytes(result.content, result.file_name)
        notices = [
            widgets.message(told) if isinstance(told, str) else told for told in result.notices
        ]
        file = result.download
        sent = send_bytes(file.content, file.file_name) if file else no_update
        return done | {"changes": result.view, "notices": notices}, sent


def _upload(asked: dict[str, Any]) -> Upload:
    if "contents" not in asked:
        return NO_UPLOAD
    content = base64.b64decode(asked.pop("contents").partition(",")[2])
    return Upload(asked["fileName"] or NO_UPLOAD.file_name, content)


def run(
    page: Page,
    name: str,
    raw_view: Mapping[str, object],
    argument: str = "",
    upload: Upload = NO_UPLOAD,
) -> Effect | Download:
    if name in ("csv", "xlsx"):
        table = page.tables[argument](page.checked_view(raw_view))
        return Download(
            f"{argument}.{name}", csv_bytes(table) if name == "csv" else workbook_bytes([table])
        )
    if name == "save-prices":
        view = page.checked_view(raw_view)
        if view.price_controls is None:
            raise InputError("This page has no prices to save.")
        Ledger(view.ship, view.prices)  # refuses shares of trade that cannot be
        changes, words = pricing.save(view.price_controls, view.values)
        return Effect(changes, [words])
    return page.actions[name](Request(page.view(raw_view), argument, upload))
