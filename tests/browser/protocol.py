"""A viewer without a browser: Streamlit's WebSocket for the page, and ours for its frames.

It asks for frames and reruns when `panel.js` would, but draws nothing, so thirty fit on one core.
"""

import asyncio
import itertools
import json
import re
import struct
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect

from tests.browser.driving import PATIENCE_MS

_SYNC_SECONDS, _CROWDED_SYNC_SECONDS = 0.3, 1.5
_MOST_DOUBLINGS = 4
_SECRET = re.compile(rb"Secret\d+x")


def private_instance(number, n=12):
    """The text of an assignment problem whose every name says whose it is."""
    name = f"Secret{number}x"
    rows = [[(i != j) * ((i * j + number * (i + j)) % 7 + 1) for j in range(n)] for i in range(n)]
    distances = [[abs(i - j) for j in range(n)] for i in range(n)]
    head = {"format": "optiscope-instance", "version": 1, "problem": "qap", "name": name}
    facilities = [f"{name}{i}" for i in range(n)]
    return json.dumps(head | {"a": rows, "b": distances, "facilities": facilities})


def play_out(scene):
    """Runs a coroutine to its end, on a thread where Playwright has no event loop of its own."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, scene).result()


class Client:
    def __init__(self, address, frame_seconds=0.03, headers=None):
        self.address, self.frame_seconds, self.headers = address, frame_seconds, headers
        self.elements = []  # of the page's last complete run, as (kind, message)
        self.status = {}  # the main panel's, or else that of the last other one
        self.moved_at = []  # when each frame came that showed another step
        self.errors, self.secrets = [], set()
        self.reruns = 0
        self._news = asyncio.Event()
        self._state = BackMsg().rerun_script
        self._sockets, self._tasks, self._panels = {}, [], {}
        self._arriving, self._syncing, self._notches = [], False, {}
        self._unanswered = 0

    async def open(self, path):
        self._state.page_name, _, self._state.query_string = path.partition("?")
        self._page = await self._connect("/_stcore/stream", subprotocols=["streamlit"])
        self._spawn(self._read_page())
        await self.rerun()
        return self

    async def close(self):
        for task in self._tasks:
            task.cancel()
        for socket in (self._page, *self._sockets.values()):
            with suppress(OSError):
                socket.transport.abort()

    async def until(self, condition, patience=PATIENCE_MS / 1000):
        async with asyncio.timeout(patience):
            while not condition():
                self._news.clear()
                await self._news.wait()

    async def ready(self):
        await self.until(lambda: self.status.get("ready") or self.errors)

    async def rerun(self, *widgets):
        before = self.reruns
        message = BackMsg(rerun_script=self._state)
        message.rerun_script.widget_states.widgets.extend(widgets)
        await self._page.send(message.SerializeToString())
        await self.until(lambda: self.reruns > before)

    async def send(self, command, **more):
        await self._sockets["main"].send(json.dumps({"command": command, **more}))

    async def play(self, flat_out=False):
        await self.ready()
        if flat_out:
            await self.send("speed", speed=None)
        await self.send("play")

    def find(self, kind, label=""):
        items = (item for found, item in self.elements if found == kind)
        return [item for item in items if label in getattr(item, "label", "")]

    async def press(self, label, *widgets):
        button = next(item for item in self.find("button") if item.label == label)
        await self.rerun(WidgetState(id=button.id, trigger_value=True), *widgets)

    async def paste(self, text):
        [area] = self.find("text_area", "The file's text")
        await self.press("Load", WidgetState(id=area.id, string_value=text))

    async def nudge(self):
        """Move a slider a notch, or back. Gives the seconds until a frame, and the page, follow."""
        labels = [getattr(item, "label", "") for _, item in self.elements]
        below = self.elements[labels.index("Fetch") :]  # those above belong to the generator
        sliders = [item for kind, item in below if kind == "slider"]
        slider = next((item for item in sliders if "restarts" not in item.label), sliders[0])
        widget, before = WidgetState(id=slider.id), self.status.get("params")
        if slider.id not in self._notches:  # a rewind replaces it by one with the earlier value
            if slider.options:
                home, step = list(slider.options).index(slider.raw_value[0]), 1
            else:
                home, step = (slider.value or slider.default)[0], slider.step
            away = home + step if home + step <= slider.max else home - step
            self._notches = {slider.id: itertools.cycle((away, home))}
        value = next(self._notches[slider.id])
        if slider.options:
            widget.string_array_value.data.append(slider.options[value])
        else:
            widget.double_array_value.data.append(value)
        started = time.monotonic()

        async def timed(waiting):
            await waiting
            return time.monotonic() - started

        shown = self.until(lambda: self.status.get("params", before) != before)
        return await asyncio.gather(timed(shown), timed(self.rerun(widget)))

    def _connect(self, path, **options):
        url = self.address.replace("http", "ws", 1) + path
        settings = {"max_size": None, "proxy": None, "open_timeout": 60, "ping_interval": None}
        return connect(
            url, origin=self.address, additional_headers=self.headers, **settings, **options
        )

    def _spawn(self, work):
        async def reporting():
            try:
                await work
            except Exception as error:
                self.errors.append(repr(error))
                self._news.set()

        self._tasks = [task for task in self._tasks if not task.done()]
        self._tasks.append(asyncio.create_task(reporting()))

    async def _read_page(self):
        while True:
            data = await self._page.recv()
            self.secrets.update(_SECRET.findall(data))
            message = ForwardMsg.FromString(data)
            match message.WhichOneof("type"):
                case "new_session":
                    self._arriving = []
                case "navigation":
                    self._state.page_script_hash = message.navigation.page_script_hash
                case "page_info_changed":
                    self._state.query_string = message.page_info_changed.query_string
                case "delta" if kind := message.delta.new_element.WhichOneof("type"):
                    self._take(kind, getattr(message.delta.new_element, kind))
                case "script_finished" if message.script_finished == message.FINISHED_SUCCESSFULLY:
                    self.elements, self.reruns = self._arriving, self.reruns + 1
                    self._news.set()

    def _take(self, kind, item):
        self._arriving.append((kind, item))
        if kind == "exception":
            self.errors.append(item.message)
        elif kind == "alert" and item.format == item.ERROR:
            self.errors.append(item.body)
        elif kind == "bidi_component" and item.component_name == "optiscope_mount":
            data = json.loads(item.json or item.mixed.json)
            if data["panel"] not in self._panels:
                self._spawn(self._read_frames(data))
            if data != self._panels.get(data["panel"]):
                self._unanswered = 0
            self._panels[data["panel"]] = data

    async def _read_frames(self, data):
        panel = data["panel"]
        path = f"{data['prefix']}/frames/{data['token']}/{panel}"
        socket = self._sockets[panel] = await self._connect(path)
        while True:
            asked = time.monotonic()
            await socket.send('{"command": "next", "side": true}')
            frame = await socket.recv()
            self.secrets.update(_SECRET.findall(frame))
            below_the_fold = panel != "main" and "main" in self._panels
            if below_the_fold:
                await socket.wait_closed()
            self._report(json.loads(frame[12 : 12 + struct.unpack_from("<I", frame, 8)[0]]))
            await asyncio.sleep(asked + self.frame_seconds - time.monotonic())

    def _report(self, first_part):
        if (status := first_part.get("status")) is None:
            return
        if status.get("step") != self.status.get("step"):
            self.moved_at.append(time.monotonic())
        for error in (status["error"], *(s["error"] for s in status["studies"].values())):
            if error and error not in self.errors:
                self.errors.append(error)
        self.status = status
        self._news.set()
        if self._outdated() and not self._syncing:
            self._syncing = True
            self._spawn(self._sync())

    def _outdated(self):
        controls = self.status.get("controls")
        return controls is not None and controls != self._panels["main"]["controls"]

    async def _sync(self):
        seconds = _CROWDED_SYNC_SECONDS if self.status["crowded"] else _SYNC_SECONDS
        await asyncio.sleep(seconds * 2 ** min(self._unanswered, _MOST_DOUBLINGS))
        self._syncing = False
        if self._outdated():
            self._unanswered += 1
            await self.rerun()
