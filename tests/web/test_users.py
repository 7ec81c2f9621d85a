"""Signing in, and what happens when users come and go."""

import io
import json
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest
from flask import Flask, Response
from werkzeug.security import check_password_hash, generate_password_hash

from benchmarks import calls
from callbacks.guard import Guard
from shipmodel.errors import InputError
from shipmodel.files import store, users
from shipmodel.runtime import jobs
from shipmodel.saved import changes, fleet
from tests.noon_reports import SHIP

ELSEWHERE = {"REMOTE_ADDR": "192.0.2.1"}  # only named to the test client; nothing is sent
EDITOR, VIEWER = ("editor", "pässword: one"), ("viewer", "another")
RELEASED = Path(__file__).parents[1] / "released"

pytestmark = pytest.mark.usefixtures("quick_hashes")


def add(who, role=None):
    users.add(who[0], role or who[0], who[1])


def status(client, auth=None, **options):
    return client.get("/", auth=auth, **options).status_code


def released_store(path, name):
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((RELEASED / name).read_text("utf-8"))
    return path


@pytest.fixture
def typed(command, monkeypatch):
    def run(text, *arguments):
        monkeypatch.setattr("sys.stdin", io.StringIO(text))
        return command("user", *arguments)

    return run


def test_the_commands_add_change_list_and_remove(typed, guarded, monkeypatch):
    monkeypatch.setattr(users, "generate_password_hash", generate_password_hash)  # the real one
    assert typed("first one\r\n", "add", "Fleet Desk", "--role", "editor")[0] == 0
    assert b"first one" not in store.store_file().read_bytes()
    assert status(guarded(), ("fleet desk", "first one")) == 200
    assert "Changed" in typed("second", "add", "Fleet Desk", "--role", "viewer")[1]
    listed = json.loads(typed("", "list", "--format", "json")[1])
    assert listed == [{"name": "Fleet Desk", "role": "viewer"}]
    assert "last user" in typed("", "remove", "fleet desk")[1]
    assert {change.saved_by for change in changes.newest(9)} == {"command line"}


@pytest.mark.parametrize(
    ("text", "arguments", "words"),
    [
        ("\n", ("add", "a", "--role", "viewer"), "password"),
        ("a\tb", ("add", "a", "--role", "viewer"), "control"),
        ("secret", ("add", "a:b", "--role", "viewer"), "colon"),
        ("secret", ("add", "Inbox", "--role", "viewer"), "another name"),
        ("secret", ("add", "a", "--role", "owner"), "--role"),
        ("", ("remove", "a"), "no user 'a'"),
    ],
)
def test_bad_input_is_named_and_adds_nobody(typed, text, arguments, words):
    code, _, error = typed(text, *arguments)
    assert (code, words in error, users.access()) == (2, True, ({}, None))


def test_a_change_holds_at_once_in_every_worker(guarded):
    workers = guarded(), guarded()

    def seen(auth):
        return {status(worker, auth) for worker in workers}

    assert seen(None) == {200}
    add(EDITOR), add(VIEWER)
    assert (seen(None), seen(EDITOR), seen((VIEWER[0], EDITOR[1]))) == ({401}, {200}, {401})
    add(EDITOR, "viewer")
    reply = workers[0].post(calls.PATH, json=calls.action("ships", "copy"), auth=EDITOR)
    assert "a viewer cannot save" in reply.text
    add(renewed := (EDITOR[0], "new"))
    assert (seen(EDITOR), seen(renewed)) == ({401}, {200})
    users.remove(EDITOR[0])
    assert (seen(renewed), seen(VIEWER)) == ({401}, {200})


def test_a_password_is_hashed_once_and_an_unknown_name_just_as_often(guarded, monkeypatch):
    add(EDITOR)
    client, hashed = guarded(), []
    monkeypatch.setattr(
        "callbacks.sign_in.check_password_hash",
        lambda *both: hashed.append(both) or check_password_hash(*both),
    )
    for number, (auth, code) in enumerate(
        [(EDITOR, 200), ((EDITOR[0], "wrong"), 401), (("x", "wrong"), 401), (("x", EDITOR[1]), 401)]
    ):
        assert [status(client, auth) for _ in range(3)] == [code] * 3
        assert len(hashed) == number + 1


def test_one_password_tried_on_many_names_is_throttled(guarded):
    add(EDITOR)
    client = guarded()
    assert [status(client, (f"name {n}", "guess")) for n in range(11)] == [401] * 10 + [429]
    assert status(client, EDITOR, environ_base=ELSEWHERE, headers={"Host": "fleet.example"}) == 200


@pytest.mark.parametrize("settings", [{}, {"NO_PASSWORD": "1"}])
def test_removing_the_last_user_locks_until_it_is_unlocked(guarded, command, settings):
    add(EDITOR)
    running = guarded(**settings)
    assert (status(running), command("user", "unlock")[0]) == (401, 2)
    users.remove(EDITOR[0])
    assert (status(running), status(running, EDITOR), status(guarded())) == (401, 401, 401)
    assert command("user", "unlock")[0] == 0
    assert status(running) == 200


def test_the_single_password_holds_only_without_users(guarded):
    client = guarded(PASSWORD="secret")
    add(EDITOR)
    assert (status(client, (EDITOR[0], "secret")), status(client, EDITOR)) == (401, 200)
    users.remove(EDITOR[0])
    assert (status(client, (EDITOR[0], "secret")), status(client, EDITOR)) == (200, 401)


def test_a_damaged_or_lost_store_lets_nobody_in_and_the_demo_needs_none(guarded):
    add(EDITOR)
    client = guarded(NO_PASSWORD="1")
    store.store_file().write_bytes(b"damaged" * 100)
    assert (status(client), status(client, EDITOR), status(guarded())) == (503, 503, 503)
    assert client.get("/health").status_code == 200
    store.store_file().unlink()
    assert status(client) == 401
    add(EDITOR)
    assert status(guarded(DEMO="1")) == 200


def test_serve_takes_any_address_once_there_is_a_user(command, monkeypatch):
    started = []
    monkeypatch.setattr("os.execve", lambda *call: started.append(call))
    monkeypatch.setattr("shipmodel.cli.serve._require_free_address", lambda *_: None)
    assert command("serve", "--host", "0.0.0.0")[0] == 2
    add(EDITOR)
    assert (command("serve", "--host", "0.0.0.0")[0], len(started)) == (0, 1)


def test_a_backup_holds_the_users(command, guarded, tmp_path):
    add(EDITOR)
    command("backup", tmp_path / "backup")
    store.store_file().unlink()
    assert "editor (editor)" in command("restore", tmp_path / "backup")[1]
    assert (status(guarded()), status(guarded(), EDITOR)) == (401, 200)


@pytest.mark.parametrize("name", ["store.sql", "store-2.sql"])
def test_a_backup_without_users_does_not_open_the_server(command, guarded, tmp_path, name):
    add(EDITOR), add(VIEWER), users.remove(VIEWER[0])
    assert command("restore", released_store(tmp_path / "old", name))[0] == 0
    assert [status(guarded(), auth) for auth in (None, VIEWER, EDITOR)] == [401, 401, 200]
    assert store.items(fleet.KIND)


@pytest.mark.parametrize("name", ["store.sql", "store-2.sql"])
def test_a_viewer_who_reads_an_old_store_upgrades_it_under_no_name(name):
    released_store(store.store_file(), name)
    with store.acting_as("viewer", may_save=False):
        assert store.items(fleet.KIND)
        with pytest.raises(store.NotAllowedError):
            fleet.save_ship(SHIP)
    listed = changes.newest(999)
    assert {change.saved_by for change in listed} <= {"", "upgrade"}
    uploads = sorted((c.saved_utc, c.saved_by) for c in listed if c.kind == "logbook")
    assert uploads == store.read("SELECT saved_utc, '' FROM changes ORDER BY 1")


def test_neither_another_name_nor_a_read_lets_a_viewer_save():
    fleet.save_ship(SHIP)
    with store.acting_as("viewer", may_save=False), store.acting_as("inbox"):
        with pytest.raises(store.NotAllowedError):
            store.require_may_save()
        with pytest.raises(InputError):
            store.read("DELETE FROM versions")
    assert len(store.items(fleet.KIND)) == 1


def test_a_job_cannot_save():
    def finish():
        while True:
            try:
                return jobs.outcome(store.save, "note", "name", "text", "id", None)
            except jobs.PendingError:
                time.sleep(0.1)

    with pytest.raises(InputError, match="cannot save"):
        finish()
    assert store.items("note") == []


def test_a_streamed_answer_stays_the_users_to_its_end():
    def parts():
        yield f"{store.actor()} "
        try:
            yield store.save("note", "", "{}", "saved")
        except store.NotAllowedError:
            yield "refused"

    server = Flask(__name__)
    server.get("/")(lambda: Response(parts()))
    server.wsgi_app = Guard(server, list)
    add(EDITOR), add(VIEWER)
    assert server.test_client().get("/", auth=VIEWER).text == "viewer refused"
    assert server.test_client().get("/", auth=EDITOR).text == "editor saved"
    assert ([item.saved_by for item in store.items("note")], store.actor()) == (["editor"], "")


@pytest.mark.parametrize(
    ("headers", "is_json", "is_refused"),
    [
        ({}, False, False),  # curl
        ({"Sec-Fetch-Site": "cross-site"}, False, True),
        ({"Sec-Fetch-Site": "same-site"}, True, True),
        ({"Origin": "http://other.example"}, False, True),
        ({"Origin": "null"}, False, True),
        ({"Origin": "http://["}, False, True),
        ({"Origin": "http://localhost"}, False, False),
        # Behind nginx, which passes its own Host on: with TLS, and without.
        ({"Origin": "https://fleet.example", "Sec-Fetch-Site": "same-origin"}, True, False),
        ({"Origin": "http://fleet.example"}, True, False),
    ],
)
def test_a_post_from_another_site_is_refused(guarded, headers, is_json, is_refused):
    add(EDITOR)
    body = {"json": calls.action("ships", "export")} if is_json else {"data": {"a": "b"}}
    reply = guarded().post(calls.PATH, auth=EDITOR, headers=headers, **body)
    assert (reply.status_code == 403) == is_refused
    assert status(guarded(), EDITOR, headers=headers) == 200
