"""The replicator lab."""

from dataclasses import replace

import numpy as np

from dashboard.figures import bifurcations, replicator_studies
from dashboard.lab.lab import Lab
from dashboard.live.scene import STORY_SECONDS, Chart, Panel, Scene, Study, View
from engine.core.parameters import find
from engine.experiments import replicator_studies as studies
from engine.qap.replicator.annealing import Replicator
from engine.qap.replicator.equilibria import MAX_SIZE
from engine.qap.replicator.schedule import SMALL

_UNUSED = {"entropy": ("increment",), "linear": ("entropy_step",)}


def _model(scene: Scene) -> tuple[str, float]:
    return scene.params["scale"], scene.params["alpha1"]


def _is_exact(scene: Scene) -> bool:
    return bifurcations.shows_exact(scene.instance.n, scene.selection)


def _branch(scene: Scene) -> Study:
    if _is_exact(scene):
        yield from studies.annealed_branch(scene.instance, *_model(scene))


def _plane(scene: Scene) -> Study:
    top = find(Replicator.parameters, "alpha1").slider_span(scene.instance, scene.params)[1]
    return studies.plane(scene.instance, scene.params["scale"], top)


def _rivalry(scene: Scene) -> Study:
    p = replicator_studies.chosen_permutation(scene)
    if scene.instance.n <= MAX_SIZE:
        yield from studies.rivalry(
            scene.instance, *_model(scene), None if p is None else np.array(p)
        )


def _census(scene: Scene) -> Study:
    if scene.instance.n <= SMALL:
        yield from studies.every_permutation(scene.instance, *_model(scene))


_DIAGRAM = Chart(
    "main",
    "Bifurcation diagram: click a branch to see its state",
    bifurcations.diagram,
    "Every cell's u against α₀, coloured by facility. Hover over a marker to see what happens.",
    study=_branch,
    study_inputs=lambda scene: (*_model(scene), _is_exact(scene)),
    on_click=bifurcations.choose_point,
)
ANNEAL = View(
    Replicator,
    Panel(
        (
            _DIAGRAM,
            Chart("matrix", "The state u", bifurcations.matrix, "Outlined: the decoded cells."),
            replace(
                _DIAGRAM,
                key="curves",
                title="Entropy S and potential V",
                draw=bifurcations.entropy_and_potential,
                help="Thick: the run. Thin: the exact branch. Dotted: an earlier run.",
                on_click=None,
            ),
            Chart(
                "map",
                "What is stable where (Figure 1): click to move the run",
                replicator_studies.stability_diagram,
                "Colours and solid lines are exact. Hover over a letter to see what it stands for.",
                study=_plane,
                study_inputs=lambda scene: scene.params["scale"],
                on_click=replicator_studies.move_run,
            ),
        ),
        rows=("main matrix curves", "main map map"),
        widths=(2.1, 1, 1.1),
        heights=(1, 1.15),
    ),
    # The entropy falls from log n to 0; the first stretch, before it moves, adds a little.
    pace=lambda instance, params: (
        params["settle"] * np.log(instance.n + 1) / params["entropy_step"] / STORY_SECONDS
    ),
    numbers=bifurcations.numbers,
    hidden=lambda params: _UNUSED.get(params["schedule"], ("increment", "entropy_step")),
)
LAB = Lab(key="replicator", problems=("qap",), sample="near-miss", views=(ANNEAL,))

_POTENTIALS = Chart(
    "figure4",
    "Figure 4: V along the two branches",
    replicator_studies.potentials,
    study=_rivalry,
    study_inputs=lambda scene: (*_model(scene), replicator_studies.chosen_permutation(scene)),
)
RIVALS = Panel(
    (
        _POTENTIALS,
        replace(
            _POTENTIALS,
            key="down",
            title="The branch followed down, from right to left",
            draw=replicator_studies.descending_diagram,
        ),
        Chart(
            "census",
            "Every permutation's threshold: click one to follow it down",
            replicator_studies.thresholds,
            study=_census,
            study_inputs=_model,
            on_click=replicator_studies.choose_permutation,
        ),
    ),
    rows=("figure4 down", "census census"),
    heights=(1.4, 1),
)
PITCHFORKS = Panel(
    (
        replace(
            _POTENTIALS,
            key="figure2",
            title="Figure 2: the four pitchforks, and how often this instance meets each",
            draw=replicator_studies.pitchforks,
        ),
    )
)
