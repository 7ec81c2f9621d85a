"""The Business case page."""

import datetime
from collections.abc import Callable

from callbacks.inputs import mode_of, prices_of
from callbacks.legs import Profiles, read_shown_legs, uploaded
from callbacks.page import Download, Effect, Page, Request, View
from layouts import business as layout
from layouts.business_parts import Story
from layouts.report import report_html
from layouts.widgets import Children
from shipmodel.files.export import workbook_bytes
from shipmodel.files.legs import read_legs
from shipmodel.ships.ship import Ship
from shipmodel.studies.cache import cached
from shipmodel.studies.invest import tables
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import Option, Options
from shipmodel.studies.invest.terms import Spreads, Terms, placeholder_terms
from shipmodel.studies.invest.year import example_year, fill_year
from shipmodel.studies.voyage import Setting
from shipmodel.tables import Table

_PROFILES = Profiles("Made-up example year", lambda view: example_year(view.ship))


def _placeholders(ship: Ship) -> Terms:
    return placeholder_terms(ship, datetime.date.today().year)


def _terms(view: View) -> Terms:
    usual = _placeholders(view.ship)
    return usual._replace(
        **{
            name: view[name] for name in (*tables.TERM_WORDS, "first_year", "lng_engine", "penalty")
        },
        prices_usd_t=prices_of(view),
        investments_usd=tuple((name, view[f"invest_{name}"]) for name, _ in usual.investments_usd),
        gross_tonnage=view.given("gross_tonnage"),
        spreads=Spreads(*(view[f"spread_{name}"] for name in Spreads._fields)),
    )


@cached(4)
def _options(setting: Setting, text: str, port_days: float | None, slower_pct: float) -> Options:
    return Options(
        fill_year(setting, read_shown_legs(setting.ship, text).frame, port_days, slower_pct)
    )


_case = cached(4)(Case)


def _story(view: View) -> Story:
    setting = Setting(view.ship, mode_of(view), view["sea_margin"])
    options = _options(setting, _PROFILES.text(view), view.given("port_days"), view["slower_pct"])
    case = _case(options, _terms(view))
    ticked = tuple(name for name in options.measures if name in view["measures"])
    assumed = tables.assumptions(case, _placeholders(view.ship), view["slower_pct"])
    return Story(case, ticked if view["measures"] else case.ranked[0], assumed)


def _headline(view: View) -> Children:
    notices = read_shown_legs(view.ship, _PROFILES.text(view)).notices
    return layout.headline(_story(view), _PROFILES.title(view), notices)


def _upload(request: Request) -> Effect:
    return uploaded(
        request, read_legs(request.upload.content, request.upload.file_name, request.view.ship)
    )


def _report(request: Request) -> Download:
    view = request.view.checked()
    return Download(
        "business-case.html",
        report_html(_story(view), _PROFILES.title(view)).encode("utf-8", "replace"),
    )


def _workbook(request: Request) -> Download:
    story = _story(request.view.checked())
    return Download("business-case.xlsx", workbook_bytes(tables.workbook(*story, story.warnings)))


def _of_shown(table: Callable[[Case, list[Option]], Table]) -> Callable[[View], Table]:
    return lambda view: table((story := _story(view)).case, story.case.shown(story.focus))


PAGE = Page(
    "business",
    "Business case",
    lambda ship: layout.controls(ship, _PROFILES.titles(ship), _placeholders(ship)),
    _headline,
    lambda view: layout.detail(_story(view), view["tab"]),
    workbench=lambda view: layout.workbench(
        view.ship, view["ship"], _PROFILES.text(view), bool(view["legs"]), view["tab"]
    ),
    tables={
        "worth": _of_shown(tables.worth),
        "costs": _of_shown(tables.costs),
        "ratings": _of_shown(tables.ratings),
        "ranges": _of_shown(tables.ranges),
        "years": lambda view: tables.by_year(*_story(view)[:2]),
        "range": lambda view: tables.ranges_of(*_story(view)[:2]),
        "assumptions": lambda view: _story(view).assumed,
        "profile": lambda view: tables.profile(_story(view).case),
    },
    actions={"upload": _upload, "report": _report, "workbook": _workbook},
)
