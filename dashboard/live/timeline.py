"""A run that can be scrubbed back and branched, in a fixed amount of memory.

Because a run is a pure function of its record, any step can be reached again from an earlier copy.
"""

import copy
import time
from collections.abc import Container, Iterable

import numpy as np

from dashboard.live.load import array_bytes
from dashboard.live.scene import History
from engine.core.parameters import Params
from engine.core.record import Change
from engine.core.run import SLICE_SECONDS, Run

MAX_SAMPLES = 600
MAX_CHECKPOINTS = 64
CHECKPOINT_BYTES = 24 * 2**20
_SAMPLING_SHARE = 0.02
_SAMPLING_BURST = 0.15  # seconds, so that a short run has full curves however fast it goes


def without(changes: Iterable[Change], names: Container[str]) -> tuple[Change, ...]:
    kept = ((step, {k: v for k, v in new.items() if k not in names}) for step, new in changes)
    return tuple(change for change in kept if change[1])


class Timeline:
    """Readings and copies are kept at multiples of a stride, which doubles when they fill up."""

    def __init__(self, run: Run, ghost: History | None = None) -> None:
        self.run = run
        self.ghost = ghost
        self.changes = [*run.past_changes, *run.future_changes]
        self._planned = tuple(run.future_changes)  # these outlast a branch
        self._made: tuple[Change, ...] = ()  # by the viewer
        self._columns = ("step", "seconds", *run.stepper.readings())
        self._samples = np.empty((MAX_SAMPLES + 1, len(self._columns)))
        self._samples[0] = self._sample()
        self._count, self._stride = 1, 1
        self._tip = self._samples[0].copy()  # the furthest point reached
        self._checkpoints = [run.copy()]
        self._checkpoint_stride = 8
        self._allowance, self._paid_at = _SAMPLING_BURST, time.perf_counter()

    @property
    def head(self) -> int:
        return max(int(self._tip[0]), self.run.steps)

    def _sample(self) -> list[float]:
        return [self.run.steps, self.run.seconds, *self.run.stepper.readings().values()]

    def advance(self, goal: int | None, seconds: float = SLICE_SECONDS) -> None:
        """Towards step `goal`, for one slice of time at most."""
        run = self.run
        deadline = time.perf_counter() + seconds
        while not run.done and (goal is None or run.steps < goal):
            left = deadline - time.perf_counter()
            if left < seconds / 4:  # too little to be worth a call
                break
            mark = (run.steps // self._stride + 1) * self._stride
            run.advance_briefly(min(mark, goal or mark) - run.steps, left)
            if run.steps == mark and mark > self._samples[self._count - 1, 0]:
                started = time.perf_counter()
                self._remember()
                if goal is None:
                    self._pay_for_sample(started)

    def _pay_for_sample(self, started: float) -> None:
        """Flat out, the stride widens until readings take only a small share of the time."""
        now = time.perf_counter()
        earned = _SAMPLING_SHARE * (started - self._paid_at)
        self._allowance = min(self._allowance + earned, _SAMPLING_BURST) - (now - started)
        self._paid_at = now
        if self._allowance < 0:
            self._stride, self._allowance = 2 * self._stride, 4 * (now - started)

    def _remember(self) -> None:
        self._samples[self._count] = self._sample()
        self._count += 1
        spacing = 1
        while self._count > MAX_SAMPLES:
            spacing *= 2
            self._stride = max(self._stride, spacing)
            kept = self._samples[self._samples[:, 0] % spacing == 0]
            self._count = len(kept)
            self._samples[: self._count] = kept
        if self.run.steps % self._checkpoint_stride == 0:
            self._checkpoints.append(self.run.copy())
            room = CHECKPOINT_BYTES // max(_state_bytes(self.run), 1)
            while len(self._checkpoints) > max(1, min(room, MAX_CHECKPOINTS)):
                self._checkpoint_stride *= 2
                stride = self._checkpoint_stride
                self._checkpoints = [c for c in self._checkpoints if c.steps % stride == 0]

    def rewind(self, step: int) -> None:
        """Go to the latest known state at or before `step`, from which `advance` reaches it."""
        if self.run.steps >= self._tip[0]:
            self._tip = np.array(self._sample())
        nearest = next(c for c in reversed(self._checkpoints) if c.steps <= step)
        if not nearest.steps <= self.run.steps <= step:
            self.run = nearest.copy()
            self.run.expect(self.changes[len(self.run.past_changes) :])

    def branch(self) -> None:
        """Give up what lies ahead, and keep its curves as the ghost."""
        self.ghost = self.whole()
        step = self.run.steps
        self._made = tuple(change for change in self._made if change[0] <= step)
        self._follow_plan()
        self._count = int(np.searchsorted(self._samples[: self._count, 0], step, "right"))
        self._checkpoints = [c for c in self._checkpoints if c.steps <= step]
        # The branch may be far shorter than the run that it leaves.
        self._stride = min(self._stride, 1 << (step // MAX_SAMPLES).bit_length())
        self._checkpoint_stride = max(8, 1 << (step // MAX_CHECKPOINTS).bit_length())
        self._tip = np.array(self._sample())

    def change(self, params: dict[str, object]) -> None:
        if self.run.steps < self.head:
            self.branch()
        self.run.change(params)
        self._made += (self.run.past_changes[-1],)
        self._planned = without(self._planned, params)
        self._follow_plan()

    def _follow_plan(self) -> None:
        run = self.run
        run.expect(change for change in self._planned if change[0] > run.steps)
        self.changes = [*run.past_changes, *run.future_changes]

    def chosen(self) -> Params:
        """The values that the viewer has set up to the present step."""
        return {k: v for step, new in self._made if step <= self.run.steps for k, v in new.items()}

    def twin(self) -> "Timeline":
        """A copy to scrub through at leisure. Checkpoints never change, so they are shared."""
        twin = copy.copy(self)
        twin.run, twin.changes = self.run.copy(), list(self.changes)
        twin._samples, twin._checkpoints = self._samples.copy(), list(self._checkpoints)
        return twin

    def so_far(self) -> History:
        return self._history_to(self._sample())

    def whole(self) -> History:
        return self._history_to(self._tip.tolist()) if self.run.steps < self.head else self.so_far()

    def _history_to(self, last: list[float]) -> History:
        samples = self._samples[: self._count]
        rows = np.vstack([samples[samples[:, 0] < last[0]], last])
        return dict(zip(self._columns, rows.T, strict=True))


def _state_bytes(run: Run) -> int:
    stepper = run.stepper
    constants = (getattr(stepper, name) for name in stepper.constants)
    return array_bytes(stepper, shared=(stepper.instance, *constants))
