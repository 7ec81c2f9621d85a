"""The Fleet page."""

import datetime
import hashlib
from collections.abc import Iterable, Sequence
from typing import Any

from callbacks import pricing
from callbacks.page import Download, Effect, Page, ProvisionalError, Request, View
from layouts.common import widgets
from layouts.common.controls import flatten
from layouts.common.widgets import Children
from layouts.fleet import page as layout
from layouts.fleet import upload as import_layout
from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.files.export import workbook_bytes
from shipmodel.files.fleet_sheet import template
from shipmodel.reports.readers.log import MAX_LOG_BYTES
from shipmodel.reports.readers.mapping import Reading, remembered_so_far
from shipmodel.runtime import jobs, scratch
from shipmodel.saved.fleet import KIND
from shipmodel.studies.fleet.ranking import fleet_table, questions_table, ranked
from shipmodel.studies.fleet.ship_line import ShipLine
from shipmodel.tables import Table
from shipmodel.tasks import example_fleet, fleet, fleet_import, fleet_reports
from shipmodel.tasks.review import LogFile
from shipmodel.text import require_size

_NO_UPLOAD = dict.fromkeys(("list", "reports", "cancelled"))


def has_ships() -> bool:
    return bool(store.items(KIND))


def _entered(view: View) -> dict[str, Any]:
    assert view.price_controls is not None
    return pricing.entered_in(view.price_controls, view.values)


def typed_prices(view: View) -> dict[str, Any]:
    """Those that are not saved, which a link has to carry."""
    assert view.price_controls is not None
    entered = _entered(view)
    return {
        box.key: entered.get(box.key, "")
        for box in flatten(view.price_controls.members)
        if box.key != pricing.STAMP and str(view[box.key]) != str(box.default)
    }


def are_examples(view: View) -> bool:
    return view["whose"] == "examples" or not has_ships()


def members_in(view: View) -> list[fleet.Member]:
    return fleet.members(_entered(view), are_examples(view))


def _lines(view: View) -> list[ShipLine]:
    members = members_in(view)
    if len(kept := [*filter(None, fleet.kept_lines(members))]) == len(members):
        return _in_order(kept)
    return _in_order(jobs.outcome(fleet.survey_all, members, cancelled=view["cancelled"]))


def _table(view: View, ships: Sequence[ShipLine]) -> Table:
    title = "Example ships" if are_examples(view) else "Ship by ship"
    return fleet_table(title, ships, datetime.date.today())


def _in_order(lines: Iterable[ShipLine]) -> list[ShipLine]:
    today = datetime.date.today()
    return ranked(example_fleet.with_reports(lines, example_fleet.kept_hulls(today), today))


def _fit_example_hulls(view: View, ships: Sequence[ShipLine]) -> None:
    """No sum of money waits for them, so the ranking shows meanwhile."""
    if not are_examples(view) or example_fleet.kept_hulls(today := datetime.date.today()):
        return
    try:
        example_fleet.keep_hulls(jobs.outcome(example_fleet.fit_hulls, today, cancelled=""), today)
    except jobs.PendingError:
        detail = layout.detail(_table(view, ships), typed_prices(view))
        raise ProvisionalError(layout.headline(ships, True), detail) from None


def _ranked_headline(view: View) -> Children:
    try:
        ships = _lines(view)
    except jobs.PendingError as pending:
        members = members_in(view)
        kept = fleet.kept_lines(members)
        found = [own or fleet.repriced(member) for member, own in zip(members, kept, strict=True)]
        if not all(found):
            raise
        ships = _in_order(filter(None, found))
        words = "Ranked at the new prices. The modes and ranges are being checked."
        headline = layout.headline(ships, are_examples(view))
        raise ProvisionalError(
            [widgets.progress_bar(pending.share, words, words), *headline],
            layout.detail(_table(view, ships), typed_prices(view)),
        ) from None
    _fit_example_hulls(view, ships)
    return layout.headline(ships, are_examples(view))


def _list(view: View) -> fleet_import.Preview:
    name, path = scratch.upload(view["list"])
    return jobs.outcome(fleet_import.preview_upload, name, path, cancelled=view["cancelled"])


def _shares(view: View) -> list[fleet_reports.Share]:
    file = LogFile(*scratch.upload(view["reports"]), Reading(kept_versions=remembered_so_far()))
    upload_id = hashlib.sha256(view["reports"].encode()).hexdigest()[:16]
    return jobs.outcome(fleet_reports.shares_of, file, upload_id, cancelled=view["cancelled"])


def _headline(view: View) -> Children:
    if not view["list"] and not view["reports"]:
        return _ranked_headline(view)
    try:
        name = scratch.upload(view["list"] or view["reports"])[0]
        if view["list"]:
            return import_layout.list_headline(_list(view), name)
        return import_layout.reports_headline(_shares(view), name)
    except InputError as error:
        return [
            widgets.answer("This file cannot be used."),
            widgets.message(str(error), "error"),
            import_layout.buttons("", ""),
        ]


def _detail(view: View) -> Children:
    if not view["list"] and not view["reports"]:
        return layout.detail(_table(view, _lines(view)), typed_prices(view))
    try:
        if view["list"]:
            return import_layout.list_detail(_list(view))
        return import_layout.reports_detail(_shares(view))
    except InputError:  # the headline says why
        return []


def _upload(request: Request, key: str) -> Effect:
    require_size(request.upload.file_name, len(request.upload.content), MAX_LOG_BYTES)
    return Effect(_NO_UPLOAD | {key: scratch.keep_upload(*request.upload)})


def _save_list(request: Request) -> Effect:
    found = _list(request.view)
    try:
        count = fleet_import.save(found)
    except store.ConflictError as error:
        # As a new upload it is a new job, which sees the ships as they are now.
        name, path = scratch.upload(request.view["list"])
        words = f"{error} The list is checked again. Look at what it changes now, and save it once more."
        again = scratch.keep_upload(name, path.read_bytes())
        return Effect({"list": again}, [widgets.message(words, "warning")])
    told: list[Any] = [f"Saved {count:,} ships."]
    if passed_over := len(found.having("added", "changed")) - count:
        told.append(f"Someone else had just saved the same for {passed_over:,} ships.")
    if refused := [str(row.row) for row in found.having("refused")]:
        told.append(widgets.message(f"These rows were left out: {', '.join(refused)}.", "warning"))
    return Effect(_NO_UPLOAD | {"whose": None}, told)


def _save_reports(request: Request) -> Effect:
    fleet_reports.save(_shares(request.view))
    return Effect(_NO_UPLOAD | {"whose": None}, ["The reports are in the logbooks."])


def _workbench(view: View) -> Children:
    if view["list"] or view["reports"]:
        return []
    return layout.workbench(view["whose"], has_ships(), not settings.is_demo())


PAGE = Page(
    "fleet",
    "Fleet",
    lambda ship: layout.controls(has_ships()),
    _headline,
    _detail,
    workbench=_workbench,
    tables={
        "fleet": lambda view: _table(view, _lines(view)),
        "questions": lambda view: questions_table(_lines(view)),
    },
    actions={
        "template": lambda request: Download("fleet.xlsx", workbook_bytes([template()])),
        "list": lambda request: _upload(request, "list"),
        "reports": lambda request: _upload(request, "reports"),
        "save-list": _save_list,
        "save-reports": _save_reports,
        "discard": lambda request: Effect(_NO_UPLOAD),
    },
    named_fuels=lambda view: (),
    of_one_ship=False,
)
