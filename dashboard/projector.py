"""Projector mode, on every page: larger type, and no sidebar."""

from pathlib import Path

import streamlit as st

KEY = "projector"  # in a link
_STYLES = Path(__file__).parent / "live" / "assets" / "projector.css"


def is_on() -> bool:
    return bool(st.session_state.get(KEY))


def _drop_from_address() -> None:
    st.query_params.pop(KEY, None)


def show_switch() -> None:
    """A link can turn the mode on. It then holds from page to page until it is switched off."""
    if st.query_params.get(KEY) == "1":
        st.session_state[KEY] = True
    # One container either way, so that the page below is not shifted and remounted.
    with st.container(key="projector-switch", width="content", gap=None):
        st.toggle("Projector", key=KEY, on_change=_drop_from_address)
        if is_on():
            st.html(_STYLES)
    if is_on() and KEY not in st.query_params:
        st.query_params[KEY] = "1"
