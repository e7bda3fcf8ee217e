"""Compiles the kernels into the disk cache, by doing briefly what each lab does on its sample."""

import dataclasses
import importlib
import itertools
import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from numba.core import event

from dashboard.catalogue import LABS
from dashboard.compiling import SERVED, Progress, receipt, task_name
from dashboard.lab.lab import Lab
from dashboard.live.player import Player
from dashboard.live.scene import Study, View
from dashboard.live.timeline import Timeline
from engine.core import clock
from engine.core.errors import InputError
from engine.core.run import Run
from engine.formats.samples import Sample, samples

_STUDY_SECONDS = 0.05


@dataclass(frozen=True)
class Task:
    title: str
    view: View
    sample: Sample
    opening: bool  # a lab opens with it

    def exercise(self) -> None:
        with suppress(InputError):  # the sample may be beyond an exact method
            timeline = Timeline(Run(self.sample.load(), self.view.method, self.view.opening))
            timeline.advance(1)
            timeline.advance(None)
            scene = Player(timeline, speed=1).scene()
            for chart in self.view.panel.charts:
                chart.draw(scene)
                if chart.study:
                    _dip_into(chart.study(scene))


def _dip_into(study: Study) -> None:
    """A short study is finished, since its last stage may have kernels of its own."""
    deadline = clock.now() + _STUDY_SECONDS
    for turn, _ in enumerate(study):
        if turn >= 5 and clock.now() > deadline:
            break


def tasks() -> dict[str, Task]:
    """By name. What the labs open with comes first."""
    found = {}
    for entry in LABS:
        lab: Lab = importlib.import_module(f"dashboard.views.{entry.path}").LAB
        first = samples()[lab.sample]
        others = [next(iter(samples(problem).values())) for problem in lab.problems[1:]]
        for view, sample in itertools.product(lab.views, [first, *others]):
            opening = view is lab.views[0] and sample is first
            task = Task(f"{entry.title}: {view.method.title}", view, sample, opening)
            found[task_name(view.method, sample.problem)] = task
    return dict(sorted(found.items(), key=lambda item: not item[1].opening))


class _Reporter(event.Listener):  # type: ignore[misc]
    def __init__(self, report: Callable[[Progress], object], progress: Progress) -> None:
        self._report, self._progress = report, progress
        report(progress)

    def on_start(self, _: object) -> None:
        self._progress = dataclasses.replace(self._progress, functions=self._progress.functions + 1)
        self._report(self._progress)

    def on_end(self, _: object) -> None:
        pass


def warm_up(
    report: Callable[[Progress], object] = lambda _: None, wishes: Sequence[str] = ()
) -> None:
    """`wishes` names the tasks to take first, and may grow meanwhile."""
    left, done = tasks(), receipt()
    total = len(left)
    while left:
        name = next(name for name in (*wishes, *left) if name in left)
        reporter = _Reporter(report, Progress(left[name].title, 0, list(left), total))
        with event.install_listener("numba:compile", reporter):
            left.pop(name).exercise()
    done.parent.mkdir(parents=True, exist_ok=True)
    for outdated in done.parent.glob(f"*{done.suffix}"):
        outdated.unlink(missing_ok=True)
    done.touch()


def _serve() -> None:
    """Takes wishes from the server on standard input, and reports on standard output."""
    wishes: list[str] = []
    if sys.platform != "win32":
        os.nice(10)  # on two cores, the server and the browser go first

    def listen() -> None:
        # Unbuffered: a thread that waits in sys.stdin would abort the interpreter's exit.
        for line in os.fdopen(0, "rb", buffering=0):
            wishes.append(line.decode().strip())
        os._exit(0)  # the server has gone

    threading.Thread(target=listen, daemon=True).start()
    warm_up(lambda progress: print(json.dumps(dataclasses.asdict(progress)), flush=True), wishes)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # no traceback when the server is interrupted
    if SERVED in sys.argv:
        _serve()
    else:
        warm_up()
