import json
import re

import pytest

import app
from benchmarks import calls
from shipmodel.files import store

ROUTES = [
    (method, re.sub("<[^>]*>", "x", rule.rule))
    for rule in app.server.url_map.iter_rules()
    for method in rule.methods
    if rule.rule != "/health"
]
ELSEWHERE = {"REMOTE_ADDR": "192.0.2.1"}  # only named to the test client; nothing is sent


def test_every_route_but_health_needs_the_password(guarded):
    client = guarded(PASSWORD="secret", PREFIX="fleet")
    assert ("POST", "/_dash-update-component") in ROUTES
    for method, path in [*ROUTES, ("GET", "/health/x"), ("POST", "/health")]:
        for prefix, auth in (("", None), ("/fleet", ("secret", "")), ("", ("a", "secre"))):
            assert client.open(prefix + path, method=method, auth=auth).status_code == 401
    assert client.get("/health").status_code == client.get("/fleet/health").status_code == 200
    assert client.get("/fleet/", auth=("anyone", "secret")).status_code == 200
    assert client.get("/fleet", auth=("", "secret")).location == "/fleet/"


@pytest.mark.parametrize(
    ("settings", "status"), [({}, 403), ({"DEMO": "1"}, 200), ({"NO_PASSWORD": "1"}, 200)]
)
def test_without_a_password_other_machines_need_leave(guarded, settings, status):
    assert guarded(**settings).get("/", environ_base=ELSEWHERE).status_code == status


def test_a_large_request_is_refused(guarded):
    client = guarded(MAX_REQUEST_MB="20")
    assert "limit of 20 MB" in client.post("/_dash-update-component", data=bytes(20_000_001)).text


def test_a_form_on_another_site_cannot_start_an_action():
    asked = json.dumps(calls.action("ships", "copy"))
    reply = app.server.test_client().post(calls.PATH, data=asked, content_type="text/plain")
    assert (reply.status_code >= 400, store.items("ship")) == (True, [])


def test_the_real_app_is_guarded():
    client = app.server.test_client()
    assert "frame-ancestors 'none'" in client.get("/").headers["Content-Security-Policy"]
    assert client.get("/", environ_base=ELSEWHERE).status_code == 403


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("HOST", "0.0.0.0", "--no-password"),
        ("PORT", "http", "SHIPMODEL_PORT"),
        ("PREFIX", '"><', "SHIPMODEL_PREFIX"),
        ("NO_PASSWORD", "nope", "SHIPMODEL_NO_PASSWORD"),
        ("PASSWORD_FILE", "missing", "cannot be read"),
    ],
)
def test_serve_refuses_an_unsafe_or_bad_setting(command, monkeypatch, name, value, words):
    monkeypatch.setattr("os.execve", lambda *_: pytest.fail("the server would have started"))
    monkeypatch.setenv(f"SHIPMODEL_{name}", value)
    code, _, error = command("serve")
    assert (code, words in error) == (2, True)


@pytest.mark.parametrize(
    ("settings", "host", "status"),
    [
        ({}, "localhost:8050", 200),
        ({}, "[::1]:8050", 200),
        ({}, "fleet.example", 403),
        ({}, "127.0.0.1.example", 403),
        ({"NO_PASSWORD": "1"}, "fleet.example", 403),
        ({"NO_PASSWORD": "1"}, "192.0.2.7:8050", 200),
        ({"ALLOWED_HOSTS": "other, Fleet.example"}, "fleet.example:8050", 200),
        ({"PASSWORD": "secret"}, "fleet.example", 200),
    ],
)
def test_without_a_password_only_known_names_are_answered(guarded, settings, host, status):
    assert (
        guarded(**settings).get("/", headers={"Host": host}, auth=("", "secret")).status_code
        == status
    )


def test_wrong_passwords_are_throttled_by_address(guarded):
    client = guarded(PASSWORD="secret")
    codes = [client.get("/", auth=("", f"guess {n}")).status_code for n in range(11)]
    assert codes == [401] * 10 + [429]
    assert client.get("/", auth=("", "secret")).status_code == 429
    assert client.get("/", auth=("", "secret"), environ_base=ELSEWHERE).status_code == 200
