"""The landscape lab's own widgets, which steer its tabs and leave the run alone."""

import streamlit as st

from dashboard.lab.downloads import download_button
from dashboard.lab.sections import charts
from dashboard.live.board import Board
from dashboard.views import landscape as views
from engine.core.errors import InputError
from engine.formats.table import write_table
from engine.landscape.restarts import modest_target


def download_descents(board: Board) -> None:
    def descents() -> str:
        frame = board.ask(lambda run: run.stepper.frame())
        return write_table(("cost", "moves"), zip(frame["costs"], frame["moves"], strict=True))

    download_button("Download the descents", "descents.csv", descents, "A row for each so far.")


def restarts(board: Board) -> None:
    instance = board.setup.instance
    try:
        evidence = board.ask(lambda run: run.stepper.frame()["evidence"])
    except InputError:  # the main panel shows why there is no run
        return
    target = st.number_input(
        f"Target: an objective of at {'least' if instance.maximise else 'most'}",
        value=modest_target(evidence),
        step=1.0,
        format="%.10g",
        key=f"landscape target {instance.fingerprint}",
        width=260,
    )
    if target is not None:
        board.select(target=target)
        charts("restarts", views.RESTARTS)(board)
