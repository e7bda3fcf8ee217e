"""Puts a live panel on a page. Reruns leave it alone; its frames come over the socket."""

from collections.abc import Callable
from functools import cache

import streamlit as st

from dashboard.live.board import MAIN_PANEL, Board
from dashboard.live.feed import controls_state
from dashboard.live.locks import SEED
from dashboard.live.routes import ASSETS, prefix
from dashboard.live.scene import Panel


@cache
def _component(script: str) -> Callable[..., object]:
    source = (ASSETS / f"{script}.js").read_text("utf-8")
    return st.components.v2.component(f"optiscope_{script}", js=source, isolate_styles=False)


def _mount(board: Board, key: str, **data: object) -> None:
    _component("mount")(
        key=f"live-{key}",
        data={"prefix": prefix(), "token": board.token, "panel": key, **data},
        on_outdated_change=lambda: None,
    )


def preload() -> None:
    """Loads the charts' scripts while the viewer reads a page that leads to a lab."""
    with st.container(key="preload"):
        _component("preload")(key="scripts", data={"prefix": prefix()})


def main_panel(board: Board) -> None:
    """The transport bar, the headline numbers and the view's charts."""
    locks = board.setup.locks
    seed = "hidden" if locks.hides(SEED) else "locked" if locks.holds(SEED) else "free"
    _mount(board, MAIN_PANEL, transport=True, controls=controls_state(board), seed=seed)


def share_button(query: str, at_step: bool) -> None:
    """Copies this page's address with `query`, and the main panel's step if asked."""
    _component("share")(key="share", data={"query": query, "at_step": at_step}, width="content")


def extra_panel(board: Board, key: str, panel: Panel, height: int = 340) -> None:
    """Further charts of the same run. Their studies go on only while they are on the page."""
    if board.panels.get(key) != panel:
        board.panels[key] = panel
        board.refresh()
    _mount(board, key, height=height)
