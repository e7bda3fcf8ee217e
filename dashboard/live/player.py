"""Plays a timeline at a chosen speed. Only the pool's thread touches a player."""

import math
import time
from collections import deque

from dashboard.live.load import CROWD
from dashboard.live.scene import Scene
from dashboard.live.timeline import Timeline
from engine.core.known import best_known

TICK_SECONDS = 1 / 40
_MOST_OWED_SECONDS = 0.25
_RATE_WINDOW_SECONDS = 1.0


class Player:
    def __init__(self, timeline: Timeline, speed: float) -> None:
        self.timeline = timeline
        self.speed = speed  # steps a second; infinite for flat out
        self.playing = False
        self.goal: int | None = None  # a step being sought while paused
        self._owed = 0.0
        self._last_turn = 0.0
        self._progress: deque[tuple[float, int]] = deque()

    @property
    def moving(self) -> bool:
        return self.playing or self.goal is not None

    def play(self) -> None:
        if self.timeline.run.done:
            self.timeline.rewind(0)
        self.playing, self.goal = True, None
        self._owed, self._last_turn = 1.0, time.monotonic()
        self._progress.clear()

    def pause(self) -> None:
        self.playing, self.goal = False, None

    def seek(self, step: int) -> None:
        self.playing, self.goal = False, max(0, min(step, self.timeline.head))
        self.timeline.rewind(self.goal)

    def step(self) -> None:
        self.playing, self.goal = False, (self.goal or self.timeline.run.steps) + 1

    def take_turn(self) -> float:
        """Advance as far as is due, and return the seconds until more is."""
        timeline, seconds = self.timeline, CROWD.turn_seconds()
        if self.goal is not None:
            timeline.advance(self.goal, seconds)
            if timeline.run.steps >= self.goal or timeline.run.done:
                self.goal = None
            return 0.0

        now, before = time.monotonic(), timeline.run.steps
        if math.isinf(self.speed):
            timeline.advance(None, seconds)
            delay = 0.0
        else:
            # A late turn does not race to catch up.
            self._owed += self.speed * (now - self._last_turn)
            self._owed = min(self._owed, max(1.0, _MOST_OWED_SECONDS * self.speed))
            timeline.advance(before + int(self._owed), seconds)
            self._owed -= timeline.run.steps - before
            rest = max(TICK_SECONDS, CROWD.rest_seconds(), (1 - self._owed) / self.speed)
            delay = 0.0 if self._owed >= 1 else rest
        self._last_turn = now
        if timeline.run.steps > before:
            self._progress.append((time.monotonic(), timeline.run.steps))
            while len(self._progress) > 2 and now - self._progress[1][0] > _RATE_WINDOW_SECONDS:
                self._progress.popleft()
        self.playing = not timeline.run.done
        return delay

    def rate(self) -> float | None:
        """Steps a second over the last second of play."""
        if len(self._progress) < 2:
            return None
        (start, first), (stop, last) = self._progress[0], self._progress[-1]
        return (last - first) / max(stop - start, 1e-6)

    def scene(self) -> Scene:
        timeline = self.timeline
        stepper, history = timeline.run.stepper, timeline.so_far()
        return Scene(
            instance=stepper.instance,
            known=best_known(stepper.instance),
            method=type(stepper),
            params=stepper.params,
            seed=stepper.seed,
            step=stepper.steps,
            done=stepper.done,
            frame=stepper.frame(),
            readings={name: float(values[-1]) for name, values in history.items()},
            history=history,
            ahead=timeline.whole() if stepper.steps < timeline.head else None,
            ghost=timeline.ghost,
            changes=tuple(change for change in timeline.changes if change[0] <= timeline.head),
        )
