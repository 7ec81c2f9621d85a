"""The Voyage page where ports are entered."""

from datetime import datetime
from itertools import takewhile

from callbacks.inputs import leg_defaults_of
from callbacks.page import Effect, Request, View
from layouts.common import widgets
from layouts.common.widgets import Children
from layouts.voyage import controls
from layouts.voyage import ports as layout
from shipmodel.errors import InputError
from shipmodel.files.legs import legs_text
from shipmodel.operation.itinerary import LOADINGS_PCT, Call, Itinerary
from shipmodel.operation.ports import port_meant, ports_matching
from shipmodel.operation.schedule import schedule_of
from shipmodel.studies.voyage.estimate import Estimate, Terms, estimate

_MOST_TITLE_CHARACTERS = 200


def has_ports(view: View) -> bool:
    return any(view[key] for key in layout.NO_PORTS)


def _typed(view: View) -> dict[str, str]:
    """By their keys, in the order of the calls. One behind an empty box is hidden, and does not count."""
    first, *between, last = layout.PORT_LABELS
    keys = [first, *takewhile(lambda key: view[key], between), last]
    return {key: view[key].strip() for key in keys if key in (first, last) or view[key].strip()}


def _departure(view: View) -> str:
    return view["depart"] or f"{datetime.now():%Y-%m-%dT00:00}"


def estimate_of(view: View) -> Estimate:
    calls = (
        Call(
            port_meant(text),
            view[layout.days_key(key)],
            view.values.get(layout.purpose_key(key)) != "bunkers",
        )
        for key, text in _typed(view).items()
    )
    itinerary = Itinerary(
        tuple(calls), LOADINGS_PCT[view["cargo"]], view["avoid"], view.given("distance")
    )
    schedule = schedule_of(
        _departure(view), view["depart_zone"], view["arrive"], view["arrive_zone"], None
    )
    assert schedule.depart
    terms = Terms(schedule.depart, schedule.allowed_h, view.given("dues"))
    return estimate(leg_defaults_of(view), itinerary, terms)


def _question(view: View) -> Children:
    """For the first port that is not clear."""
    for key, text in _typed(view).items():
        try:
            port_meant(text)
        except InputError:
            return layout.ask_for_port(
                view.ship.name, key, text, ports_matching(text) if text else []
            )
    return []


def headline(view: View) -> Children:
    return _question(view) or layout.headline(estimate_of(view), bool(view["depart"]))


def detail(view: View) -> Children:
    return [] if _question(view) else layout.detail(estimate_of(view))


def make_plan(request: Request) -> Effect:
    """A new voyage with the route's legs, which the plan may sail in other modes and speeds."""
    found = estimate_of(view := request.view.checked())
    back = widgets.reopening("Back to the estimate", **_typed(view))
    changes = {
        **dict.fromkeys((*controls.RESETS, *layout.NO_PORTS)),
        "voyage": controls.EMPTY,
        "settings_of": controls.EMPTY,
        "legs": legs_text(found.legs),
        "title": found.itinerary.title[:_MOST_TITLE_CHARACTERS],
        "depart": _departure(view),
        "arrive": view["arrive"] or None,
        "tab": "plan",
    }
    return Effect(
        changes, [widgets.message(["The route is now a plan, and Orders holds its orders. ", back])]
    )
