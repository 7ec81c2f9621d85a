import contextlib
import os

import pytest
from playwright.sync_api import sync_playwright

from scripts.find_chromium import find_chromium
from tests.browser.dashboard import PATIENCE_MS, Dashboard
from tests.browser.server import Server, import_once


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        assert path, "Chromium is missing: `make test` installs it"
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def new_server(tmp_path_factory):
    """All servers of a run share one cache, so that each built-in ship is worked out once."""
    import_once()
    run = tmp_path_factory.getbasetemp()
    cache = {"SHIPMODEL_CACHE": str(run.parent if os.getenv("PYTEST_XDIST_WORKER") else run)}
    return lambda **options: Server(tmp_path_factory.mktemp("server"), **cache | options)


@pytest.fixture(scope="session")
def server(new_server):
    """For tests that save no ship and no prices."""
    yield (server := new_server())
    server.kill()


@pytest.fixture
def start_server(new_server):
    """Starts a server that ends with the test."""
    servers = []

    def start(**options):
        servers.append(new_server(**options))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()


@pytest.fixture(scope="session")
def lend_tab(browser):
    """Tabs are used again, since one that has compiled the scripts opens a page in half the time."""
    spare = []

    @contextlib.contextmanager
    def lend(server, viewport=None, **sign_in):
        page = spare.pop() if spare and not sign_in else browser.new_page(**sign_in)
        page.emulate_media(reduced_motion="reduce")  # animations are drawn without a GPU
        page.set_default_timeout(PATIENCE_MS)
        page.set_viewport_size(viewport or {"width": 1366, "height": 900})
        page.goto(f"{server.url}/health")
        page.evaluate("localStorage.clear(); sessionStorage.clear()")
        yield (tab := Dashboard(page, server.url))
        tab.leave()
        if sign_in:
            page.close()
        else:
            spare.append(page)

    return lend


@pytest.fixture
def visit(lend_tab, start_server):
    """Gives a tab on a server. The test fails on a console error or a request to another host."""
    tabs = []
    # Since this asks for `start_server`, the tabs leave before their servers end.
    with contextlib.ExitStack() as lent:

        def new_tab(server, **options):
            tabs.append(lent.enter_context(lend_tab(server, **options)))
            return tabs[-1]

        yield new_tab
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def dashboard(visit, server):
    return visit(server)


@pytest.fixture(scope="module")
def lasting_tab(lend_tab, server):
    with lend_tab(server) as tab:
        yield tab


@pytest.fixture
def look_at(lasting_tab):
    """Gives a page to a test that enters nothing. Such tests share a tab, which stays loaded."""

    def page_at(path, width, height):
        lasting_tab.page.set_viewport_size({"width": width, "height": height})
        return lasting_tab.move_to(path).page

    yield page_at
    faults, lasting_tab.faults = lasting_tab.faults, []
    assert faults == []
