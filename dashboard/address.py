"""Tells a link that the viewer has just followed from an address that the page wrote itself.

The browser sends its address with every rerun, and may be a few changes behind. So every address
since the viewer came to the page counts as known, and of an earlier stay, the last.
"""

from collections.abc import Mapping

import streamlit as st

from dashboard import projector

_REMEMBERED = 100


def arrive(page: str) -> None:
    if st.session_state.get("page on show") != page:
        st.session_state["page on show"] = page
        del _known()[:-1]


def is_new(query: Mapping[str, str]) -> bool:
    return _signature(query) not in (_signature({}), *_known())


def remember(query: Mapping[str, str]) -> None:
    known, signature = _known(), _signature(query)
    known[:] = [*(other for other in known if other != signature), signature][-_REMEMBERED:]


def _known() -> list[int]:
    key = f"addresses of {st.session_state.get('page on show')}"
    known: list[int] = st.session_state.setdefault(key, [])
    return known


def _signature(query: Mapping[str, str]) -> int:
    return hash(frozenset(item for item in query.items() if item[0] != projector.KEY))
