"""The figures for other programs, and the form of every error under /api/."""

import datetime
import re
import zlib
from collections.abc import Iterable, Iterator

from flask import Blueprint, Response, current_app, jsonify, request
from werkzeug.exceptions import BadRequest, HTTPException, MethodNotAllowed, NotFound

from shipmodel.errors import InputError, excerpt
from shipmodel.files import stream
from shipmodel.tasks import figures
from shipmodel.words import listed

ROUTES = Blueprint("api", __name__)
_SHIP_FILTERS = {
    "imo": ("[0-9]{7}", "IMO numbers of seven digits"),
    "ship_id": (r"[\w-]+", "ids from the column ship_id"),
}
_DATE_FILTERS = ("from", "to")


def table_of(table: str, as_csv: bool) -> Response:
    """All that can be refused is checked before the first byte goes out."""
    known = [*_SHIP_FILTERS, *(_DATE_FILTERS if table in figures.DATED_BY else ())]
    if unknown := [name for name in request.args if name not in known]:
        raise BadRequest(
            f"There is no parameter {excerpt(unknown[0])}; {table} takes {listed(known)}."
        )
    dates = _dates()
    rows = figures.rows_by_ship(table, _ships(), dates)
    chunks = (stream.csv_chunks if as_csv else stream.json_chunks)(figures.COLUMNS[table], rows)
    headers = {"Cache-Control": "no-store"}
    if as_csv:
        headers["Content-Disposition"] = f"attachment; filename={table}.csv"
    # Dash's compression leaves out CSV, and has no gzip for a stream.
    if request.accept_encodings["gzip"]:
        chunks, headers["Content-Encoding"] = _gzipped(chunks), "gzip"
    return Response(chunks, headers=headers, mimetype="text/csv" if as_csv else "application/json")


for _table in figures.COLUMNS:
    for _ending in ("", ".csv"):
        ROUTES.add_url_rule(
            f"/api/v1/{_table}{_ending}",
            view_func=table_of,
            defaults={"table": _table, "as_csv": bool(_ending)},
        )


def _ships() -> list[figures.SavedShip]:
    """Those that any filter names, or all."""
    ships, chosen = figures.saved_ships(), set()
    for name, (pattern, accepted) in _SHIP_FILTERS.items():
        values = [part.strip() for text in request.args.getlist(name) for part in text.split(",")]
        for value in values:
            if not re.fullmatch(pattern, value):
                raise BadRequest(
                    f"{name} takes {accepted}, with commas between them; got {excerpt(value)}."
                )
            if not (hers := {ship for ship in ships if getattr(ship, name) == value}):
                raise NotFound(f"No saved ship has the {name} {excerpt(value)}.")
            chosen |= hers
    return [ship for ship in ships if ship in chosen or not chosen]


def _dates() -> figures.Dates:
    dates = figures.Dates(*map(_date, _DATE_FILTERS, figures.Dates()))
    if dates.first > dates.last:
        raise BadRequest(f"from ({dates.first}) lies after to ({dates.last}).")
    return dates


def _date(name: str, default: datetime.date) -> datetime.date:
    text, *others = request.args.getlist(name) or [default.isoformat()]
    if others:
        raise BadRequest(f"{name} is given more than once.")
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise BadRequest(f"{name} takes a date such as 2026-03-31; got {excerpt(text)}.") from None


def _gzipped(chunks: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(1, wbits=16 + zlib.MAX_WBITS)
    for chunk in chunks:
        yield packer.compress(chunk) + packer.flush(zlib.Z_SYNC_FLUSH)
    yield packer.flush()


def _is_api(path: str) -> bool:
    return f"{path}/".startswith("/api/")


@ROUTES.before_app_request
def _refuse_other_addresses() -> None:
    """Dash would answer any of them with its page."""
    if not _is_api(request.path) or (request.url_rule and _is_api(request.url_rule.rule)):
        return
    rules = [rule for rule in current_app.url_map.iter_rules() if _is_api(rule.rule)]
    if methods := sorted({m for r in rules if r.rule == request.path for m in r.methods or ()}):
        raise MethodNotAllowed(
            methods, f"{request.path} takes {listed(methods)}, not {excerpt(request.method)}."
        )
    addresses = sorted({rule.rule for rule in rules})
    raise NotFound(
        f"There is nothing at {excerpt(request.path)}. The addresses are {listed(addresses)}."
    )


@ROUTES.app_errorhandler(HTTPException)
def _as_json(error: HTTPException) -> HTTPException | Response:
    if not _is_api(request.path):
        return error
    answer = jsonify(error=error.description)
    answer.status_code = error.code or 500
    answer.headers.extend(each for each in error.get_headers() if each[0] != "Content-Type")
    return answer


@ROUTES.errorhandler(InputError)
def _store_cannot_be_read(error: InputError) -> tuple[Response, int]:
    return jsonify(error=str(error)), 503
