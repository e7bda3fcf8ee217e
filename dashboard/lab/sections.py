"""What a lab's tabs are made of."""

from collections.abc import Callable

import streamlit as st

from dashboard.lab.text import show_text
from dashboard.live.board import Board
from dashboard.live.component import extra_panel
from dashboard.live.scene import Panel

Section = Callable[[Board], object]


def text(name: str) -> Section:
    """A file of `dashboard/texts`. In its name, `{method}` stands for the method on show.

    A method that has no such file yet gets its own summary.
    """

    def show(board: Board) -> None:
        method = board.setup.view.method
        try:
            show_text(name.format(method=method.name))
        except FileNotFoundError:
            if "{method}" not in name:
                raise
            st.markdown(method.summary)

    return show


def charts(key: str, panel: Panel, height: int = 340) -> Section:
    return lambda board: extra_panel(board, key, panel, height)


def stacked(*parts: Section) -> Section:
    return lambda board: [part(board) for part in parts]
