"""The Voyage page."""

import contextlib
import json
import math
import re
from datetime import UTC

import pandas as pd
from dash import html

from callbacks import papers, saving, sending, voyage_ports
from callbacks.inputs import leg_defaults_of, named_fuels
from callbacks.legs import (
    for_this_ship,
    read_shown_legs,
    uploaded,
    voyage_text,
    voyage_titles,
    way_back,
)
from callbacks.page import Effect, Page, Request, View
from callbacks.voyage_settings import settings_in, with_saved_settings
from layouts.common import widgets
from layouts.common.widgets import Children, Component
from layouts.papers.blocks import Paper
from layouts.papers.orders import orders_paper
from layouts.voyage import controls
from layouts.voyage import page as layout
from layouts.voyage.orders import Orders, orders
from layouts.voyage.ports import NO_PORTS
from shipmodel import settings
from shipmodel.advice.sent import ORDERS, Sent
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.files.columns import Checked
from shipmodel.files.legs import by_waypoints, legs_text, off_the_chart_nm, read_legs
from shipmodel.ledger.prices import COMPANY_TERMS, FUEL_KEY
from shipmodel.operation.legs import LegDefaults, assumed_retrofits, completed
from shipmodel.operation.schedule import Schedule, schedule_of
from shipmodel.runtime.cache import cached
from shipmodel.saved import voyages as saved
from shipmodel.saved.voyages import KIND
from shipmodel.ships.measures import missing_retrofits
from shipmodel.studies.sent_advice.settings import of_orders
from shipmodel.studies.voyage.orders import orders_table
from shipmodel.studies.voyage.plan import Plan
from shipmodel.studies.voyage.planner import Planner
from shipmodel.studies.voyage.sailing import Voyage, named_legs, sail
from shipmodel.tables import Table
from shipmodel.words import listed

_NOTICED_SHARE, _MOST_VERSIONS = 0.02, 20
_EMPTY_LEGS = "leg,speed_kn,distance_nm\n1,,\n"
_BLANK = re.compile(r"[^\n]*(\n(1?,*)?)*")  # headings, and rows with nothing typed


def _own_text(view: View) -> tuple[str, tuple[str, ...]]:
    """The legs, and the modes and fuels in them that this ship lacks."""
    is_empty = view["voyage"] == controls.EMPTY
    original = _EMPTY_LEGS if is_empty else voyage_text(view.ship, view["voyage"])
    return for_this_ship(view.ship, view["legs"] or original, original)


def _text(view: View) -> str:
    return _own_text(view)[0]


def _legs(view: View, speed_needed: bool = True) -> Checked:
    return read_shown_legs(view.ship, _text(view), speed_needed, view.given("leg_speed"))


def _schedule(view: View) -> Schedule:
    hours = view.given("hours") if view["tab"] != "result" else None
    return schedule_of(
        view["depart"], view["depart_zone"], view["arrive"], view["arrive_zone"], hours
    )


def _defaults(view: View) -> LegDefaults:
    return leg_defaults_of(view).dated(_legs(view, False).frame, _schedule(view))


@cached(16)
def _sail(defaults: LegDefaults, text: str, speed_kn: float | None, fuel: str = "") -> Voyage:
    legs = read_shown_legs(defaults.ship, text, True, speed_kn).frame
    return sail(
        defaults, completed(defaults, legs.assign(main_fuel=fuel, aux_fuel=fuel) if fuel else legs)
    )


def _entered(view: View, fuel: str = "") -> Voyage:
    return _sail(_defaults(view), _text(view), view.given("leg_speed"), fuel)


@cached(4)
def _planner(
    defaults: LegDefaults, text: str, speed_kn: float | None, retrofits: tuple[str, ...]
) -> Planner:
    return Planner(defaults, read_shown_legs(defaults.ship, text, False, speed_kn).frame, retrofits)


_plan_with = cached(4)(Planner.plan)


def _plan(view: View) -> tuple[Planner, Plan]:
    planner = _planner(_defaults(view), _text(view), view.given("leg_speed"), view["retrofits"])
    limit_h = _schedule(view).allowed_h
    if limit_h is None and _legs(view, False).frame.speed_kn.isna().any():
        raise InputError(
            "Some legs have no speed, so the plan needs a departure and an arrival, or the hours allowed."
        )
    return planner, _plan_with(planner, limit_h or _entered(view).totals["hours"])


def _shows_plan(view: View) -> bool:
    return view["tab"] == "plan" or (view["tab"] == "orders" and view["orders_for"] == "plan")


def _side_by_side(view: View) -> dict[str, Voyage]:
    voyages = {"As entered": _entered(view)}
    if view["tab"] == "result":
        return voyages
    with contextlib.suppress(InputError):  # a voyage in port has nothing to plan
        voyages["Planned"] = _plan(view)[1].voyage
    for name in view["beside"]:
        if name in (other_fuels := controls.other_fuels(view.ship)):
            voyages[other_fuels[name]] = _entered(view, name.removeprefix("on-"))
        else:
            other = _as_saved(view, name)
            title = voyage_titles(view.ship)[name]
            title += f", {other.ship.name}" if other["ship"] != view["ship"] else ""
            voyages[f"{title} (saved)" if title in voyages else title] = _entered(other)
    return voyages


def _as_saved(view: View, voyage_id: str) -> View:
    """As it would open from this view."""
    kept = {
        key: "" if isinstance(value, float) and math.isnan(value) else value
        for key, value in view.values.items()
        if key not in controls.RESETS
    }
    if saved.settings_of(voyage_id).get("ship", view["ship"]) != view["ship"]:
        # Hire and trade that were typed are another ship's.
        kept = {
            k: v for k, v in kept.items() if k in ("ship", *COMPANY_TERMS) or k.startswith(FUEL_KEY)
        }
    return PAGE.view(kept | {"voyage": voyage_id, "settings_of": ""})


def _lead(view: View) -> str:
    title = voyage_titles(view.ship).get(view["voyage"], "")
    kept, now = saved.settings_of(view["voyage"]), settings_in(view)
    is_changed = view["legs"] or any(kept[key] != now[key] for key in kept.keys() & now.keys())
    return " · ".join(filter(None, [view.ship.name, title, "changed" if is_changed else ""]))


def _notices(view: View) -> list[str]:
    legs, notices = _legs(view, False)
    if lacking := _own_text(view)[1]:
        words = f"These legs name what this ship lacks: {listed(lacking)}. She sails them with her own mode and fuel."
        notices = [*notices, words]
    if (differs := off_the_chart_nm(legs) > _NOTICED_SHARE * legs.distance_nm).any():
        words = f"The distance entered is not that between the waypoints on {named_legs(legs.leg[differs])}. Empty the cell, and it follows the waypoints."
        notices = [*notices, words]
    return notices


def _answer(view: View) -> tuple[Children, Component | None]:
    """The words and figures, and the first charts."""
    if _BLANK.fullmatch(_text(view)):
        return layout.empty_headline(_lead(view)), None
    told = (_schedule(view), _lead(view), _notices(view))
    if not _shows_plan(view):
        charts = layout.result_charts(_entered(view)) if view["tab"] == "result" else None
        return layout.headline(_entered(view), *told), charts
    (planner, plan), charts = _plan(view), None
    if view["tab"] == "plan":
        charts = layout.plan_charts(plan, *planner.cost_of_arriving(plan.voyage))
    return layout.plan_headline(plan, *told), charts


def _headline(view: View) -> Children:
    """It holds the tabs and the first charts, which stand above the editor. The tabs outlast a refusal."""
    if voyage_ports.has_ports(view):
        return voyage_ports.headline(view)
    try:
        words, charts = _answer(view)
    except InputError as error:
        words, charts = layout.refusal(_lead(view), str(error)), None
    return [*words, widgets.tabs("tab", controls.TABS, view["tab"]), charts]


def _ordered(view: View) -> Voyage:
    return _plan(view)[1].voyage if view["orders_for"] == "plan" else _entered(view)


def _orders(view: View) -> Orders:
    voyage, schedule = _ordered(view), _schedule(view)
    notes = _plan(view)[1].notes if _shows_plan(view) else voyage.notes
    title = view["title"].strip() or ("the plan" if _shows_plan(view) else "as entered")
    return Orders(voyage, title, schedule, view["bunker_reserve"], notes)


def _to_send(view: View) -> tuple[Sent, Paper]:
    paper = orders_paper(words := _orders(view))
    voyage, missing = words.voyage, missing_retrofits(view.ship)
    lacking = [missing[name] for name in assumed_retrofits(voyage.legs) if name in missing]
    if not (lacking or voyage.legs.fitted.all()):
        lacking = [f"the equipment for {named_legs(voyage.legs.leg[~voyage.legs.fitted])}"]
    departure = words.schedule.departure(voyage.totals["hours"])
    sent = sending.checked(
        view,
        ORDERS,
        lacking,
        settings=of_orders(voyage),
        voyage=words.title,
        departure_utc=departure and departure.astimezone(UTC).replace(tzinfo=None),
        voyage_h=round(voyage.totals["hours"], 3),
    )
    return sent, paper


def _tab(view: View) -> Children:
    if view["tab"] == "plan":
        return layout.plan(_plan(view)[1], _schedule(view))
    if view["tab"] == "orders":
        return orders(_orders(view), sending.can_send(view))
    return layout.result(_entered(view), _schedule(view))


def _detail(view: View) -> Children:
    if voyage_ports.has_ports(view):
        return voyage_ports.detail(view)
    shown: Children = []
    is_blank = _BLANK.fullmatch(_text(view))
    if view["tab"] == "beside":
        return [] if is_blank else layout.side_by_side(_side_by_side(view))
    with contextlib.suppress(InputError):  # the headline has said why
        shown = [] if is_blank else _tab(view)
    if view["tab"] == "orders":
        return shown
    deleted = [(item, ()) for item in store.items(KIND, deleted=True)]
    return [
        *shown,
        controls.versions(
            "Earlier versions", saved.earlier_versions(view["voyage"], _MOST_VERSIONS)
        ),
        controls.versions("Deleted voyages", deleted),
    ]


def _upload(request: Request) -> Effect:
    view = request.view
    legs = read_legs(
        request.upload.content, request.upload.file_name, view.ship, False, time_alone_is_stay=True
    )
    if legs.frame.speed_kn.notna().all():
        return uploaded(request, legs, leg_speed=None)
    if view.given("hours") or (view["depart"] and view["arrive"]):
        return uploaded(request, legs, tab="plan")
    speed_kn = view.given("leg_speed") or round(view.ship.usual_speed_kn, 1)
    legs.notices.append(
        f"Legs without a speed take {speed_kn:g} kn. Change it under “Where a leg is blank”, or plan the arrival."
    )
    return uploaded(request, legs, leg_speed=speed_kn)


def _opens(voyage_id: str | None) -> dict[str, str | None]:
    """With what is saved for it."""
    return {**dict.fromkeys(controls.RESETS), "voyage": voyage_id, "settings_of": "none"}


def _save(request: Request) -> Effect:
    """With the argument "copy", as a new voyage."""
    view = request.view.checked()
    legs, kept = _legs(view, False).frame, settings_in(view)
    if not (title := view["title"].strip()):
        raise InputError(
            "Give the voyage a name before you save it. The box is under the list of voyages."
        )
    if legs.speed_kn.isna().any():  # only a plan has an answer for them
        kept["tab"] = "plan"
    earlier = () if request.argument == "copy" else (view["voyage"], saving.opened_version(view))
    voyage_id = saved.save(title, saved.SavedVoyage(legs_text(legs), kept), *earlier)
    return Effect(_opens(voyage_id), [f"Saved {title}."])


def _restore(request: Request) -> Effect:
    changes = _opens(saving.restore(KIND, request.argument))
    return Effect(changes, [widgets.message(["Restored. ", way_back(request.view)])])


def _pins(view: View) -> dict[str, str]:
    version = saving.latest_version(KIND, view["voyage"])
    return {
        "version": version,
        "title": voyage_titles(view.ship)[view["voyage"]] if version else "",
    }


def _workbench(view: View) -> Children:
    buttons = [] if settings.is_demo() else [widgets.action("Save as a new voyage", "save", "copy")]
    if view["version"]:
        buttons += [
            widgets.action("Save", "save", kind="primary"),
            widgets.action("Delete", "delete"),
        ]
    text = _text(view)
    with contextlib.suppress(InputError):  # faulty legs are shown as they are, to be mended
        if (legs := read_shown_legs(view.ship, text, False).frame).to_lat.notna().any():
            text = legs_text(by_waypoints(legs))
    parts = [*controls.workbench(view.ship, text, *buttons), *sending.form(view, "orders")]
    return [html.Div(parts, **widgets.attributes(data_when=json.dumps(NO_PORTS)))]


def _legs_table(view: View) -> Table:
    legs: pd.DataFrame = _legs(view, False).frame
    return Table.of("Legs", list(legs.columns), legs.to_dict("records"))


PAGE = Page(
    "voyage",
    "Voyage",
    lambda ship: controls.controls(ship, voyage_titles(ship), not settings.is_demo()),
    _headline,
    _detail,
    workbench=_workbench,
    tables={
        "legs": _legs_table,
        "speeds": lambda view: voyage_ports.estimate_of(view).table,
        "result": lambda view: _entered(view).table("Legs", _schedule(view)),
        "plan": lambda view: _plan(view)[1].voyage.table("The plan", _schedule(view)),
        "orders": lambda view: orders_table(_ordered(view), _schedule(view)),
        "totals": lambda view: layout.totals_table(_side_by_side(view)),
    },
    actions={
        "upload": _upload,
        "make-plan": voyage_ports.make_plan,
        "orders-pdf": papers.action(lambda view: orders_paper(_orders(view))),
        "save": _save,
        "delete": lambda request: saving.delete(
            KIND, request.view["voyage"], request.view, _opens(None)
        ),
        "restore": _restore,
        **sending.actions(_to_send),
    },
    keeps_drafts=True,
    pins=_pins,
    resolved=with_saved_settings,
    named_fuels=lambda view: [*named_fuels(view, _text(view)), view.ship.distillate],
)
