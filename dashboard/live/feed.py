"""What one socket is sent about one panel, and what its messages do."""

import dataclasses
import math
import secrets
import time
from collections.abc import Mapping
from typing import Any

from dashboard.compiling import COMPILER
from dashboard.figures.data import figure_as_csv
from dashboard.figures.numbers import objective_and_gap, short_count
from dashboard.live import wire
from dashboard.live.board import MAIN_PANEL, Board, Snapshot
from dashboard.live.load import CROWD
from dashboard.live.player import Player
from dashboard.live.scene import Chart, Panel, Scene, View
from dashboard.live.studies import explain
from engine.core.errors import InputError

_SIDE_SECONDS = 0.25  # the least time between two drawings of a side chart while things move
_FRAMES_A_SIDE_CHART = 10  # and the fewest frames, once the server has to ration them
_SENDING_SECONDS = 0.001  # what a frame costs besides its drawing


def controls_state(board: Board) -> str:
    """Changes whenever the sidebar is out of date; the browser then asks for a rerun."""
    origin = board.origin
    shown = board.setup.seed, sorted(board.params.items()), origin.changes, origin.step
    return str(hash(repr(shown)))


class Feed:
    def __init__(self, board: Board, panel: str) -> None:
        self.board, self.key = board, panel
        self.behind = False  # some chart was left for a later frame
        self._sent: dict[str, bytes] = {}
        self._drawn: dict[str, tuple[float, tuple[object, ...]]] = {}  # when, and from what
        self._replies: list[dict[str, Any]] = []  # to the browser's own requests
        self._layout: dict[str, Any] = {}
        self._cost = 0.0  # processor seconds a frame, lately

    @property
    def interval(self) -> float:
        """The least time between two frames that leaves the other viewers their share."""
        return CROWD.frame_seconds(self._cost + _SENDING_SECONDS)

    def next_message(self, side: bool) -> bytes | None:
        """Whatever has changed, or None. `side` says that the browser has time for a side chart."""
        started, snapshot = time.thread_time(), self.board.snapshot
        panel = self.board.panel(self.key, snapshot)
        layout, first = layout_of(panel), not self._drawn
        report = {"status": self._status(snapshot, panel)}
        if layout != self._layout:
            self._layout, self._sent, self._drawn = layout, {}, {}
            parts = [wire.encode(report | {"layout": layout})]
            self._sent["status"] = wire.encode(report)
        else:
            parts = self._if_new("status", report)
        while self._replies:
            parts.append(wire.encode(self._replies.pop(0)))
        if snapshot.scene is not None:
            for chart, scene in self._due(snapshot, snapshot.scene, panel, side):
                parts += self._if_new(f"chart {chart.key}", drawn(chart, scene))
        if parts and not first:  # which draws every chart, and may import or lay out a graph
            self._cost += (time.thread_time() - started - self._cost) / 4
        return wire.bundle(parts) if parts else None

    def _if_new(self, name: str, message: Any) -> list[bytes]:
        encoded = wire.encode(message)
        if self._sent.get(name) == encoded:
            return []
        self._sent[name] = encoded
        return [encoded]

    def _due(
        self, snapshot: Snapshot, scene: Scene, panel: Panel, side: bool
    ) -> list[tuple[Chart, Scene]]:
        now, board = time.monotonic(), self.board
        stale = []
        for chart in panel.charts:
            runner = board.studies.get(chart.key)
            sources = (scene, board.selection, runner and runner.result, runner and runner.active)
            at, drawn_from = self._drawn.get(chart.key, (-math.inf, ()))
            if not drawn_from or any(a is not b for a, b in zip(sources, drawn_from, strict=True)):
                hurried = self.key == MAIN_PANEL and chart is panel.charts[0]
                resting = not snapshot.playing and not (runner and runner.active)
                stale.append((hurried or resting or not drawn_from, at, chart, sources))
        due = [entry for entry in stale if entry[0]]
        rest = max(_SIDE_SECONDS, _FRAMES_A_SIDE_CHART * self.interval)
        waiting = [entry for entry in stale if not entry[0] and entry[1] + rest <= now]
        if waiting and (side or not due):
            due.append(min(waiting, key=lambda entry: entry[1]))
        self.behind = len(due) < len(stale)
        for _, _, chart, sources in due:
            self._drawn[chart.key] = now, sources
        return [(chart, board.scene_for(chart, scene)) for _, _, chart, _ in due]

    def _status(self, snapshot: Snapshot, panel: Panel) -> dict[str, Any]:
        board, scene = self.board, snapshot.scene
        runners = {c.key: board.studies.get(c.key) for c in panel.charts if c.study}
        status: dict[str, Any] = {
            "ready": scene is not None,
            "error": board.error,
            "studies": {key: runner.status() for key, runner in runners.items() if runner},
        }
        if scene is None:
            if (progress := COMPILER.progress) and not board.error:
                status["compiling"] = {"text": progress.text, "fraction": progress.fraction}
            return status
        status["instance"] = scene.instance.fingerprint
        if self.key != MAIN_PANEL:
            return status
        numbers = headline(board, snapshot.view, scene)
        rate = "–" if snapshot.rate is None else short_count(snapshot.rate)
        numbers[f"{scene.method.step_name.capitalize()}s a second"] = rate
        return status | {
            "numbers": list(numbers.items()),
            "warnings": snapshot.warnings,
            "step": scene.step,
            "head": snapshot.head,
            "marks": [step for step, _ in scene.changes[-100:]],
            "done": scene.done,
            "playing": snapshot.playing,
            "speed": snapshot.speed,
            "pace": snapshot.pace,
            "params": scene.params,
            "controls": controls_state(board),
            "crowded": CROWD.crowded,
        }

    def obey(self, message: Mapping[str, Any]) -> None:
        """Raises KeyError, TypeError or ValueError for a message that no page of ours sends."""
        board, command = self.board, message["command"]
        plain = {"play": Player.play, "pause": Player.pause, "step": Player.step}
        if command in plain:
            board.command(plain[command])
        elif command == "seek":
            self._seek(int(message["step"]))
        elif command == "speed":
            speed = math.inf if message["speed"] is None else max(1.0, float(message["speed"]))
            board.command(lambda player: setattr(player, "speed", speed))
        elif command == "branch":
            board.command(lambda player: player.timeline.branch())
        elif command == "reset":
            board.restart(ghost=False)
        elif command == "reseed":
            if not board.setup.locks.holds("seed"):
                board.restart(seed=(board.setup.seed + 1 + secrets.randbelow(9999)) % 10_000)
        elif command == "study":
            if runner := board.studies.get(message["chart"]):
                runner.stopped = bool(message["stopped"])
            board.refresh()
        elif command == "click":
            self._click(message["chart"], message["point"])
        elif command == "data":
            if found := self._chart_and_scene(message["chart"]):
                chart, scene = found
                self._reply({"table": chart.key, "text": figure_as_csv(chart.draw(scene))})
        else:
            raise ValueError(command)

    def _reply(self, message: dict[str, Any]) -> None:
        self._replies = [*self._replies[-3:], message]
        self.board.refresh()

    def _chart_and_scene(self, key: str) -> tuple[Chart, Scene] | None:
        board, snapshot = self.board, self.board.snapshot
        chart = next((c for c in board.panel(self.key, snapshot).charts if c.key == key), None)
        return (chart, board.scene_for(chart, snapshot.scene)) if chart and snapshot.scene else None

    def _seek(self, step: int) -> None:
        self.board.command(lambda player: player.seek(step))

    def _click(self, key: str, point: Mapping[str, Any]) -> None:
        board, found = self.board, self._chart_and_scene(key)
        action = found[0].on_click(found[1], point) if found and found[0].on_click else None
        if action is None:
            return
        board.select(**action.selection)
        if action.link:
            self._reply({"link": action.link})
        if action.step is not None:
            self._seek(action.step)
        if action.params:
            try:
                board.change(action.params)
            except InputError as error:
                board.error = str(error)
                board.refresh()


def headline(board: Board, view: View, scene: Scene) -> dict[str, str]:
    scene = dataclasses.replace(scene, selection=board.selection)
    for chart in view.panel.charts:
        if chart.key == view.numbers_study:
            scene = board.scene_for(chart, scene)
    steps = {f"{scene.method.step_name.capitalize()}s": f"{scene.step:,}"}
    return {**(view.numbers or objective_and_gap)(scene), **steps}


def drawn(chart: Chart, scene: Scene) -> dict[str, Any]:
    try:
        return {"chart": chart.key, "figure": chart.draw(scene)}
    except Exception as error:  # one broken chart must not take the run and the others with it
        return {"chart": chart.key, "error": explain(error)}


def layout_of(panel: Panel) -> dict[str, Any]:
    return {
        "rows": panel.rows or (" ".join(chart.key for chart in panel.charts),),
        "widths": panel.widths,
        "heights": panel.heights,
        "charts": [
            {
                "key": chart.key,
                "title": chart.title,
                "help": chart.help,
                "renderer": chart.renderer,
                "clickable": chart.on_click is not None,
            }
            for chart in panel.charts
        ],
    }
