"""Every chart of every lab, drawn without a browser and checked by Plotly's own validator."""

import dataclasses
import importlib
import itertools

import plotly.graph_objects as go
import pytest

from dashboard.catalogue import LABS
from dashboard.figures.data import figure_as_csv
from dashboard.figures.numbers import objective_and_gap
from dashboard.live import wire
from dashboard.live.player import Player
from dashboard.live.scene import Panel
from dashboard.live.timeline import Timeline
from dashboard.views.plain import plain_view
from engine.core import registry
from engine.core.run import Run
from engine.formats.samples import samples

MODULES = [importlib.import_module(f"dashboard.views.{entry.path}") for entry in LABS]


def scene_of(run):
    return Player(Timeline(run), speed=1).scene()


def scenes(view, instance):
    """At the start, under way, and scrubbed back on a branch."""
    player = Player(Timeline(Run(instance, view.method, view.opening)), speed=1)
    yield player.scene()
    for step, then in ((30, Timeline.branch), (10, lambda _: None)):
        player.timeline.rewind(step)
        while player.timeline.run.steps < step and not player.timeline.run.done:
            player.timeline.advance(step)
        yield player.scene()
        then(player.timeline)


def check(chart, scene):
    figure = chart.draw(scene)
    assert wire.encode(figure)
    assert figure_as_csv(figure).startswith(("series,", "field,"))
    if chart.renderer == "plot":
        go.Figure(figure)
        named = [trace for trace in figure["data"] if trace.get("showlegend")]
        for a, b in itertools.combinations(named, 2):
            thin, thick = sorted(trace.get("line", {}).get("width", 2) for trace in (a, b))
            differ = look(a) != look(b) or thick >= 2 * thin
            assert differ, f"{chart.key}: only colour tells {a['name']} from {b['name']}"


def look(trace):
    marker, dash = trace.get("marker", {}), trace.get("line", {}).get("dash", "solid")
    shapes = marker.get("symbol", "circle"), marker.get("pattern", {}).get("shape")
    return trace["type"], trace.get("mode"), trace.get("fill"), dash, *shapes


@pytest.mark.parametrize(
    ("lab", "view"),
    [
        pytest.param(module.LAB, view, id=f"{module.LAB.key}-{view.method.name}")
        for module in MODULES
        for view in module.LAB.views
    ],
)
def test_the_live_charts_are_valid_figures(lab, view):
    panel = view.panel
    if panel.rows:
        assert {chart.key for chart in panel.charts} == set(" ".join(panel.rows).split())
    for scene in scenes(view, samples()[lab.sample].load()):
        assert all(isinstance(v, str) for v in (view.numbers or objective_and_gap)(scene).values())
        for chart in panel.charts:
            check(chart, scene)
    for chart in panel.charts:
        if chart.study:
            *_, (_, result) = itertools.islice(chart.study(scene), 50)
            check(chart, dataclasses.replace(scene, study=result))


@pytest.mark.parametrize("sample", ["hospital", "radio", "wishes", "bicycle"])
def test_the_plain_view_shows_the_best_solution_from_the_default_frame(sample):
    instance = samples()[sample].load()
    view = plain_view(instance.problem, registry.problem(instance.problem).method("annealing"))
    *_, scene = scenes(view, instance)
    run = Run(instance, view.method)
    run.advance(scene.step)
    scene = dataclasses.replace(scene, frame={"solution": run.stepper.solution()})
    for chart in view.panel.charts:
        check(chart, scene)
    if instance.problem == "maxcut":
        assert view.panel.charts[0].draw(scene)["caption"].endswith(f" {run.result().objective}")


@pytest.mark.parametrize(
    ("lab", "panel"),
    [
        pytest.param(module.LAB, panel, id=f"{module.LAB.key}-{name}")
        for module in MODULES
        for name, panel in vars(module).items()
        if isinstance(panel, Panel) and name[0] != "_" and name != "RESTARTS"  # it needs a target
    ],
)
def test_the_charts_of_the_tabs_are_valid_figures(lab, panel):
    *_, scene = scenes(lab.views[0], samples()[lab.sample].load())
    for chart in panel.charts:
        *_, (_, result) = itertools.islice(chart.study(scene), 30) if chart.study else [(1, None)]
        check(chart, dataclasses.replace(scene, study=result))
