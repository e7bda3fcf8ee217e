"""A lab's live panel inside a lesson, with just the knobs that the step needs."""

from functools import partial

import streamlit as st

from dashboard.lab.controls import control
from dashboard.lab.lab import viewer_boards
from dashboard.lab.text import plain
from dashboard.live.board import Board
from dashboard.live.component import main_panel
from dashboard.teaching.browser import scroll_here
from dashboard.teaching.lesson import Watch
from dashboard.teaching.progress import Progress
from dashboard.teaching.setups import to_link
from engine.core.errors import InputError
from engine.core.parameters import find

_BOARD = "lessons"  # a viewer has one run in all the lessons
_OWNER = "lesson on the board"


def show_watch(block: Watch, progress: Progress, key: str) -> None:
    def begin() -> None:
        progress.watching = block.line
        st.session_state[_OWNER] = None
        st.session_state[f"{key} presses"] = st.session_state.get(f"{key} presses", 0) + 1

    if progress.watching != block.line:
        st.button(block.label, key, on_click=begin, type="primary", icon=":material/science:")
        return
    board = _board_for(block, key)
    with st.container(key="lesson-lab", gap="xsmall"):
        scroll_here(f"{key} {st.session_state[f'{key} presses']}")
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            for name in block.knobs:
                with st.container(width=300):
                    _knob(board, name, f"{key} {name}")
            st.button("Set up afresh", f"{key} again", on_click=begin, icon=":material/replay:")
            lab_link("Open in the full lab", to_link(block.lab, board.origin))
        main_panel(board)


def lab_link(label: str, link: str) -> None:
    st.link_button(
        label, link, icon=":material/open_in_new:", help="In a new tab, so you keep your place."
    )


def _board_for(block: Watch, key: str) -> Board:
    """A dropped connection frees the board, and the step is then set up anew."""
    boards = viewer_boards()
    if st.session_state.get(_OWNER) != key and _BOARD in boards:
        boards.pop(_BOARD).close()
    if _BOARD not in boards:
        boards[_BOARD], st.session_state[_OWNER] = Board(block.setup), key
    return boards[_BOARD]


def _knob(board: Board, name: str, key: str) -> None:
    setup = board.setup
    parameter = find(setup.view.method.declared(setup.instance), name)
    of_problem = parameter in setup.instance.parameters
    instance = setup.instance if of_problem else board.configured_instance()
    suffix = "" if parameter.live else " · restarts"
    control(parameter, instance, board.params, key, partial(_turn, board, name), suffix)


def _turn(board: Board, name: str, value: object) -> None:
    try:
        board.change({name: value})
    except InputError as error:
        st.toast(plain(str(error)))
