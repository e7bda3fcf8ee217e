"""The replicator lab's own widgets, which change what is drawn but not the run."""

import streamlit as st

from dashboard.figures.bifurcations import shows_exact
from dashboard.lab.controls import bound
from dashboard.live.board import Board
from engine.qap.replicator.equilibria import MAX_SIZE

_FIELD = "replicator permutation"


def drawing(board: Board) -> None:
    n = board.setup.instance.n
    st.toggle(
        "Exact branches",
        help=f"Solved for, with every bifurcation, up to n = {MAX_SIZE}. Off: the run's own path.",
        disabled=n > MAX_SIZE,
        **bound("exact", shows_exact(n, board.selection), lambda on: board.select(exact=on)),
    )
    both = bool(board.selection.get("both_arms"))
    st.toggle(
        "Both arms of each pitchfork",
        help="u and −u are the same state, since only X = u² matters.",
        **bound("both arms", both, lambda on: board.select(both_arms=on)),
    )


def _typed(board: Board) -> tuple[int, ...] | None:
    """The permutation in the text field: empty if the field is, None if it holds none."""
    words = st.session_state[_FIELD].replace(",", " ").split()
    numbers = {str(location + 1): location for location in range(board.setup.instance.n)}
    valid = not words or sorted(words) == sorted(numbers)
    return tuple(numbers[word] for word in words) if valid else None


def permutation_field(board: Board) -> None:
    instance = board.setup.instance

    def follow() -> None:
        if (p := _typed(board)) is not None:
            board.select(permutation=(instance.fingerprint, p or None))

    st.text_input(
        "Follow another permutation down",
        placeholder="Each facility's location, numbered from 1. Empty: the best permutation.",
        key=_FIELD,
        on_change=follow,
    )
    if _typed(board) is None:
        st.error(f"That is not a permutation. Use every number from 1 to {instance.n} once.")
