"""What a student is asked: to predict, to explain, and to work out a number."""

import streamlit as st

from dashboard.lab.text import plain
from dashboard.teaching.lesson import Explain, Predict, Quiz
from dashboard.teaching.progress import Progress
from engine.core.errors import InputError
from engine.experiments.teaching import questions

_RIGHT, _WRONG = ":material/check_circle:", ":material/cancel:"


def show_prediction(block: Predict, progress: Progress, key: str) -> bool:
    """Whether it has been made."""
    made = progress.predictions.get(block.line)

    def commit() -> None:
        if (choice := st.session_state[f"{key} None"]) is None:
            st.toast("Choose an option first. A wrong guess costs nothing.")
        else:
            progress.predictions.setdefault(block.line, choice)

    with st.form(f"{key} form"):
        st.markdown(f":material/psychology_alt: **Predict.** {block.ask}")
        st.radio(
            "Your prediction",
            range(len(block.options)),
            index=made,
            format_func=block.options.__getitem__,
            key=f"{key} {made}",
            disabled=made is not None,
            label_visibility="collapsed",
        )
        st.form_submit_button(
            "Commit to it", on_click=commit, type="primary", disabled=made is not None
        )
    return made is not None


def show_outcome(block: Predict, progress: Progress) -> None:
    made, truth = progress.predictions[block.line], block.options[block.answer]
    if made == block.answer:
        st.success(f"**As you predicted.** {truth}", icon=_RIGHT)
    else:
        words = f"**You predicted:** {block.options[made]}\n\n**What happens:** {truth}"
        st.info(words, icon=":material/lightbulb:")


def show_explaining(block: Explain, progress: Progress, key: str) -> bool:
    """Whether the student has asked for the lesson's explanation."""
    heading = f":material/edit_note: **Explain.** {block.ask}"
    if block.line in progress.explanations:
        with st.container(border=True):
            st.markdown(heading)
            if own := progress.explanations[block.line]:
                st.markdown(f"You wrote: *{plain(own)}*")
        return True

    def commit() -> None:
        progress.explanations[block.line] = st.session_state[key].strip()

    with st.container(border=True):
        st.markdown(heading)
        st.text_area(
            "In a sentence of your own, or to a neighbour. Only you see this.",
            key=key,
            height=70,
            persist_state="session",
        )
        st.button("Show the explanation", f"{key} show", on_click=commit, type="primary")
    return False


def show_question(block: Quiz, progress: Progress, key: str) -> None:
    question = questions.draw(block.kind, progress.seed, block.place)
    attempt, key = progress.attempt(block), f"{key} {progress.seed}"
    over = attempt.right or attempt.given_up

    def mark() -> None:
        attempt.typed, attempt.complaint = st.session_state[key], ""
        try:
            attempt.right = question.is_right(attempt.typed) and not attempt.given_up
            attempt.tries += 1
        except InputError as error:
            attempt.complaint = str(error)

    st.session_state.setdefault(key, attempt.typed)
    with st.form(f"{key} form"):
        st.markdown(f":material/calculate: **Work it out.** {question.text}")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input("Your answer", key=key, width=180, disabled=over, autocomplete="off")
            st.form_submit_button("Check", on_click=mark, type="primary", disabled=over)
            st.form_submit_button(
                "Show the working",
                on_click=lambda: setattr(attempt, "given_up", True),
                disabled=over,
            )
        if attempt.right:
            st.success(f"**Right.** {question.working}", icon=_RIGHT)
        elif attempt.given_up:
            st.info(f"**The working.** {question.working}", icon=":material/lightbulb:")
        elif attempt.complaint:
            st.warning(plain(attempt.complaint), icon=":material/edit:")
        elif attempt.tries:
            st.warning(f"**Not {plain(attempt.typed)}.** Try again.", icon=_WRONG)
