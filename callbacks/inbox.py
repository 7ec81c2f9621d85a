"""The Inbox page."""

from callbacks.page import Download, Effect, Page, Request, View
from layouts import inbox as layout
from layouts.common import widgets
from layouts.common.widgets import Children
from layouts.performance import log_mapping
from shipmodel import settings
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.reports.readers.mapping import Reading, remembered_so_far
from shipmodel.runtime import jobs
from shipmodel.saved import arrivals, fleet
from shipmodel.saved.arrivals import Arrival, Held
from shipmodel.saved.logbook import logbook_of, undone_ids
from shipmodel.tasks import held_files, inbox_folder
from shipmodel.tasks.arriving_files import name_pattern
from shipmodel.tasks.held_files import Look

_CLOSED = dict.fromkeys(layout.ANSWER_KEYS)


def _ships() -> dict[str, str]:
    return fleet.distinct({item.id: item.name for item in store.items(fleet.KIND)})


def _opened(view: View) -> tuple[Arrival, Held] | None:
    """None also for a link to a question that has been answered since."""
    try:
        return arrivals.still_held(view["held"]) if view["held"] else None
    except InputError:
        return None


def _reading(view: View) -> Reading:
    return Reading(
        log_mapping.corrections(view["columns"]),
        view["dates"].removeprefix("auto"),
        sheet=view["sheet"].strip(),
        density_t_m3=view.given("density"),
    )


def _whose(view: View) -> str:
    return view["whose"].removeprefix("none")


def _look(view: View, arrival: Arrival, held: Held) -> Look:
    stamp = (
        arrival.version,
        arrival.path.exists(),
        remembered_so_far(),
        store.items(fleet.KIND),
        [logbook_of(line.ship_id or _whose(view)) for line in held.lines],
    )
    try:
        asked = held.id, _reading(view), _whose(view), stamp
        return jobs.outcome(held_files.look, *asked, cancelled=view["cancelled"])
    except InputError as error:
        return Look(str(error), [], 0, 0, [], None, {}, {})


def _headline(view: View) -> Children:
    if settings.is_demo():
        return [widgets.answer("This demo takes no files.")]
    if not (opened := _opened(view)):
        folder = str(settings.inbox_folder() or "")
        last_utc = arrivals.last_import_utc()
        return layout.headline(arrivals.held(), last_utc, folder, inbox_folder.problems())
    arrival, held = opened
    is_nameless = bool(_whose(view)) and not held.lines[0].ship
    return layout.question(
        held,
        _look(view, arrival, held),
        "ship" if arrival.kind == "ships" else "report",
        bool(_whose(view)) or _reading(view) != Reading(),
        name_pattern(arrival).lstrip("/") if is_nameless else "",
    )


def _workbench(view: View) -> Children:
    if not (opened := _opened(view)) or opened[0].kind != "reports":
        return []
    ships = _ships()
    return [layout.form(ships, asks_ship=opened[1].lines[0].ship_id not in ships)]


def _detail(view: View) -> Children:
    if opened := _opened(view):
        return layout.review(_look(view, *opened))
    return [
        layout.held_card(arrivals.held()),
        layout.arrived_card(arrivals.latest(layout.MOST_ROWS), undone_ids()),
    ]


def _take(request: Request) -> Effect:
    view, before = request.view.checked(), {each.id for each in arrivals.waiting()}
    arrival, _ = arrivals.still_held(view["held"])
    held_files.answer(view["held"], _reading(view), _whose(view), request.argument == "always")
    settled = len(before - {arrival.id, *(each.id for each in arrivals.waiting())})
    others = f" Other files that the answer settled: {settled:,}." if settled else ""
    return Effect(_CLOSED, [f"{arrival.file_name} is taken.{others}"])


def _discard(request: Request) -> Effect:
    held_files.discard(request.argument)
    return Effect(_CLOSED, ["The held rows are discarded."])


def _download(request: Request) -> Download:
    arrival, _ = arrivals.still_held(request.argument)
    return Download(arrival.file_name, arrivals.content_of(arrival))


PAGE = Page(
    "inbox",
    "Inbox",
    lambda ship: layout.controls(_ships()),
    _headline,
    _detail,
    workbench=_workbench,
    actions={
        "open": lambda request: Effect(_CLOSED | {"held": request.argument or None}),
        "take": _take,
        "discard": _discard,
        "download": _download,
    },
    of_one_ship=False,
)
