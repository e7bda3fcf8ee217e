"""The Max-Cut lab: a graph on a sphere, a plane through it, and a proof of how good the cut is."""

import plotly.io
import streamlit as st

from dashboard.figures.cut_picture import in_three_dimensions
from dashboard.lab.controls import bound
from dashboard.lab.page import lab_page
from dashboard.lab.text import show_text
from dashboard.live.board import Board
from dashboard.live.component import extra_panel
from dashboard.views import maxcut as views
from engine.maxcut.goemans_williamson import GoemansWilliamson
from engine.maxcut.instance import MaxCutInstance
from engine.maxcut.memetic import PopulationSearch


def _sphere_as_html(board: Board) -> str:
    scene = board.snapshot.scene
    if scene is None:
        return "The run has not started yet."
    figure = in_three_dimensions(board.scene_for(board.setup.view.panel.charts[0], scene))
    return str(plotly.io.to_html(figure))


def guide(board: Board) -> None:
    if issubclass(board.setup.view.method, PopulationSearch):
        show_text("maxcut-memetic")
        return
    if not issubclass(board.setup.view.method, GoemansWilliamson):
        show_text("maxcut-searches")
        return
    show_text("maxcut-sphere")
    instance = board.configured_instance()
    assert isinstance(instance, MaxCutInstance)
    edges = max(1, len(instance.graph.weights))
    chosen = board.selection.get("edge", 0) % edges + 1
    choice = bound("maxcut edge", chosen, lambda new: board.select(edge=new - 1))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(f"Edge, from 1 to {edges:,}", 1, edges, width=200, **choice)
        st.download_button(
            "The sphere as a 3-D page",
            lambda: _sphere_as_html(board),
            "sphere.html",
            "text/html",
            on_click="ignore",
        )
    extra_panel(board, "edge", views.ONE_EDGE, height=300)
    show_text("maxcut-guarantee")


def race(board: Board) -> None:
    show_text("maxcut-race")
    seconds = board.selection.get("race_seconds", views.DEFAULT_RACE_SECONDS)
    choice = bound("maxcut race", seconds, lambda new: board.select(race_seconds=new))
    st.radio(
        "Seconds for each", views.RACE_SECONDS, format_func="{:g}".format, horizontal=True, **choice
    )
    extra_panel(board, "race", views.RACE, height=420)


lab_page(views.LAB, {"What you see": guide, "Race": race})
