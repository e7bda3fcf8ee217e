"""The lessons: a list of them, or the one that the address names."""

from urllib.parse import quote

import streamlit as st

from dashboard import address, projector
from dashboard.lab.lab import board_for_studies
from dashboard.lab.text import plain
from dashboard.live.component import extra_panel
from dashboard.live.routes import ASSETS
from dashboard.teaching import checking, shelf
from dashboard.teaching.lesson import Lesson
from dashboard.teaching.page import TEXT_WIDTH, new_seed, show_lesson
from dashboard.teaching.progress import Progress, progress_in
from dashboard.teaching.reading import read_lesson
from engine.core.errors import InputError, shorten
from engine.core.stepper import check_seed

_OPEN, _UPLOAD, _ERRORS = "open lesson", "uploaded lesson", "lesson errors"
errors: list[str] = st.session_state.setdefault(_ERRORS, [])


def load(name: str) -> Lesson:
    if name == shelf.OWN and _UPLOAD in st.session_state:
        lesson: Lesson = st.session_state[_UPLOAD]
        return lesson
    return shelf.load(name)


def choose(name: str | None) -> None:
    st.session_state[_OPEN] = name


def upload() -> None:
    if (file := st.session_state["lesson file"]) is not None:
        try:
            st.session_state[_UPLOAD] = read_lesson(file.getvalue(), shorten(file.name))
            choose(shelf.OWN)
        except InputError as error:
            errors.append(str(error))


def follow_link(query: dict[str, str], lesson: Lesson, progress: Progress) -> None:
    ignored, parts = "Part of the link was ignored.", len(lesson.parts)
    try:
        progress.seed = check_seed(shorten(query.get("seed", str(progress.seed))))
    except InputError as error:
        errors.append(f"{ignored} {error}")
    if (part := query.get("part", str(progress.part + 1))) in map(str, range(1, parts + 1)):
        progress.part = int(part) - 1
    else:
        errors.append(f"{ignored} The lesson has parts 1 to {parts}, not {shorten(part)!r}.")


def show_address(query: dict[str, str]) -> None:
    query = query | ({projector.KEY: "1"} if projector.is_on() else {})
    address.remember(query)
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)


def show_list() -> None:
    st.title("Lessons", anchor=False)
    st.markdown(
        "In each you predict, watch and explain, answer a few questions, and then try to beat the"
        " algorithm by hand. Allow 15 to 20 minutes. You need vectors, matrices and a calculator."
    )
    with st.container(horizontal=True):
        for name in [*([shelf.OWN] if _UPLOAD in st.session_state else []), *shelf.files()]:
            with st.container(border=True, width=420, height="stretch"):
                try:
                    lesson = load(name)
                except InputError as error:
                    st.error(plain(str(error)))
                    continue
                title, icon = f"**{plain(lesson.title)}**", ":material/school:"
                st.button(title, f"open {name}", on_click=choose, args=(name,), icon=icon)
                st.markdown(lesson.summary)


def show_for_teachers(name: str | None, lesson: Lesson | None) -> None:
    st.markdown(
        "A lesson is one Markdown file. Change a copy and upload it here, where only you see it."
        " For a class, put it in `lessons/` inside the folder given to `optiscope --data`."
    )
    st.file_uploader("Open your own lesson", key="lesson file", on_change=upload, max_upload_size=1)
    if name is None or lesson is None:
        return
    file_name = f"{quote(name.removeprefix('library:'))}.md"
    st.download_button(
        "Download this lesson",
        lesson.source,
        file_name,
        "text/markdown",
        icon=":material/download:",
        on_click="ignore",
    )
    if st.toggle("Check its claims", help="Runs everything that the lesson says will be seen."):
        board = board_for_studies("claims")
        board.select(lesson=lesson)
        extra_panel(board, "claims", checking.PANEL)


def show_page() -> None:
    st.html(ASSETS / "lesson.css")
    # Always one container, so that a message does not shift the live panel and remount it.
    heading = st.container(gap="xsmall")
    query = st.query_params.to_dict()
    linked = address.is_new(query)
    if linked:
        choose(query.get("lesson"))
    name, lesson = st.session_state.get(_OPEN), None
    try:
        with heading, st.spinner("Reading the lesson"):
            lesson = None if name is None else load(name)
    except InputError as error:
        errors.append(str(error))
        choose(None)
    with st.container():
        if name is None or lesson is None:
            show_address({})
            show_list()
        else:
            progress = progress_in(lesson, new_seed())
            if linked:
                follow_link(query, lesson, progress)
            show_address(
                {"lesson": name, "seed": str(progress.seed), "part": str(progress.part + 1)}
            )
            with heading, st.container(horizontal=True, vertical_alignment="center"):
                st.button("All lessons", on_click=choose, args=(None,), icon=":material/list:")
                st.title(plain(lesson.title), anchor=False, width="content")
            show_lesson(lesson, progress)
    with st.expander("For teachers", width=TEXT_WIDTH, key="for teachers"):
        show_for_teachers(name, lesson)
    while errors:
        heading.error(plain(errors.pop(0)))


show_page()
