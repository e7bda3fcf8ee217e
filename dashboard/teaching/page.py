"""One lesson, a part at a time. What follows a prediction stays folded until it is made."""

import secrets

import streamlit as st

from dashboard.lab.controls import bound
from dashboard.teaching import asking
from dashboard.teaching.browser import scroll_here
from dashboard.teaching.exercise import show_exercise
from dashboard.teaching.lesson import Exercise, Explain, Lesson, Part, Predict, Prose, Quiz, Watch
from dashboard.teaching.progress import Progress, key_of
from dashboard.teaching.watching import show_watch

TEXT_WIDTH = 800
_SEEDS = 10_000


def new_seed(old: int = 0) -> int:
    return (old + 1 + secrets.randbelow(_SEEDS - 1)) % _SEEDS


def show_lesson(lesson: Lesson, progress: Progress) -> None:
    key, count = key_of(lesson), len(lesson.parts)
    part = lesson.parts[progress.part]

    def go_to(index: int) -> None:
        progress.part = index

    scroll_here(f"{key} {progress.part}", "top")
    st.segmented_control(
        "Part",
        range(count),
        format_func=lambda index: str(index + 1),
        required=True,
        label_visibility="collapsed",
        **bound(f"{key} part", progress.part, go_to),
    )
    st.header(f"{progress.part + 1}\\. {part.title}", anchor=False)
    unfolded = _show_part(part, progress, key)
    last = progress.part == count - 1
    if last and (summary := progress.summary(lesson)):
        with st.container(border=True, width=TEXT_WIDTH):
            st.markdown(f"**How you did**\n\n{summary}")
    with st.container(horizontal=True, width=TEXT_WIDTH, key="lesson-onward"):
        if progress.part:
            st.button("Back", on_click=go_to, args=(progress.part - 1,))
        if unfolded and not last:
            onward = f"Next: {lesson.parts[progress.part + 1].title}"
            st.button(onward, on_click=go_to, args=(progress.part + 1,), type="primary")
        if unfolded and any(isinstance(block, Quiz) for block in part.blocks):
            st.button(
                "New questions",
                help=f"These have the seed {progress.seed}, which the page's address holds.",
                on_click=lambda: setattr(progress, "seed", new_seed(progress.seed)),
                icon=":material/casino:",
            )


def _show_part(part: Part, progress: Progress, lesson_key: str) -> bool:
    """Whether all of it is unfolded."""
    awaiting: list[Predict] = []

    def settle_predictions() -> None:
        while awaiting:
            asking.show_outcome(awaiting.pop(0), progress)

    for block in part.blocks:
        key = f"{lesson_key} {block.line}"
        if isinstance(block, Watch):
            with st.container():
                show_watch(block, progress, key)
        elif isinstance(block, Prose | Predict | Explain | Quiz | Exercise):
            with st.container(width=TEXT_WIDTH, key=f"lesson-text-{block.line}"):
                if isinstance(block, Prose):
                    st.markdown(block.text, anchors=False)
                elif isinstance(block, Quiz):
                    asking.show_question(block, progress, key)
                elif isinstance(block, Exercise):
                    show_exercise(block, progress, key)
                elif isinstance(block, Predict):
                    if not asking.show_prediction(block, progress, key):
                        return False
                    awaiting.append(block)
                elif asking.show_explaining(block, progress, key):
                    settle_predictions()
                else:
                    return False
    if awaiting:  # no request for an explanation followed, so the outcome needs its own fold
        with st.expander("What happens", width=TEXT_WIDTH):
            settle_predictions()
    return True
