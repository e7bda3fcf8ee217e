"""A server that is open to a class: what it sends out, and what a viewer can reach."""

import http.client
import os
import subprocess
import sys
from urllib.parse import quote, urlsplit

import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from dashboard.catalogue import LABS, TOOLS
from tests.browser.driving import GUARD, OUTSIDE_REQUEST, STREAMLIT_RUN, Viewer, dashboard
from tests.browser.protocol import Client, play_out, private_instance

PAGES = ("", *(entry.path for entry in LABS + TOOLS))
# The server believes this header from a proxy on its own machine. No one is contacted.
STUDENT = {"X-Forwarded-For": "192.0.2.7"}


def meet_a_foreign_origin(address):
    """This is when Streamlit would look up the machine's addresses."""
    with pytest.raises(InvalidStatus, match="403"):
        connect(f"ws{address[4:]}/_stcore/stream", origin="http://other.invalid", proxy=None)


@pytest.mark.parametrize(
    "event",
    ["'socket.connect', None, ('192.0.2.1', 80)", "'socket.getaddrinfo', 'other.invalid', 80"],
)
def test_the_guard_refuses_and_logs(event):
    """Only the event is raised: no socket is made."""
    command = [sys.executable, "-c", f"import sys; sys.audit({event})"]
    environment = os.environ | {"PYTHONPATH": str(GUARD)}
    ended = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert ended.returncode
    assert OUTSIDE_REQUEST in ended.stderr


def test_optiscope_with_host_names_its_address_and_makes_no_outside_request(class_server):
    address, log = class_server

    async def scene():
        for path in PAGES:
            client = await Client(address).open(path)
            await client.close()
            assert client.errors == []

    play_out(scene())
    meet_a_foreign_origin(address)
    said = log.read_text()
    assert f"Optiscope is at http://localhost:{urlsplit(address).port}" in said
    assert "Give the class http://" in said or "on no network" in said
    assert OUTSIDE_REQUEST not in said


@pytest.mark.thorough
def test_streamlit_run_makes_no_outside_request_from_server_or_browser(browser):
    with dashboard(host="0.0.0.0", program=STREAMLIT_RUN, by_streamlit=True) as (address, log):
        viewer = Viewer(browser, address)
        page = viewer.page
        page.goto(address)
        for entry in LABS + TOOLS:
            page.get_by_role("link", name=entry.title).first.click()
            expect(page).to_have_title(entry.title)
            expect(page.get_by_test_id("stApp")).to_have_attribute(
                "data-test-script-state", "notRunning"
            )
        page.close()
        meet_a_foreign_origin(address)
        assert OUTSIDE_REQUEST not in log.read_text()
    assert any("plotly" in url for url in viewer.requests)
    assert [url for url in viewer.requests if url[:4] == "http" and address not in url] == []


def test_nobody_sees_anothers_upload_or_run(class_server):
    async def scene():
        clients = [await Client(class_server[0]).open("oscillator") for _ in range(3)]
        for number, client in enumerate(clients[:2]):
            await client.paste(private_instance(number))
            await client.play()
            await client.until(lambda client=client: client.status["step"] > 3)
        await clients[2].rerun()
        await clients[2].ready()
        assert [client.secrets for client in clients] == [{b"Secret0x"}, {b"Secret1x"}, set()]
        assert clients[2].status["step"] == 0
        for client in clients:
            await client.close()

    play_out(scene())


def test_a_slider_in_each_lab_changes_its_own_run_while_the_others_play(class_server):
    async def scene():
        clients = [await Client(class_server[0]).open(lab.path) for lab in LABS]
        for client in clients:
            await client.play()
        for client in clients:
            before = [other.status["params"] for other in clients]
            await client.nudge()
            after = [other.status["params"] for other in clients]
            changed = [old != new for old, new in zip(before, after, strict=True)]
            assert changed == [other is client for other in clients]
        for client in clients:
            await client.close()
            assert client.errors == []

    play_out(scene())


def test_a_link_cannot_name_a_file_of_the_hosts(class_server, tmp_path):
    address = class_server[0]
    (private := tmp_path / "marks.json").write_text(private_instance(9))

    async def scene():
        for page in ("oscillator", "compare"):
            for kind in ("", "library:", "public:", "own:", "library:../../../.."):
                path = f"{page}?instance={quote(kind + str(private))}"
                client = await Client(address, headers=STUDENT).open(path)
                await client.close()
                assert client.find("alert")
                assert client.secrets == set()

    play_out(scene())
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request("GET", "/live/assets/../routes.py")
    assert b"WebSocketRoute" not in connection.getresponse().read()
    connection.close()


def test_only_the_host_can_fetch(mirror, tmp_path):
    async def press(label, address, path, headers):
        client = await Client(address, headers=headers).open(path)
        while not client.find("button", label):
            await client.rerun()
        await client.press(label)
        await client.close()

    with dashboard(host="0.0.0.0", **mirror) as (address, _):
        play_out(press("Open", address, "landscape", STUDENT))
        play_out(press("Fetch", address, "papers?show=landscape-figure-2", STUDENT))
        assert not (tmp_path / "cache").exists()
        play_out(press("Fetch", address, "landscape", None))
        assert (tmp_path / "cache").exists()
