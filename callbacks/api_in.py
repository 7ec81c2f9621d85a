"""`POST /api/v1/reports`"""

from typing import Any

from flask import Flask, request
from werkzeug.exceptions import HTTPException

from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.reports.readers.log import MAX_LOG_BYTES
from shipmodel.tasks import arrival
from shipmodel.tasks.arriving_files import UnreadableError

Reply = tuple[Any, int]


def register(server: Flask) -> None:
    server.add_url_rule("/api/v1/reports", "post_reports", _post_reports, methods=["POST"])


def _error(cause: object, status: int) -> Reply:
    return {"error": str(cause)}, status


def _post_reports() -> Reply:
    if settings.is_demo():
        return _error("This is a demo, so nothing is stored.", 403)
    try:
        files, ship = request.files.getlist("file"), request.values.get("ship", "")
        ship_id = arrival.ship_meant(ship) if ship else ""
    except HTTPException as error:
        return _error(error.description, error.code or 400)
    except InputError as error:
        return _error(error, 400)
    if len(files) != 1:
        return _error("Send one file as the form field file, as curl -F file=@noon.csv does.", 400)
    name = (files[0].filename or "").replace("\\", "/").rpartition("/")[2] or "the file"
    if len(content := files[0].read(MAX_LOG_BYTES + 1)) > MAX_LOG_BYTES:
        return _error(f"{name} is larger than the limit of {MAX_LOG_BYTES / 1e6:g} MB", 413)
    return _take(name, content, ship_id)


def _take(name: str, content: bytes, ship_id: str) -> Reply:
    try:
        with store.acting_as(store.actor() or "api"):
            receipt = arrival.take(name, content, ship_id)
            arrival.fit_at_once([receipt.arrival_id])
        rows = arrival.receipts_table([receipt]).records()
    except UnreadableError as error:
        return _error(error, 422)
    except InputError as error:  # the store is busy or full, so sending it again may help
        return _error(error, 503)
    return rows, 202 if any(row["held"] for row in rows) else 200
