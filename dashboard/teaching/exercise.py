"""Beat the algorithm: the browser draws and edits an answer, and the engine scores it."""

from contextlib import suppress
from dataclasses import asdict

import streamlit as st

from dashboard.figures.numbers import number
from dashboard.lab.text import plain
from dashboard.teaching import browser
from dashboard.teaching.lesson import Exercise
from dashboard.teaching.progress import Hand, Progress
from dashboard.teaching.setups import to_link
from dashboard.teaching.watching import lab_link
from engine.core.errors import InputError
from engine.experiments.teaching.puzzles import Answer


@st.fragment
def show_exercise(block: Exercise, progress: Progress, key: str) -> None:
    contest, puzzle = block.contest, block.contest.puzzle
    try:
        with st.spinner("The algorithm is having its turn."):
            rival, optimum = contest.rival, contest.optimum
    except InputError as error:
        st.error(plain(f"The exercise on line {block.line}: {error}"))
        return
    hand = progress.hands.setdefault(block.line, Hand(puzzle.start()))

    def take(sent: object) -> None:
        with suppress(InputError):  # no picture of ours sends it, and the last answer stands
            hand.answer = contest.accept(sent)

    def begin_with(answer: Answer, giving_up: bool = False) -> None:
        hand.answer, hand.resets = answer, hand.resets + 1
        hand.given_up |= giving_up

    standing = contest.standing(hand.answer)
    if standing.won and not (hand.won or hand.given_up):
        hand.won = True
        st.rerun()  # the summary is outside this fragment
    shown = hand.given_up and hand.answer == optimum
    with st.container(border=True):
        browser.puzzle(
            f"{key} {hand.resets}",
            take,
            problem=puzzle.instance.problem,
            picture=asdict(puzzle.picture()),
            answer=hand.answer,
            scores=[
                (
                    f"Your {puzzle.score_name}",
                    "–" if standing.score is None else number(standing.score),
                ),
                (contest.rival_name, number(puzzle.score(rival))),
                ("Proven optimum", number(puzzle.score(optimum))),
            ],
            words="This is an optimum." if shown else standing.words,
            remark=puzzle.remark(hand.answer),
            standing="won" if standing.won else "invalid" if standing.score is None else "behind",
        )
        with st.container(horizontal=True, gap="xsmall"):
            st.button("Start again", f"{key} again", on_click=begin_with, args=(puzzle.start(),))
            st.button("Take its answer", f"{key} rival", on_click=begin_with, args=(rival,))
            st.button("Show an optimum", f"{key} best", on_click=begin_with, args=(optimum, True))
            lab_link("Watch it", to_link(block.lab, block.setup))
