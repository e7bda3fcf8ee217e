"""The lesson page's own two components: a scroll, and the picture of an exercise."""

from collections.abc import Callable
from functools import cache

import streamlit as st

from dashboard.live.routes import ASSETS, prefix


@cache
def _component() -> Callable[..., object]:
    source = (ASSETS / "lesson.js").read_text("utf-8")
    return st.components.v2.component("optiscope_lesson", js=source, isolate_styles=False)


def scroll_here(occasion: str, place: str = "lab") -> None:
    """Once for each occasion in a row at this place, however often the page is rerun."""
    with st.container(key=f"lesson-scroll-{place}", gap=None):
        _component()(key=f"scroll {place}", data={"place": place, "occasion": occasion})


def puzzle(key: str, on_answer: Callable[[object], None], **data: object) -> None:
    _component()(
        key=key,
        data={"prefix": prefix(), **data},
        on_answer_change=lambda: on_answer(st.session_state[key]["answer"]),
    )
