import os
import re
import resource
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.browser.server import until

LOCATION = re.search(
    r"```nginx\n(.*?)```", (Path(__file__).parents[2] / "docs/deployment.md").read_text(), re.DOTALL
)[1]


@pytest.fixture
def nginx(tmp_path):
    """Starts nginx with a location block, and returns its URL."""
    if not shutil.which("nginx"):
        (pytest.fail if os.getenv("CI") else pytest.skip)("nginx is not installed")
    started = []

    def start(location):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        folders = "".join(
            f"{kind}_temp_path {kind};"
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (tmp_path / "nginx.conf").write_text(
            f"{'user root;' * (os.geteuid() == 0)} daemon off; master_process off; pid nginx.pid; events {{}}"
            f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; {location} }} }}"
        )
        started.append(
            subprocess.Popen(["nginx", "-e", "stderr", "-p", tmp_path, "-c", "nginx.conf"])
        )

        def listens():
            with socket.socket() as probe:
                return not probe.connect_ex(("127.0.0.1", port))

        until(listens)
        return f"http://127.0.0.1:{port}"

    yield start
    for process in started:
        process.terminate()
        process.wait()


@pytest.mark.parametrize("ending", ["", "/"], ids=["prefix passed on", "prefix taken off"])
def test_behind_nginx_with_a_prefix_and_a_password(ending, start_server, visit, nginx, tmp_path):
    server = start_server(SHIPMODEL_PREFIX="/fleet", SHIPMODEL_PASSWORD="sjø: 1")
    proxy = SimpleNamespace(
        url=nginx(LOCATION.replace("http://127.0.0.1:8050", server.url + ending)) + "/fleet"
    )
    dashboard = visit(proxy, http_credentials={"username": "", "password": "sjø: 1"}).open()
    dashboard.type("Speed", 11).charts(3)
    expect(dashboard.page).to_have_url(f"{proxy.url}/compare?speed=11")
    dashboard.go("Voyage")
    (tmp_path / "legs.csv").write_text("speed_kn,distance_nm\n10,321\n")
    dashboard.settled().upload("Upload legs or a route", tmp_path / "legs.csv").says("These 321")
    assert (
        b"321"
        in dashboard.download(dashboard.page.get_by_role("button", name="CSV").first).read_bytes()
    )
    dashboard.go("To find out").charts(1)


def test_killed_workers_a_full_disk_and_sigterm(start_server, visit):
    server = start_server(command=[sys.executable, "-m", "shipmodel"], workers=2)
    dashboard = visit(server).open("ships?ship=ferry").click("Save as a copy")
    dashboard.says("Saved as Ferry (copy)")

    for pid in server.workers():
        os.kill(pid, signal.SIGKILL)
    dashboard.click("Particulars").type("Name", "Second").click("Save").says("Saved, version 2")

    until(lambda: len(server.workers()) >= 4)
    for size in (1000, resource.RLIM_INFINITY):  # no file can grow, and then again
        for pid in server.workers()[2:]:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))
        if size == 1000:
            dashboard.type("Name", "Third").click("Save").says("Nothing was saved")
    expect(dashboard.page.get_by_label("Name", exact=True)).to_have_value("Third")
    dashboard.click("Save").says("Saved, version 3")

    dashboard.page.goto("about:blank")
    assert server.terminate(within_s=10) == 0
    assert '"POST /_dash-update-component" 200' in server.log.read_text()
    assert "ferry" not in server.log.read_text()
    dashboard.faults.clear()  # the browser logs any request that the killing broke
