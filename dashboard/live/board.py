"""One viewer's live state on one page: the run, the panels that show it and their studies.

The page and the sockets queue commands; the pool carries them out and publishes snapshots. So
nobody waits for a kernel.
"""

import dataclasses
import math
import queue
import secrets
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from dashboard.compiling import COMPILER, task_name
from dashboard.live.load import MEMORY, OutOfMemory
from dashboard.live.locks import Locks
from dashboard.live.player import Player
from dashboard.live.pool import POOL
from dashboard.live.scene import Chart, Panel, Scene, View
from dashboard.live.studies import Studies, explain
from dashboard.live.timeline import Timeline, without
from engine.core.errors import InputError
from engine.core.instance import Instance
from engine.core.parameters import Params, find
from engine.core.record import Change
from engine.core.run import Run
from engine.core.stepper import check_seed

MAIN_PANEL = "main"
_COMPILER_POLL_SECONDS = 0.2
MAX_CHANGES = 1000  # in one run, whose record has to keep them all
_WARNING_SECONDS = 0.5
_SETTLING_SECONDS = 0.3
_ANSWER_SECONDS = 120

T = TypeVar("T")

boards: WeakValueDictionary[str, "Board"] = WeakValueDictionary()


@dataclass(frozen=True, kw_only=True)
class Setup:
    """What the sidebar and the URL say."""

    instance: Instance
    reference: str  # the instance's name in the URL
    view: View
    given: Params = field(default_factory=dict)  # only what the user set
    seed: int = 0
    changes: tuple[Change, ...] = ()  # planned; each holds until the viewer sets its parameter
    step: int = 0  # at which the run opens
    locks: Locks = field(default_factory=Locks)

    def run(self) -> Run:
        return Run(self.instance, self.view.method, self.given, self.seed, self.changes)

    def after(self, chosen: Params) -> "Setup":
        """What a restart begins with, once the viewer has set these parameters."""
        changes = without(self.changes, chosen)
        return dataclasses.replace(self, given={**self.given, **chosen}, changes=changes)


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    view: View
    scene: Scene | None = None
    head: int = 0
    playing: bool = False
    speed: float = 1.0
    pace: float = 1.0
    rate: float | None = None
    warnings: tuple[str, ...] = ()


class Board:
    def __init__(self, setup: Setup) -> None:
        self.token = secrets.token_urlsafe(24)
        self.panels: dict[str, Panel] = {}
        self.studies = Studies(setup.instance, self._studied_charts, self._announce)
        self.selection: Mapping[str, Any] = {}
        self.snapshot = Snapshot(view=setup.view)
        self.error: str | None = None
        self.wanted = True  # someone is waiting for a newer snapshot
        self._lock = threading.RLock()
        self._commands: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._watchers: dict[Callable[[], None], str] = {}
        self._player: Player | None = None
        self._started = setup  # what the player was built from
        self._pace = 1.0
        self._closed = False
        self._settled = threading.Event()  # the commands so far show in the snapshot
        self._stale = False
        self._warned_at = -math.inf
        self.setup: Setup  # what a restart would begin with
        self.origin: Setup  # what repeats the present run, with every change made in it
        self.params: Params
        self.start(setup)
        boards[self.token] = self

    # Called from the page's and the sockets' threads.

    def start(self, setup: Setup, *, ghost: bool = False, play: bool = False) -> None:
        """Begin a new run, or raise InputError and leave the present one alone."""
        check_seed(setup.seed)
        _, params = setup.view.method.prepare(setup.instance, setup.given)
        with self._lock:
            self.setup, self.origin, self.params = setup, setup, params
            self._queue(lambda: self._build(setup, ghost, play))

    def restart(self, *, ghost: bool = True, **changes: Any) -> None:
        """Begin again with some fields of the setup changed, playing if a run was under way."""
        scene = self.snapshot.scene
        play = ghost and (self.snapshot.playing or bool(scene and scene.done and scene.step))
        self.start(dataclasses.replace(self.setup, step=0, **changes), ghost=ghost, play=play)

    def change(self, changes: Params) -> None:
        """Set parameters: mid-run where they allow it, else by restarting."""
        setup, scene = self.setup, self.snapshot.scene
        declared = setup.view.method.declared(setup.instance)
        instance = self.configured_instance()
        parameters = [find(declared, name) for name in changes]
        for name in changes:
            setup.locks.check(name)
        checked = {
            p.name: p.check(changes[p.name], instance, self.params) if p.live else changes[p.name]
            for p in parameters
        }
        changed = setup.after(checked)
        kept = set(changes) <= set(setup.view.reinterpreting)
        under_way = scene is not None and scene.step > 0 and (kept or not scene.done)
        if not (under_way and all(parameter.live for parameter in parameters)):
            self.restart(given=changed.given, changes=changed.changes)
            return
        if scene and sum(step <= scene.step for step, _ in scene.changes) >= MAX_CHANGES:
            raise InputError(f"A run keeps up to {MAX_CHANGES:,} changes. Press Reset to go on.")
        with self._lock:
            self.setup = changed
            self.params, self.error = {**self.params, **checked}, None
            self.command(lambda player: player.timeline.change(checked))
        # The page can then put the change's step in its address, and needs no second rerun.
        self._settled.wait(_SETTLING_SECONDS)

    def configured_instance(self) -> Instance:
        """The instance as the method sees it, under the problem's own parameters."""
        instance, given = self.setup.instance, self.setup.given
        names = (p.name for p in instance.parameters if p.name in given)
        return instance.configured({name: self.params[name] for name in names})

    def command(self, action: Callable[[Player], object]) -> None:
        self._queue(lambda: action(self._player) if self._player else None)

    def ask(self, question: Callable[[Run], T]) -> T:
        """The answer to a question about the run as it stands between two turns."""
        return self.ask_timeline(lambda timeline: question(timeline.run))

    def ask_timeline(self, question: Callable[[Timeline], T]) -> T:
        answer: Future[T] = Future()

        def reply() -> None:
            try:
                if self._player is None:
                    raise InputError(self.error or "There is no run.")
                answer.set_result(question(self._player.timeline))
            except Exception as error:
                answer.set_exception(error)

        self._queue(reply)
        return answer.result(_ANSWER_SECONDS)

    def select(self, **choices: Any) -> None:
        if any(self.selection.get(name, self) != value for name, value in choices.items()):
            self.selection = {**self.selection, **choices}
            self.refresh()

    def refresh(self) -> None:
        self._queue(lambda: None)

    def scene_for(self, chart: Chart, scene: Scene) -> Scene:
        scene = dataclasses.replace(scene, selection=self.selection)
        return dataclasses.replace(scene, study=self.studies.result_for(chart, scene))

    def panel(self, key: str, snapshot: Snapshot) -> Panel:
        return snapshot.view.panel if key == MAIN_PANEL else self.panels[key]

    @contextmanager
    def watched(self, panel: str, on_news: Callable[[], None]) -> Iterator[None]:
        """The run and the panel's studies go on only inside this."""
        self._watchers = {**self._watchers, on_news: panel}
        self.refresh()
        try:
            yield
        finally:
            self._watchers = {k: v for k, v in self._watchers.items() if k is not on_news}

    def close(self) -> None:
        """Free the run now: reference cycles could keep the board itself for a while."""
        self._closed = True
        boards.pop(self.token, None)
        self._queue(self._release)

    def _queue(self, command: Callable[[], object]) -> None:
        self._settled.clear()
        self._commands.put(command)
        POOL.wake(self)

    # Called from the pool.

    def work(self) -> float | None:
        try:
            return self._work()
        except Exception as error:
            self.error = explain(error)
            if isinstance(error, OutOfMemory):
                self._release()
            if self._player:
                self._player.pause()
            self.snapshot = dataclasses.replace(self.snapshot, playing=False)
            self._announce()
            return None if self._commands.empty() else 0.0

    def _work(self) -> float | None:
        if not self._closed and _awaits_compiler(self.setup):
            self.snapshot = Snapshot(view=self.setup.view)
            self._announce()
            return _COMPILER_POLL_SECONDS
        commanded = not self._commands.empty()
        while not self._commands.empty():
            self._commands.get()()
        player, delay = self._player, None
        if player and player.moving and self._watchers:
            delay = player.take_turn()
            self._stale = True
            MEMORY.check(player.timeline.run)
        self.studies.giving_way = delay == 0
        if commanded or (self._stale and (self.wanted or not (player and player.moving))):
            self._publish()
            if self._commands.empty():
                self._settled.set()
            self.studies.follow()
            self._announce()
        return delay

    def _release(self) -> None:
        self._player, self.snapshot = None, Snapshot(view=self.snapshot.view)
        self.studies.clear()

    def _build(self, setup: Setup, keep_ghost: bool, play: bool) -> None:
        if self._closed or (setup is not self.setup and _awaits_compiler(setup)):
            return
        old, before = self._player, self._started
        same_method = before.view.method is setup.view.method
        ghost = None
        if old and keep_ghost and same_method and before.instance is setup.instance:
            ghost = old.timeline.whole() if old.timeline.head else old.timeline.ghost
        self._player, self._started, self.error = None, setup, None
        if not old or not same_method or before.instance is not setup.instance:
            self.snapshot = Snapshot(view=setup.view)
        if self.studies.instance is not setup.instance:
            self.studies.clear()
            self.studies.instance = setup.instance
        try:
            with MEMORY.admitting(setup.instance):
                run = setup.run()
                timeline = Timeline(run, ghost)
        except InputError as error:
            self.error = str(error)
            return
        pace = max(1.0, setup.view.pace(run.stepper.instance, run.stepper.params))
        speed = max(1.0, old.speed * pace / self._pace) if old else pace
        self._player, self._pace = Player(timeline, speed), pace
        self._player.goal = setup.step or None
        # The snapshot that `play` came from may be older than a press of Play.
        if play or (keep_ghost and old and old.playing):
            self._player.play()

    def _publish(self) -> None:
        player, view = self._player, self._started.view
        self.wanted = self._stale = False
        if player is None:
            self.snapshot = Snapshot(view=view)
        else:
            run, warnings = player.timeline.run, self.snapshot.warnings
            if not player.moving or time.monotonic() > self._warned_at + _WARNING_SECONDS:
                warnings, self._warned_at = tuple(run.stepper.warnings()), time.monotonic()
            self.snapshot = Snapshot(
                view=view,
                scene=player.scene(),
                head=player.timeline.head,
                playing=player.playing,
                speed=player.speed,
                pace=self._pace,
                rate=player.rate(),
                warnings=warnings,
            )
            self._follow(player.timeline)

    def _follow(self, timeline: Timeline) -> None:
        """Scrubbing past a change moves the sliders with it."""
        with self._lock:
            if self._commands.empty():
                self.setup = self._started.after(timeline.chosen())
                self.origin = dataclasses.replace(self._started, changes=tuple(timeline.changes))
                self.params = timeline.run.stepper.params

    def _studied_charts(self) -> list[tuple[Chart, Scene]]:
        snapshot = self.snapshot
        if snapshot.scene is None:
            return []
        panels = (self.panel(key, snapshot) for key in set(self._watchers.values()))
        scene = dataclasses.replace(snapshot.scene, selection=self.selection)
        return [(chart, scene) for panel in panels for chart in panel.charts if chart.study]

    def _announce(self) -> None:
        for on_news in self._watchers:
            on_news()


def _awaits_compiler(setup: Setup) -> bool:
    if pending := COMPILER.pending(task := task_name(setup.view.method, setup.instance.problem)):
        COMPILER.hurry(task)
    return pending
