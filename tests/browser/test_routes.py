import json

import pytest
from playwright.sync_api import expect
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from tests.browser.driving import Viewer, dashboard


def test_the_socket_needs_the_token_and_our_origin(viewer):
    sockets = []
    viewer.page.on("websocket", lambda socket: sockets.append(socket.url))
    viewer.open("oscillator")
    address = next(url for url in sockets if "/live/frames/" in url and url.endswith("/main"))
    for url, origin in (
        (address.replace("/frames/", "/frames/x"), viewer.address),
        (address.removesuffix("main") + "other", viewer.address),
        (address, "http://localhost:1"),
    ):
        with pytest.raises(InvalidStatus, match="403"):
            connect(url, origin=origin, proxy=None)
    with connect(address, origin=viewer.address, proxy=None) as socket:
        socket.send(json.dumps({"command": "next"}))
        assert b'"heatmap"' in socket.recv(60)
        socket.send("not JSON")
        with pytest.raises(ConnectionClosed):
            socket.recv(60)


@pytest.mark.thorough
def test_the_app_works_under_a_base_path_with_its_own_theme(browser):
    with dashboard(base="/class/room") as (address, _):
        viewer = Viewer(browser, address).open("oscillator")
        expect(viewer.slider("Speed")).to_have_css("accent-color", "rgb(0, 102, 163)")
        viewer.page.close()
