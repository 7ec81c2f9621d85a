"""The Fleet plan page."""

import math
from collections.abc import Callable

from callbacks import papers
from callbacks.fleet import are_examples, has_ships, members_in, typed_prices
from callbacks.page import Download, Page, Request, View
from layouts.fleet import plan as layout
from layouts.papers.fleet_plan import fleet_plan_paper
from shipmodel.files.export import workbook_bytes
from shipmodel.runtime import jobs
from shipmodel.studies.fleet_plan import tables
from shipmodel.studies.fleet_plan.plan import Plan
from shipmodel.tables import Table
from shipmodel.tasks import fleet_plan


def _plan(view: View) -> Plan:
    ships = fleet_plan.for_year(members_in(view), view["year"])
    parts = [*filter(None, map(fleet_plan.kept_part, ships))]
    if len(parts) < len(ships):
        parts = jobs.outcome(fleet_plan.work_out, ships, cancelled=view["cancelled"])
    capital_usd = view.given("capital")
    return fleet_plan.plan_of(ships, parts, math.inf if capital_usd is None else capital_usd)


def _workbook(request: Request) -> Download:
    plan = _plan(request.view.checked())
    return Download(f"fleet-plan-{plan.year}.xlsx", workbook_bytes(tables.workbook(plan)))


def _export(table: Callable[[Plan], Table]) -> Callable[[View], Table]:
    return lambda view: table(_plan(view))


PAGE = Page(
    "fleet-plan",
    "Fleet plan",
    lambda ship: layout.controls(has_ships()),
    lambda view: layout.headline(_plan(view), are_examples(view)),
    lambda view: layout.detail(_plan(view), view["tab"], typed_prices(view)),
    workbench=lambda view: layout.workbench(view["tab"]),
    tables={
        "today": _export(lambda plan: tables.budget(plan, is_planned=False)),
        "planned": _export(lambda plan: tables.budget(plan, is_planned=True)),
        "totals": _export(tables.totals),
        "routes": _export(tables.routes),
        "biofuel": _export(tables.planned_biofuel),
        "ratings": _export(tables.ratings_in_full),
        "measures": _export(tables.measures),
        "apart": _export(tables.apart),
        "prices": _export(tables.prices),
    },
    actions={
        "report": papers.action(lambda view: fleet_plan_paper(_plan(view), are_examples(view))),
        "workbook": _workbook,
    },
    named_fuels=lambda view: (),
    of_one_ship=False,
)
