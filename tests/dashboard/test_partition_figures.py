"""The partition lab's charts on graphs unlike its opening sample."""

import csv
import dataclasses

import numpy as np
import plotly.graph_objects as go
import pytest

import engine
from dashboard.figures import partition, partition_search
from dashboard.figures.data import figure_as_csv
from dashboard.live.player import Player
from dashboard.live.timeline import Timeline
from dashboard.views.partition import CURVES, LAB
from engine.core.run import Run
from engine.partition.exact import Exact
from engine.partition.generators import banded, parallel
from engine.partition.kernighan import Kernighan
from tests.partition.contract_cases import CASES


def scene_after(steps, instance, method, params=None):
    run = Run(instance, method, params)
    run.advance(steps)
    return Player(Timeline(run), speed=1).scene()


@pytest.mark.parametrize("view", LAB.views, ids=lambda view: view.method.name)
def test_degenerate_and_large_graphs_are_drawn(view):
    for instance, params in [CASES["single"], CASES["stations"], (banded(0, 1500, band=4), {})]:
        for steps in (0, 130):
            scene = scene_after(steps, instance, view.method, params | dict(view.opening))
            assert view.pace(scene.instance, scene.params) > 0
            for chart in view.panel.charts:
                go.Figure(chart.draw(scene))


@pytest.mark.parametrize("case", ["random", "single"])
@pytest.mark.parametrize("chart", CURVES.charts, ids=lambda chart: chart.key)
def test_the_curves_are_valid_figures(chart, case):
    scene = scene_after(0, CASES[case][0], Kernighan)
    *_, (_, result) = chart.study(scene)
    assert go.Figure(chart.draw(dataclasses.replace(scene, study=result))).data


def test_the_table_outlines_each_columns_least_entry():
    scene = scene_after(8, engine.read("eight-steps"), Kernighan)
    cells = partition_search.table(scene)["data"][0]["z"]
    least = np.nanmin(cells, axis=0)
    assert cells[scene.frame["chosen"] - 1, np.arange(8)].tolist() == least.tolist()
    assert least[-1] == 13


def saved_cells(figure, series):
    rows = csv.DictReader(figure_as_csv(figure).splitlines())
    cells = (row for row in rows if row["series"].startswith(series) and row["value"])
    return {(float(cell["x"]), float(cell["y"])): float(cell["value"]) for cell in cells}


def test_the_saved_table_counts_vertices_as_its_axes_do():
    scene = scene_after(8, engine.read("eight-steps"), Kernighan)
    cells = saved_cells(partition_search.table(scene), "1.")
    assert (min(cells), cells[8, scene.frame["chosen"][-1]]) == ((1, 1), 13)


def test_a_saved_coarse_lattice_places_each_cell_at_its_middle():
    scene = scene_after(10**6, parallel(1, 302), Exact)
    cells = saved_cells(partition_search.lattice(scene), "2.")
    assert scene.frame["cell"] == 2
    assert sorted({x for x, _ in cells})[:3] == [0.5, 2.5, 4.5]


def test_two_chains_have_one_cell_for_each_cut():
    scene = scene_after(10**6, parallel(1, 30, cross=4), Exact)
    grid = scene.frame["grid"]
    assert np.isfinite(grid).sum() == scene.readings["cuts"]
    assert grid[-1, -1] == scene.readings["best"]


def test_a_large_graph_is_shown_as_its_blocks():
    scene = scene_after(10**6, banded(0, 200), Kernighan)
    dots = partition.graph(scene)["data"][0]
    assert len(dots["x"]) == scene.readings["blocks"]
    assert dots["customdata"].sum(0)[1:].tolist() == [200, scene.readings["best"]]
