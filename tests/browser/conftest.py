import functools
import threading
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest

from engine.formats.public import CACHE_VARIABLE, MIRROR_VARIABLE
from tests.browser.driving import OUTSIDE_REQUEST, Viewer, chromium, chromium_path, dashboard
from tests.conftest import require


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes the tests that share a server, which are half the work, and starts at once.

    Those with servers of their own come last, when the kernels have been compiled.
    """
    turns = {}
    for item in items:
        if Path(__file__).parent in item.path.parents:
            shares = "server" in item.fixturenames
            turns[item] = -1 if shares else 1
            item.add_marker(pytest.mark.xdist_group("one server" if shares else "other servers"))
            # A busy machine can lose a click. The report lists every test that needed this.
            item.add_marker(pytest.mark.flaky(reruns=1))
    items.sort(key=lambda item: turns.get(item, 0))


@pytest.fixture(scope="session")
def browser():
    require(chromium_path(), "Chromium is not on the PATH; install it, or set CHROMIUM")
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def profile(browser):
    """Shared for its cache, which saves a second on every page."""
    return browser.new_context()


@pytest.fixture(scope="session")
def server(browser):
    with dashboard() as address_and_log:
        yield address_and_log


@pytest.fixture(scope="session")
def class_server():
    """Open to the network, under the one threading layer that aborts on concurrent use."""
    settings = {
        "NUMBA_THREADING_LAYER": "workqueue",
        "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1",
    }
    with dashboard(host="0.0.0.0", **settings) as (address, log):
        yield address, log
        assert "Traceback" not in log.read_text()


@pytest.fixture
def mirror(tmp_path):
    """Serves whatever the test puts in its folder."""
    handler = functools.partial(SimpleHTTPRequestHandler, directory=tmp_path / "mirror")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield {
            MIRROR_VARIABLE: f"http://127.0.0.1:{server.server_port}",
            CACHE_VARIABLE: str(tmp_path / "cache"),
            "no_proxy": "127.0.0.1",
        }
        server.shutdown()


@pytest.fixture
def viewer(profile, server):
    """Every test also checks for errors in page and server, and for requests to the outside."""
    address, log = server
    seen = len(log.read_text())
    visitor = Viewer(profile, address)
    yield visitor
    exceptions = visitor.page.get_by_test_id("stException").all_inner_texts()
    for page in profile.pages:
        page.close()
    profile.set_offline(False)
    assert exceptions == []
    assert visitor.script_errors == []
    assert [url for url in visitor.requests if address not in url and url[:4] == "http"] == []
    assert "Traceback" not in log.read_text()[seen:]
    assert OUTSIDE_REQUEST not in log.read_text()
