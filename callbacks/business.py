"""The Business case page."""

from collections.abc import Callable

from callbacks import papers
from callbacks.inputs import leg_defaults_of, named_fuels
from callbacks.legs import Profiles, read_shown_legs, uploaded
from callbacks.page import Download, Effect, Page, Request, View
from layouts.business import page as layout
from layouts.business.parts import CaseReport
from layouts.common.widgets import Children
from layouts.papers.blocks import Paper
from layouts.papers.owners_report import owners_report
from shipmodel.advice.caveats import sentences
from shipmodel.files.export import workbook_bytes
from shipmodel.files.legs import legs_text, read_legs
from shipmodel.operation.legs import LegDefaults
from shipmodel.operation.profile import OperatingProfile, has_profile
from shipmodel.operation.year import Year
from shipmodel.runtime.cache import cached
from shipmodel.ships.ship import Ship
from shipmodel.studies.invest import tables
from shipmodel.studies.invest.case import Case, build_case
from shipmodel.studies.invest.options import Option
from shipmodel.studies.invest.recommend import recommend, verdict
from shipmodel.studies.invest.terms import Spreads, Terms, earliest_start, usual_terms
from shipmodel.tables import Table


@cached(16)
def _her_legs(ship: Ship) -> str:
    return legs_text(OperatingProfile.of(ship).legs)


_PROFILES = Profiles(
    lambda ship: "Her reported year" if has_profile(ship) else "Example year",
    lambda view: _her_legs(view.ship),
)


def _terms(view: View, year: Year) -> Terms:
    entered = {name: view.given(f"spread_{name}") for name in Spreads._fields}
    spreads = usual_terms(year.ship, year.profile).spreads._replace(
        **{name: value for name, value in entered.items() if value is not None}
    )
    first_month = earliest_start(view["first_year"])[1]
    return Terms(view["years"], view["discount_pct"], view["upkeep_pct"], spreads, first_month)


@cached(16)
def _year(defaults: LegDefaults, text: str, port_days: float | None) -> Year:
    profile = OperatingProfile.of(defaults.ship)
    if text != _her_legs(defaults.ship):
        profile = OperatingProfile(read_shown_legs(defaults.ship, text).frame)
    return Year.of(defaults, profile._replace(port_days=port_days))


_case = cached(8)(build_case)


def _report_of(view: View) -> CaseReport:
    defaults = leg_defaults_of(view)
    if (capable := view["heavy_fuel_gensets"] == "yes") != view.ship.gensets.heavy_fuel_capable:
        defaults = defaults._replace(ship=view.ship.changed("gensets", heavy_fuel_capable=capable))
    year = _year(defaults._replace(prices=None), _PROFILES.text(view), view.given("port_days"))
    case = _case(year, defaults.adviser, _terms(view, year), view.given("slower_pct"))
    found = (
        verdict(case, case.with_free(*view["measures"])) if view["measures"] else recommend(case)
    )
    return CaseReport(case, *found, tables.assumptions(case))


def _headline(view: View) -> Children:
    notices = read_shown_legs(view.ship, view["legs"]).notices if view["legs"] else []
    if (view["heavy_fuel_gensets"] == "yes") != view.ship.gensets.heavy_fuel_capable:
        notices = [*notices, layout.GENSET_FUEL_NOT_KEPT]
    return layout.headline(_report_of(view), _PROFILES.title(view), notices)


def _upload(request: Request) -> Effect:
    return uploaded(
        request, read_legs(request.upload.content, request.upload.file_name, request.view.ship)
    )


def _paper(view: View) -> Paper:
    return owners_report(_report_of(view), _PROFILES.title(view))


def _workbook(request: Request) -> Download:
    report = _report_of(request.view.checked())
    return Download(
        "business-case.xlsx",
        workbook_bytes(
            tables.workbook(
                report.case,
                report.focus,
                report.assumed,
                ["".join(report.sentence), *report.remarks, *sentences(report.notes)],
            )
        ),
    )


def _of_shown(table: Callable[[Case, list[Option]], Table]) -> Callable[[View], Table]:
    return lambda view: table((report := _report_of(view)).case, report.shown)


PAGE = Page(
    "business",
    "Business case",
    lambda ship: layout.controls(ship, _PROFILES.titles(ship), usual_terms(ship)),
    _headline,
    lambda view: layout.detail(_report_of(view), view["tab"]),
    workbench=lambda view: layout.workbench(
        view.ship, view["ship"], _PROFILES.text(view), view["tab"]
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
    actions={"upload": _upload, "report": papers.action(_paper), "workbook": _workbook},
    is_slow=True,
    named_fuels=lambda view: named_fuels(view, _PROFILES.text(view)),
)
