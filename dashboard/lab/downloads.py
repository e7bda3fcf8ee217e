"""The solution and the run, as they stand at the step on show, and the instance."""

from collections.abc import Callable

import streamlit as st

from dashboard.lab.script import script
from dashboard.live.animation import animation
from dashboard.live.board import Board
from engine.core import registry
from engine.core.arrays import Ints
from engine.core.instance import Instance
from engine.formats import named_solutions
from engine.formats.export import export, export_name, file_stem
from engine.formats.solutions import solution_format


def download_button(label: str, filename: str, text: Callable[[], str], help: str) -> None:
    """The file is made on the click. Excel needs a byte-order mark to take a CSV file for UTF-8."""
    encoding = "utf-8-sig" if filename.endswith(".csv") else "utf-8"
    st.download_button(
        label,
        lambda: text().encode(encoding, "replace"),
        file_name=filename,
        help=help,
        icon=":material/download:",
        on_click="ignore",
    )


def download_run(board: Board, label: str) -> None:
    download_button(
        label,
        f"{file_stem(board.setup.instance.name)}-run.json",
        lambda: board.ask(lambda run: run.record()).to_json(),
        "Upload it to this lab to see the run again, mid-run changes included.",
    )


def show_downloads(board: Board) -> None:
    instance, problem = board.configured_instance(), board.setup.instance.problem
    stem = file_stem(instance.name)

    def solution(label: str, extension: str, write: Callable[[Instance, Ints], str]) -> None:
        def text() -> str:
            return write(*board.ask(lambda run: (run.stepper.instance, run.stepper.solution())))

        ending = f"-solution{extension}" if extension == ".csv" else extension
        download_button(label, stem + ending, text, "`optiscope evaluate` checks it.")

    with st.container(horizontal=True):
        format = solution_format(problem)
        solution("Download the solution", format.extension, format.write)
        if problem in named_solutions.HEADERS:
            solution("As a table of names", ".csv", named_solutions.write_named_solution)
        # A stepper that only surveys is no method that `replay` knows.
        if board.setup.view.method in registry.problem(problem).methods:
            download_run(board, "Download the run")
        download_button(
            "Animation",
            f"{stem}.html",
            lambda: animation(board),
            "The run so far as one HTML file for slides, which needs no server and no internet.",
        )
        download_button(
            "Python and command",
            f"repeat_{stem}.py",
            lambda: board.ask(lambda run: script(run, board.setup.reference)),
            "The lines that repeat the run up to the step on show.",
        )
        download_button(
            "Export the instance",
            export_name(instance),
            lambda: export(instance),
            "In its field's standard format.",
        )
