"""The background computations behind charts, such as a parameter map."""

import logging
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any
from weakref import WeakValueDictionary

from dashboard.live.load import CROWD, MEMORY
from dashboard.live.pool import POOL
from dashboard.live.scene import Chart, Scene, Study
from engine.core.errors import InputError
from engine.core.instance import Instance

_BUSY_SECONDS = 0.05  # before looking again at a study that another viewer is advancing
_GIVING_WAY_SECONDS = 2.0  # between turns, while the viewer's run wants all the time there is


def explain(error: Exception) -> str:
    """The message for an error met off the page's own thread."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger("optiscope").error("Unexpected error", exc_info=error)
    return f"Something went wrong ({type(error).__name__}); the server's log has the details."


class Computation:
    def __init__(self, study: Study, instance: Instance) -> None:
        self.progress = 0.0
        self.result: Any = None
        self.error: str | None = None
        self.finished = False
        self._study, self._instance = study, instance
        self._advancing = threading.Lock()

    def take_turn(self) -> bool:
        """False if another thread is at it."""
        if not self._advancing.acquire(blocking=False):
            return False
        deadline = time.perf_counter() + CROWD.turn_seconds()
        try:
            with MEMORY.admitting(self._instance):
                while time.perf_counter() < deadline:
                    self.progress, self.result = next(self._study)
        except StopIteration:
            self.finished = True
        except Exception as error:
            self._study, self.finished, self.error = iter(()), True, explain(error)
        finally:
            self._advancing.release()
        return True


# By the very instance object and the inputs. So a class computes a sample's map once, while an
# upload, which is an object of its viewer's own, shares nothing.
_computations: WeakValueDictionary[object, Computation] = WeakValueDictionary()


class StudyRunner:
    """One viewer's hold on a computation."""

    def __init__(self, chart: Chart, scene: Scene, instance: Instance) -> None:
        assert chart.study
        self.inputs = _inputs(chart, scene)
        self.stopped = False  # by the viewer, who can resume it
        self.computation = Computation(chart.study(scene), instance)
        with suppress(TypeError):  # the plan of a race has no hash, and stays the viewer's own
            shared = _computations.setdefault((instance, self.inputs), self.computation)
            self.computation = self.computation if shared.error else shared

    @property
    def result(self) -> Any:
        return self.computation.result

    @property
    def active(self) -> bool:
        return not (self.computation.finished or self.stopped)

    def status(self) -> dict[str, Any]:
        work = self.computation
        progress = None if work.finished else round(min(work.progress, 1.0), 2)
        return {"progress": progress, "stopped": self.stopped, "error": work.error}


class Studies:
    """The studies of one board and one instance: a job of their own, so the run never waits."""

    def __init__(
        self,
        instance: Instance,
        on_screen: Callable[[], Iterable[tuple[Chart, Scene]]],
        announce: Callable[[], None],
    ) -> None:
        self.instance = instance
        self.giving_way = False
        self._on_screen, self._announce = on_screen, announce
        self._runners: dict[str, StudyRunner] = {}
        self._turn_at = 0.0

    def get(self, key: str) -> StudyRunner | None:
        return self._runners.get(key)

    def result_for(self, chart: Chart, scene: Scene) -> Any:
        runner = self.get(chart.key) if chart.study else None
        return runner.result if runner and runner.inputs == _inputs(chart, scene) else None

    def follow(self) -> None:
        """Begin whatever the charts on screen now ask for. Only the board's turn calls this."""
        for chart, scene in self._on_screen():
            inputs, runner = _inputs(chart, scene), self.get(chart.key)
            if runner is None or runner.inputs != inputs:
                twins = (r for r in self._runners.values() if r.inputs == inputs)
                runner = next(twins, None) or StudyRunner(chart, scene, self.instance)
                self._runners = {**self._runners, chart.key: runner}
            if runner.active:
                POOL.wake(self)

    def clear(self) -> None:
        self._runners = {}

    def work(self) -> float | None:
        runners = (self.get(chart.key) for chart, _ in self._on_screen())
        wanted = [runner.computation for runner in runners if runner and runner.active]
        delay: float | None = None
        if wanted and self.giving_way and time.monotonic() < self._turn_at + _GIVING_WAY_SECONDS:
            return _GIVING_WAY_SECONDS / 4
        if wanted:
            self._turn_at = time.monotonic()
            advanced = min(wanted, key=lambda computation: computation.progress).take_turn()
            delay = 0.0 if advanced else _BUSY_SECONDS
        self._announce()
        return delay


def _inputs(chart: Chart, scene: Scene) -> tuple[object, ...]:
    """Charts that name the same function, with the same inputs, share one study."""
    return chart.study, scene.instance.fingerprint, chart.study_inputs(scene)
