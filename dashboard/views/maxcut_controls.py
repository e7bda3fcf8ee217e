"""The Max-Cut lab's own widgets, which steer its tabs and leave the run alone."""

import plotly.io
import streamlit as st

from dashboard.figures.cut_picture import in_three_dimensions
from dashboard.lab.controls import bound
from dashboard.lab.downloads import download_button
from dashboard.live.board import Board
from dashboard.views import maxcut as views
from engine.maxcut.instance import MaxCutInstance


def _sphere_as_html(board: Board) -> str:
    scene = board.snapshot.scene
    if scene is None:
        return "The run has not started yet."
    figure = in_three_dimensions(board.scene_for(board.setup.view.panel.charts[0], scene))
    return str(plotly.io.to_html(figure))


def choose_edge(board: Board) -> None:
    instance = board.configured_instance()
    assert isinstance(instance, MaxCutInstance)
    edges = max(1, len(instance.graph.weights))
    chosen = board.selection.get("edge", 0) % edges + 1
    choice = bound("maxcut edge", chosen, lambda new: board.select(edge=new - 1))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(f"Edge, from 1 to {edges:,}", 1, edges, width=200, **choice)
        download_button(
            "The sphere as a 3-D page",
            "sphere.html",
            lambda: _sphere_as_html(board),
            "One HTML file, which needs no server.",
        )


def choose_seconds(board: Board) -> None:
    seconds = board.selection.get("race_seconds", views.DEFAULT_RACE_SECONDS)
    choice = bound("maxcut race", seconds, lambda new: board.select(race_seconds=new))
    st.radio(
        "Seconds for each", views.RACE_SECONDS, format_func="{:g}".format, horizontal=True, **choice
    )
