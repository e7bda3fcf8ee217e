import dataclasses

import numpy as np
import plotly.graph_objects as go
import pytest

import engine
from dashboard.figures import bifurcations, replicator_studies
from dashboard.live import wire
from dashboard.live.player import Player
from dashboard.live.timeline import Timeline
from dashboard.views import replicator as views
from engine.core.blas import one_blas_thread
from engine.core.run import Run
from engine.qap.generators import grid, uniform
from engine.qap.instance import QapInstance
from engine.qap.replicator.annealing import Replicator

CHARTS = {
    chart.key: chart
    for panel in (views.ANNEAL.panel, views.RIVALS, views.PITCHFORKS)
    for chart in panel.charts
}


def scene_at(instance, steps, params=None, **selection):
    timeline = Timeline(Run(instance, Replicator, params))
    while timeline.run.steps < steps and not timeline.run.done:
        timeline.advance(steps)
    return dataclasses.replace(Player(timeline, speed=1).scene(), selection=selection)


def studied(key, scene):
    with one_blas_thread():
        results = [None, *(result for _, result in CHARTS[key].study(scene))]
    return dataclasses.replace(scene, study=results[-1])


def traces(figure):
    return {trace.get("name"): trace for trace in figure["data"]}


def annotations(figure):
    return " ".join(note["text"] for note in figure["layout"]["annotations"])


@pytest.mark.parametrize(
    ("instance", "params"),
    [
        (QapInstance(a=[[3]], b=[[4]]), {}),
        (QapInstance(a=np.zeros((3, 3)), b=np.zeros((3, 3))), {}),
        (QapInstance(a=[[0, 1], [1, 0]], b=[[0, -1], [-1, 0]]), {"alpha1": 3}),
        (uniform(0, 4), {"scale": "auto", "alpha1": 30}),
        (grid(0, 9, 0.6), {"polish": True}),
    ],
    ids=["single", "all-zero", "unbounded", "heavy", "grid"],
)
def test_every_chart_copes_with_an_awkward_instance(instance, params):
    scene = scene_at(instance, 500, params, exact=True, both_arms=True)
    results = {}
    for key, chart in CHARTS.items():
        if chart.study and chart.study not in results:
            results[chart.study] = studied(key, scene).study
        figure = chart.draw(dataclasses.replace(scene, study=results.get(chart.study)))
        assert wire.encode(figure)
        go.Figure(figure)


def test_the_diagram_grows_with_the_run_and_explains_its_events():
    instance = dataclasses.replace(engine.read("sudden-jump"), facilities=("<b>x</b>",) * 5)
    early, late = (studied("main", scene_at(instance, steps)) for steps in (30_000, 10**6))
    drawn = traces(bifurcations.diagram(early))
    assert np.nanmax(drawn["&lt;b&gt;x&lt;/b&gt;"]["x"]) <= early.frame["alpha0"] + 1e-6
    drawn = traces(bifurcations.diagram(late))
    assert sum(len(drawn[name]["x"]) for name in ("cell dies", "returns", "jump")) == 23
    assert "&lt;b&gt;x&lt;/b&gt; at" in drawn["jump"]["hovertext"][0]
    assert "subcritical" in drawn["jump"]["hovertext"][0]


def test_a_click_on_a_branch_shows_its_state_until_the_run_moves():
    instance = engine.read("near-miss")
    scene = studied("main", scene_at(instance, 10**6))
    segment = scene.study.stable[10]
    u = np.sqrt(segment.x[2])
    action = bifurcations.choose_point(scene, {"x": segment.alpha0[2], "y": -u.max()})
    there = scene_at(instance, action.step, **action.selection)
    assert there.frame["alpha0"] == pytest.approx(segment.alpha0[2], abs=2e-3)
    np.testing.assert_allclose(bifurcations.matrix(there)["data"][0]["z"].ravel(), u, atol=1e-6)
    later = dataclasses.replace(scene, selection=action.selection)
    np.testing.assert_array_equal(bifurcations.matrix(later)["data"][0]["z"], scene.frame["u"])


def test_the_stability_diagram_names_all_eight_regions():
    figure = replicator_studies.stability_diagram(
        studied("map", scene_at(engine.read("near-miss"), 0))
    )
    labels = [
        note["text"].removeprefix("<b>").lstrip("◂") for note in figure["layout"]["annotations"]
    ]
    assert sorted(label[0] for label in labels) == list("abcdefgh")


def test_a_large_instance_is_thinned_and_says_so():
    scene = studied("main", scene_at(uniform(0, 160), 3, exact=True))
    figure = bifurcations.diagram(scene)
    assert np.isnan(figure["data"][1]["y"]).sum() == 150
    assert "1 of the 160 facilities" in annotations(figure)
    assert "n = 16" in annotations(figure)
    assert "n = 16" in annotations(replicator_studies.potentials(studied("figure4", scene)))
    assert "n = 7" in annotations(replicator_studies.thresholds(scene))
