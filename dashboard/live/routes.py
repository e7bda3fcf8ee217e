"""The routes beside Streamlit's own: the frame socket, our scripts, and Plotly's."""

import asyncio
import gzip
from contextlib import suppress
from functools import cache
from importlib import resources
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import BaseRoute, Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.websockets import WebSocket, WebSocketDisconnect

from dashboard.live.board import MAIN_PANEL, boards
from dashboard.live.feed import Feed
from dashboard.live.load import CROWD

ASSETS = Path(__file__).with_name("assets")
# From the installed package, so that a classroom needs no internet.
PLOTLY = Path(str(resources.files("plotly")), "package_data", "plotly.min.js")
# Chromium then compiles Plotly on another thread, which nearly halves the time the page stalls.
_COMPILE_HINT = b"//# allFunctionsCalledOnLoad\n"
_POLICY_VIOLATION = 1008
_RETRY_SECONDS = 0.1


def prefix() -> str:
    base = str(st.get_option("server.baseUrlPath")).strip("/")
    return f"/{base}/live" if base else "/live"


def routes() -> list[BaseRoute]:
    return [
        WebSocketRoute(f"{prefix()}/frames/{{token}}/{{panel}}", frames),
        Route(f"{prefix()}/plotly.min.js", plotly),
        Mount(f"{prefix()}/assets", StaticFiles(directory=ASSETS)),
    ]


@cache
def packed_plotly() -> bytes:
    """Once: left to itself, Streamlit would compress these 5 MB again for every viewer."""
    return gzip.compress(_COMPILE_HINT + PLOTLY.read_bytes(), 4)


def plotly(request: Request) -> Response:
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return FileResponse(PLOTLY)
    headers = {"Content-Encoding": "gzip", "Cache-Control": "private, max-age=3600"}
    return Response(packed_plotly(), headers=headers, media_type="text/javascript")


async def frames(socket: WebSocket) -> None:
    """Sends a frame only when the browser asks, so a slow or hidden tab costs no drawing."""
    board, panel = boards.get(socket.path_params["token"]), socket.path_params["panel"]
    origin = socket.headers.get("origin")
    same_origin = origin is None or urlsplit(origin).netloc == socket.headers.get("host")
    if board is None or not same_origin or (panel != MAIN_PANEL and panel not in board.panels):
        await socket.close(_POLICY_VIOLATION)
        return
    await socket.accept()
    feed, loop = Feed(board, panel), asyncio.get_running_loop()
    news, requests = asyncio.Event(), asyncio.Queue[bool](maxsize=1)

    def on_news() -> None:
        if not news.is_set():
            with suppress(RuntimeError):  # the server is shutting down
                loop.call_soon_threadsafe(news.set)

    async def listen() -> None:
        while True:
            try:
                message = await socket.receive_json()
                if message["command"] != "next":
                    await asyncio.to_thread(feed.obey, message)
                elif requests.empty():
                    requests.put_nowait(bool(message.get("side")))
            except (LookupError, TypeError, ValueError, OverflowError):
                await socket.close(_POLICY_VIOLATION)
                return

    async def wait_for_news(seconds: float | None) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await news.wait()

    async def next_message(side: bool) -> bytes:
        while True:
            news.clear()
            board.wanted |= panel == MAIN_PANEL
            if message := await asyncio.to_thread(feed.next_message, side):
                return message
            await asyncio.sleep(feed.interval / 4)
            await wait_for_news(max(_RETRY_SECONDS, feed.interval) if feed.behind else None)

    async def answer() -> None:
        due, shown = loop.time(), None
        while True:
            side = await requests.get()
            await asyncio.sleep(due - loop.time())
            # A frame without the run's next state would use up its turn.
            late = loop.time() + feed.interval * CROWD.crowded
            while board.snapshot is shown and board.snapshot.playing and loop.time() < late:
                news.clear()
                await wait_for_news(late - loop.time())
            shown = board.snapshot
            await socket.send_bytes(await next_message(side))
            CROWD.note(board.token)
            rest = feed.interval if panel == MAIN_PANEL else max(_RETRY_SECONDS, 2 * feed.interval)
            # From when this frame was due, so that delays on the way do not lower the rate.
            due = max(due + rest, loop.time() + rest / 2)

    with board.watched(panel, on_news):
        tasks = [asyncio.create_task(listen()), asyncio.create_task(answer())]
        try:
            finished, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            with suppress(WebSocketDisconnect):
                finished.pop().result()
        finally:
            for task in tasks:
                task.cancel()
