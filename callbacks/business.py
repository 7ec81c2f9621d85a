"""The Business case page."""

from collections.abc import Callable
from functools import partial

from callbacks.inputs import leg_defaults_of, named_fuels
from callbacks.legs import Profiles, read_shown_legs, uploaded
from callbacks.page import Download, Effect, Page, Request, View
from layouts import business as layout
from layouts.business_parts import CaseReport
from layouts.report import report_html
from layouts.widgets import Children
from shipmodel.files.export import workbook_bytes
from shipmodel.files.legs import read_legs
from shipmodel.studies.cache import cached
from shipmodel.studies.her_year import has_profile
from shipmodel.studies.invest import tables
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import Option, OptionSolver
from shipmodel.studies.invest.slowing import best_slower_pct, has_timetable
from shipmodel.studies.invest.terms import Spreads, Terms, usual_terms
from shipmodel.studies.invest.year import USUAL_SLOWER_PCT, SlowerPct, Year, fill_year, usual_year
from shipmodel.studies.legs import LegDefaults
from shipmodel.tables import Table

_PROFILES = Profiles(
    lambda ship: "Her year, from her reports" if has_profile(ship) else "Made-up example year",
    lambda view: usual_year(view.ship),
)


def _terms(view: View) -> Terms:
    spreads = Spreads(*(view[f"spread_{name}"] for name in Spreads._fields))
    return Terms(view["years"], view["discount_pct"], view["upkeep_pct"], spreads)


@cached(16)
def _year(defaults: LegDefaults, text: str, port_days: float | None, slower_pct: SlowerPct) -> Year:
    return fill_year(defaults, read_shown_legs(defaults.ship, text).frame, port_days, slower_pct)


@cached(8)
def _case(
    defaults: LegDefaults,
    text: str,
    port_days: float | None,
    slower_pct: float | None,
    terms: Terms,
) -> Case:
    year_at = partial(_year, defaults._replace(prices=None), text, port_days)
    if slower_pct is None:
        year = year_at(best_slower_pct(year_at(USUAL_SLOWER_PCT), defaults.adviser))
    else:
        year = year_at(slower_pct)
    keeps_timetable = slower_pct is None and has_timetable(defaults.ship)
    return Case(OptionSolver(year, defaults.adviser), terms, keeps_timetable)


def _report_of(view: View) -> CaseReport:
    defaults = leg_defaults_of(view)
    if (capable := view["heavy_fuel_gensets"] == "yes") != view.ship.gensets.heavy_fuel_capable:
        defaults = defaults._replace(ship=view.ship.changed("gensets", heavy_fuel_capable=capable))
    case = _case(
        defaults,
        _PROFILES.text(view),
        view.given("port_days"),
        view.given("slower_pct"),
        _terms(view),
    )
    focus = case.with_free(*view["measures"]) if view["measures"] else case.first_choice
    is_made_up = not has_profile(view.ship) and _PROFILES.text(view) == usual_year(view.ship)
    return CaseReport(case, focus, tables.assumptions(case), bool(view["measures"]), is_made_up)


def _headline(view: View) -> Children:
    notices = read_shown_legs(view.ship, _PROFILES.text(view)).notices
    if (view["heavy_fuel_gensets"] == "yes") != view.ship.gensets.heavy_fuel_capable:
        notices = [*notices, layout.GENSET_FUEL_NOT_KEPT]
    return layout.headline(_report_of(view), _PROFILES.title(view), notices)


def _upload(request: Request) -> Effect:
    return uploaded(
        request, read_legs(request.upload.content, request.upload.file_name, request.view.ship)
    )


def _report(request: Request) -> Download:
    view = request.view.checked()
    return Download(
        "business-case.html",
        report_html(_report_of(view), _PROFILES.title(view)).encode("utf-8", "replace"),
    )


def _workbook(request: Request) -> Download:
    report = _report_of(request.view.checked())
    return Download(
        "business-case.xlsx",
        workbook_bytes(
            tables.workbook(
                *report[:3], ["".join(report.sentence), *report.remarks, *report.warnings]
            )
        ),
    )


def _of_shown(table: Callable[[Case, list[Option]], Table]) -> Callable[[View], Table]:
    return lambda view: table((report := _report_of(view)).case, report.case.shown(report.focus))


PAGE = Page(
    "business",
    "Business case",
    lambda ship: layout.controls(ship, _PROFILES.titles(ship), usual_terms(ship)),
    _headline,
    lambda view: layout.detail(_report_of(view), view["tab"]),
    workbench=lambda view: layout.workbench(
        view.ship, view["ship"], _PROFILES.text(view), bool(view["legs"]), view["tab"]
    ),
    tables={
        "worth": _of_shown(tables.worth),
        "sources": lambda view: tables.sources(*_report_of(view)[:2]),
        "costs": _of_shown(tables.costs),
        "ratings": _of_shown(tables.ratings),
        "ranges": _of_shown(tables.ranges),
        "years": lambda view: tables.by_year(*_report_of(view)[:2]),
        "range": lambda view: tables.ranges_of(*_report_of(view)[:2]),
        "assumptions": lambda view: _report_of(view).assumed,
        "profile": lambda view: tables.profile(_report_of(view).case),
    },
    actions={"upload": _upload, "report": _report, "workbook": _workbook},
    is_slow=True,
    named_fuels=lambda view: named_fuels(view, _PROFILES.text(view)),
)
