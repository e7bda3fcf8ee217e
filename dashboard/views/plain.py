"""How a registered method is shown until it has a view of its own."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.figures import cut_picture, partition
from dashboard.figures.assignment import floor_plan_figure
from dashboard.figures.curves import Curve, Strip, against_steps
from dashboard.figures.numbers import objective_and_gap
from dashboard.live.scene import STORY_SECONDS, Chart, Figure, Panel, Scene, View
from engine.core import registry
from engine.core.parameters import Params
from engine.core.registry import Method

_MOST_READINGS = 3


def _floor_plan(scene: Scene) -> Figure:
    return floor_plan_figure(scene.instance, scene.frame["solution"], None)


def _cut(scene: Scene) -> Figure:
    # A reduction's reference vertex is on side 0.
    solution = scene.frame["solution"]
    sides = np.pad(solution, (0, scene.instance.graph.n - len(solution))) > 0
    return cut_picture.picture(replace(scene, frame={"sides": sides}))


def _blocks(scene: Scene) -> Figure:
    block = scene.frame["solution"]
    return partition.graph(replace(scene, frame={"solution": block, "current": block}))


def _readings(scene: Scene) -> Figure:
    others = [name for name in scene.readings if name not in ("best", "step", "seconds")]
    strips = (Strip(name, (Curve(name),), name == "best") for name in ["best", *others])
    return against_steps(scene, *list(strips)[:_MOST_READINGS])


_PICTURES: dict[str, tuple[Callable[[Scene], Figure], str]] = {
    "qap": (_floor_plan, "plot"),
    "maxcut": (_cut, "sphere"),
    "partition": (_blocks, "plot"),
}


def plain_view(problem: str, method: Method) -> View:
    """It needs only the frame's `solution`, which is what `Stepper.frame` gives."""
    draw, renderer = _PICTURES[problem]
    charts = (
        Chart("main", "The best solution so far", draw, renderer=renderer),
        Chart("readings", "Progress", _readings),
    )

    def pace(instance: Any, params: Params) -> float:
        return float(params[method.schedule] / STORY_SECONDS if method.schedule else instance.n)

    return View(method, Panel(charts), pace, lambda scene: objective_and_gap(scene, "Best"))


def with_the_rest(problem: str, *views: View, elsewhere: Method | None = None) -> tuple[View, ...]:
    """`views`, then a plain one for each other method of the problem that can be paused."""
    shown = {elsewhere, *(view.method for view in views)}
    rest = (m for m in registry.problem(problem).methods if m not in shown and not m.deadline)
    return (*views, *(plain_view(problem, method) for method in rest))
