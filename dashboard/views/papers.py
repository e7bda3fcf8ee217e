"""The charts of the papers page, and the reproductions behind them."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

from dashboard.figures import (
    cut_angles,
    cut_picture,
    landscape,
    landscape_walk,
    oscillator_studies,
    papers,
    replicator_studies,
    style,
)
from dashboard.live.scene import Chart, Figure, Panel, Scene, Study
from engine.core.known import best_known
from engine.experiments.papers.item import Finding, Item, Outcome, reproduce

# The items that a lab already draws. The others come with a Plot.
_LAB_FIGURES: dict[str, Callable[[Scene], Figure]] = {
    "oscillator-figure-1": oscillator_studies.cost_against_ratio,
    "oscillator-figure-2": oscillator_studies.cost_distributions,
    "oscillator-figure-4": oscillator_studies.steps_against_time_step,
    "oscillator-figure-5": oscillator_studies.cost_against_time_step,
    "replicator-figure-1": replicator_studies.stability_diagram,
    "replicator-figure-2": replicator_studies.pitchforks,
    "replicator-figure-3": papers.annealed_branch,
    "replicator-figure-4": replicator_studies.potentials,
    "maxcut-figure-1": cut_picture.picture,
    "maxcut-figure-2": cut_picture.picture,
    "maxcut-figure-3": cut_picture.picture,
    "maxcut-figure-4": cut_angles.one_edge,
    "maxcut-figure-5": cut_angles.one_edge,
    "maxcut-figure-6": cut_angles.arc_and_chord,
    "landscape-statistics": landscape_walk.costs,
    "landscape-figure-1": landscape_walk.autocorrelation,
    "landscape-figure-2": landscape.ends,
    "landscape-figure-3": landscape.moves,
}


class Shelf:
    """The reproductions, made once for all viewers: they rest on public instances alone."""

    def __init__(self) -> None:
        self.outcomes: dict[tuple[Item, bool], Outcome] = {}
        self._begun: dict[tuple[Item, bool], Study] = {}
        self._locks: dict[tuple[Item, bool], threading.Lock] = {}

    def advance(self, item: Item, quick: bool) -> tuple[float, Outcome | None]:
        """Go on a little from where any viewer left it. A missing instance may yet be fetched."""
        key = item, quick
        with self._locks.setdefault(key, threading.Lock()):
            if key in self.outcomes:
                return 1.0, self.outcomes[key]
            work = self._begun.pop(key, None) or reproduce(item, quick)
            progress, outcome = next(work)
            if outcome is None:
                self._begun[key] = work
            elif not outcome.missing:
                self.outcomes[key] = outcome
            return progress, outcome


_SHELF = Shelf()


class Notebook:
    """What one viewer sees: the shelf, and the items that lacked an instance when they looked."""

    def __init__(self, shelf: Shelf = _SHELF) -> None:
        self._shelf = shelf
        self._seen: dict[tuple[Item, bool], Outcome] = {}

    def outcome(self, item: Item, quick: bool) -> Outcome | None:
        return self._shelf.outcomes.get((item, quick)) or self._seen.get((item, quick))

    def outcomes(self, items: Iterable[Item], quick: bool) -> list[Outcome]:
        return [outcome for item in items if (outcome := self.outcome(item, quick))]

    def work_on(self, items: Sequence[Item], quick: bool) -> Study:
        """Yields the outcomes so far."""
        for index, item in enumerate(items):
            done = self.outcomes(items, quick)
            while not self.outcome(item, quick):
                progress, outcome = self._shelf.advance(item, quick)
                if outcome:
                    self._seen[item, quick] = outcome
                yield (index + progress) / len(items), done
        yield 1.0, self.outcomes(items, quick)


def _notebook(scene: Scene) -> Notebook:
    notebook: Notebook = scene.selection["notebook"]
    return notebook


def _as_in_lab(scene: Scene, finding: Finding) -> Scene:
    """The board's own run is only there to carry the studies; this is the finding's."""
    scene = replace(scene, study=finding.picture)
    if finding.run is None:
        return scene
    stepper = finding.run.stepper
    return replace(
        scene,
        instance=stepper.instance,
        known=best_known(stepper.instance),
        method=type(stepper),
        params=stepper.params,
        step=stepper.steps,
        done=stepper.done,
        frame=stepper.frame(),
        readings=stepper.readings(),
    )


def _panel(
    name: str, title: str, items: Sequence[Item], quick: bool, draw: Callable[[Scene], Figure]
) -> Panel:
    def study(scene: Scene) -> Study:
        return _notebook(scene).work_on(items, quick)

    key = f"{name}-{'quick' if quick else 'full'}"
    return Panel((Chart(key, title, draw, study=study, study_inputs=_notebook),))


@cache
def overview(name: str, items: tuple[Item, ...], quick: bool) -> Panel:
    return _panel(name, "Verdicts", items, quick, lambda s: papers.tally(items, s.study or ()))


@cache
def detail(item: Item, quick: bool, drawable: bool) -> Panel:
    """A canvas has no placeholder, so it takes over only once there is something to draw."""
    figure = _LAB_FIGURES.get(item.id, papers.beside_paper)
    on_canvas = figure is cut_picture.picture

    def draw(scene: Scene) -> Figure:
        outcome = _notebook(scene).outcome(item, quick)
        if outcome and outcome.finding and (drawable or not on_canvas):
            return figure(_as_in_lab(scene, outcome.finding))
        return style.placeholder("")

    [chart] = _panel(item.id, item.title, [item], quick, draw).charts
    if on_canvas and drawable:
        chart = replace(chart, key=f"{chart.key}-canvas", renderer="sphere")
    return Panel((chart,))
