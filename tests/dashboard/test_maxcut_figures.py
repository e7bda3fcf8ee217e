import dataclasses

import networkx as nx
import plotly.graph_objects as go
import pytest

import engine
from dashboard.figures import cut_picture, cut_population
from dashboard.live.player import Player
from dashboard.live.timeline import Timeline
from dashboard.views.maxcut import LAB, ONE_EDGE, RACE
from engine.core.run import Run
from engine.experiments.maxcut_studies import race
from engine.maxcut.memetic import Memetic
from tests.dashboard.test_views import check, scenes
from tests.maxcut.contract_cases import CASES


@pytest.mark.parametrize("case", ["fractional-signed", "qubo", "no-edges", "no-vertices"])
@pytest.mark.parametrize("view", LAB.views, ids=lambda view: view.method.name)
def test_awkward_instances_can_be_drawn(view, case):
    *_, scene, _ = scenes(view, CASES[case][0])
    assert view.numbers(scene)
    for chart in view.panel.charts + (ONE_EDGE.charts if "points" in scene.frame else ()):
        check(chart, scene)


def test_a_populations_progress_is_zoomed_to_the_cuts():
    graph = nx.gnm_random_graph(40, 120, seed=0)
    timeline = Timeline(Run(engine.read(graph), Memetic))
    while timeline.run.steps < 1000:
        timeline.advance(1000)
    scene = Player(timeline, 1).scene()
    low, high = cut_population.progress(scene)["layout"]["yaxis"]["range"]
    assert graph.size() / 2 < low < scene.readings["best"] < high < graph.size()


def test_the_exported_sphere_keeps_names_as_text_and_colours_by_the_plane():
    *_, scene = scenes(LAB.views[0], engine.read(nx.Graph([("<b>x</b>", "y")])))
    *_, above, below = go.Figure(cut_picture.in_three_dimensions(scene)).data
    assert {*above.text, *below.text} == {"&lt;b&gt;x&lt;/b&gt;", "y"}
    assert all(z > 0 for z in above.z)
    assert all(z <= 0 for z in below.z)


def test_in_a_race_every_curve_improves_and_none_passes_the_optimum():
    instance = engine.read("shops")
    *_, (_, result) = race(instance, 0.02, seed=0)
    assert list(result.curves) == ["random", "gw", "tabu", "annealing"]
    for curve in result.curves.values():
        assert curve[:, 1].tolist() == sorted(curve[:, 1], reverse=True)
        assert curve[-1, 1] >= -285
    scene = next(scenes(LAB.views[0], instance))
    check(RACE.charts[0], dataclasses.replace(scene, study=result))
