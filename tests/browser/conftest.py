from pathlib import Path

import pytest

from tests.browser.driving import OUTSIDE_REQUEST, Viewer, chromium, chromium_path, dashboard
from tests.conftest import require


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes all the browser tests, so that they share a server and a browser."""
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.xdist_group("browser"))
            # A busy machine can lose a click. The report lists every test that needed this.
            item.add_marker(pytest.mark.flaky(reruns=1))


@pytest.fixture(scope="session")
def browser():
    require(chromium_path(), "Chromium is not on the PATH; install it, or set CHROMIUM")
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser):
    with dashboard() as address_and_log:
        yield address_and_log


@pytest.fixture
def viewer(browser, server):
    """Every test also checks for errors in page and server, and for requests to the outside."""
    address, log = server
    seen = len(log.read_text())
    visitor = Viewer(browser, address)
    yield visitor
    exceptions = visitor.page.get_by_test_id("stException").all_inner_texts()
    visitor.page.close()
    assert exceptions == []
    assert visitor.script_errors == []
    assert [url for url in visitor.requests if address not in url and url[:4] == "http"] == []
    assert "Traceback" not in log.read_text()[seen:]
    assert OUTSIDE_REQUEST not in log.read_text()
