"""Every route, callback and action, as nobody, as a viewer and as an editor.

They are all found from the application, so a new one is walked without a word here.
"""

import io
import json
import re
import sqlite3
from contextlib import closing

import pytest

import app
from benchmarks import calls
from layouts.common import viewer
from shipmodel.files import store, users
from shipmodel.loader import ship_text
from shipmodel.runtime import jobs, scratch
from shipmodel.saved import fleet, voyages
from shipmodel.studies.logs.events import checked_event
from shipmodel.tasks import logbook
from tests.noon_reports import SHIP, noon_reports, read

EDITOR, VIEWER = ("editor", "one"), ("viewer", "two")
REPORTS = noon_reports(days=24).assign(Vessel=SHIP["name"])
NEW_REPORTS = REPORTS[20:].to_csv(index=False).encode()
FLEET_LIST = b"Name,Type,Deadweight (t),Service speed (kn)\nListed,tanker,20000,14\n"
REFUSAL = "a viewer cannot save"
ROUTES = [
    (method, re.sub("<[^>]*>", "x", rule.rule))
    for rule in app.server.url_map.iter_rules()
    for method in sorted(rule.methods)
    if rule.rule != "/health"
]


def content():
    with closing(sqlite3.connect(store.store_file())) as connection:
        return list(connection.iterdump())


@pytest.fixture
def entries(monkeypatch, quick_hashes):
    """A store with something of each kind. By page, what gives its actions something to save."""

    results = {}

    def at_once(work, *arguments, cancelled=""):
        if (job := repr((work, arguments))) not in results:
            with store.acting_as("", may_save=False):
                results[job] = work(*arguments, jobs.no_progress)
        return results[job]

    monkeypatch.setattr(jobs, "outcome", at_once)
    for name, password in (EDITOR, VIEWER):
        users.add(name, name, password)
    ship_id = fleet.save_ship(SHIP)
    upload = logbook.add_reports(ship_id, read(REPORTS[:20]))
    logbook.set_event(ship_id, checked_event("2022-01-05", "cleaning"), True)
    voyage = voyages.save("Out", voyages.SavedVoyage("distance_nm,speed_kn\n100,11\n", {}))
    log = scratch.keep_upload("noon.csv", NEW_REPORTS)
    views = {
        "fleet": {"reports": log, "list": scratch.keep_upload("fleet.csv", FLEET_LIST)},
        "performance": {"log": log, "event_date": "2022-01-09"},
        "voyage": {"voyage": voyage, "title": "Home"},
        "prices": {"price_VLSFO": "777", "company_name": "A company"},
    }
    arguments = {
        ("ships", "restore"): f"{ship_id}:1",
        ("ships", "use-reports"): "loads.electric_kw",
        ("ships", "table"): "main_engine.shop_test",
        ("voyage", "restore"): f"{voyage}:1",
        ("performance", "undo"): upload,
        ("performance", "redo"): upload,
        ("performance", "accept-report"): "1",
        ("performance", "delete-report"): "1",
        ("performance", "use-figures"): "1;Distance (nm)=250",
        ("performance", "remove-event"): "cleaning=2022-01-05",
    }
    return {name: {"ship": ship_id} | views.get(name, {}) for name in app.PAGES}, arguments


def call(key, values):
    """The request for one of Dash's callbacks, with its inputs by id."""
    callback = app.app.callback_map[key]

    def output(each):
        is_many = isinstance(each.component_id, dict)
        return [] if is_many else {"id": each.component_id, "property": each.component_property}

    def given(places):
        return [p | {"value": values.get(f"{p['id']}.{p['property']}")} for p in places]

    outputs = callback["output"]
    return {
        "output": key,
        "outputs": [*map(output, outputs)] if isinstance(outputs, list) else output(outputs),
        "inputs": given(callback["inputs"]),
        "state": given(callback["state"]),
        "changedPropIds": [],
    }


def requests(views, arguments):
    """Each with a name, and the keywords for the test client."""
    for method, path in ROUTES:
        form = {"data": {"file": (io.BytesIO(NEW_REPORTS), "noon.csv")}} if method == "POST" else {}
        yield ("route", method, path), {"method": method, "path": path, **form}
    app.server.test_client().get("/health")  # Dash adds its router on the first request
    served = [key for key, each in app.app.callback_map.items() if "callback" in each]
    assert len(served) >= 4
    for name, page in app.PAGES.items():
        view = dict(page.pins(page.view(views[name]))) | views[name]
        asked = {"page": name, "view": view, "number": 1, "token": "", "stage": "answer"}
        asked |= {"shown": {}, "memory": {}, "notices": []}
        values = {
            "asked.data": asked,
            "reopening.data": asked,
            "action.data": asked | {"action": "csv", "argument": next(iter(page.tables), "")},
            "_pages_location.pathname": f"/{name}",
            "_pages_location.search": f"?ship={view['ship']}",
        }
        for key in served:
            yield ("callback", name, key), as_post(call(key, values))
        for action in (*page.actions, "save-prices"):
            upload = ship_text(SHIP).encode() if action == "import" else NEW_REPORTS
            body = calls.action(name, action, "upload.csv", upload)
            argument = arguments.get((name, action), "")
            body["inputs"][0]["value"] |= {"view": view, "argument": argument}
            yield ("action", name, action), as_post(body)


def as_post(body):
    return {"method": "POST", "path": calls.PATH, "json": body}


def test_nobody_is_served_nothing_but_health(entries, guarded):
    client, before = guarded(NO_PASSWORD="1", PASSWORD="single"), content()
    for auth in (None, (EDITOR[0], "single")):
        codes = {name: client.open(**r, auth=auth).status_code for name, r in requests(*entries)}
        assert {name for name, code in codes.items() if code != 401} == set()
    assert client.get("/health").status_code == 200
    assert content() == before


def test_what_an_editor_saves_is_refused_to_a_viewer_who_gets_all_else(entries, guarded):
    client, before, start = guarded(), content(), store.store_file().read_bytes()
    seen = {name: client.open(**request, auth=VIEWER) for name, request in requests(*entries)}
    assert content() == before

    saving, downloads = set(), set()
    for name, request in requests(*entries):
        reply = client.open(**request, auth=EDITOR)
        assert reply.status_code not in (401, 403), name
        assert REFUSAL.encode() not in reply.data, name
        if content() != before:
            saving.add(name)
            assert seen[name].status_code == 403 or REFUSAL in seen[name].text, name
            store.store_file().write_bytes(start)
            continue
        if name[0] != "route" or name[1] == "GET":
            assert seen[name].status_code == reply.status_code, name
        if name[0] == "callback":
            assert reply.status_code == 200, name
        if name[0] != "route" and "download" in json.loads(reply.data)["response"]:
            downloads.add(name)
            assert "download" in seen[name].json["response"], name

    actions = {name[1:] for name in saving if name[0] == "action"}
    assert {page for page, _ in actions} >= {"fleet", "performance", "voyage", "prices", "ships"}
    assert len(actions) >= 20
    assert ("action", "compare", "summary-pdf") in downloads
    # A viewer's button is locked for an action that saves, and for no download.
    assert [action for _, action in actions if not viewer.is_saving(action)] == []
    assert [n for n in downloads if n[0] == "action" and viewer.is_saving(n[2])] == []
