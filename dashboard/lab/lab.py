"""A lab's declaration, and one viewer's state in it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dashboard.lab.text import plain
from dashboard.live.board import Board, Setup
from dashboard.live.idle import IDLE
from dashboard.live.scene import View
from dashboard.live.timeline import without
from engine.core.errors import InputError, unknown
from engine.core.instance import Instance
from engine.core.parameters import Params
from engine.formats.samples import samples
from engine.formats.source import AmbiguousInput

MAX_OWN_INSTANCES = 5
_MOST_NOTES = 5


@dataclass(frozen=True, kw_only=True)
class Lab:
    key: str  # the page's path
    problems: tuple[str, ...]  # whose instances it takes; the first is preferred for a file
    sample: str  # loaded on opening
    views: tuple[View, ...]  # the first is shown on opening
    # Raises InputError for an instance that the lab cannot show, before it replaces the last.
    check: Callable[[Instance], object] = lambda _: None

    def view(self, method: str) -> View:
        for view in self.views:
            if view.method.name == method:
                return view
        raise unknown("method", method, (view.method.name for view in self.views))


@dataclass(frozen=True)
class OwnFile:
    """A file of the viewer's, with their answers so far about how to read it."""

    data: bytes
    name: str
    answers: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Visit:
    """What outlives a dropped connection, which frees the run itself."""

    setup: Setup | None = None
    opened: Setup | None = None  # by the latest link or run file
    notes: list[str] = field(default_factory=list)  # on what of it was ignored, until dismissed
    own: dict[str, Instance] = field(default_factory=dict)  # uploaded, pasted or generated
    errors: list[str] = field(default_factory=list)  # to show on the next rerun
    question: tuple[OwnFile, AmbiguousInput] | None = None  # waiting for an answer

    def begin(self, setup: Setup) -> Setup:
        """Take up a setup that has just been read; the errors in reading it become the notes."""
        self.opened, self.notes, self.errors = setup, self.errors, []
        return setup

    def afresh(self, view: View, given: Params) -> dict[str, Any]:
        """A setup's fields for starting over with `given`, but for what the link has locked."""
        link = self.opened
        if link is None:
            return {"view": view, "given": given, "changes": ()}
        free = {name for _, new in link.changes for name in new if not link.locks.holds(name)}
        shared = {
            p.name: link.given[p.name] for p in link.instance.parameters if p.name in link.given
        }
        fixed = link.given if view is link.view else {**view.opening, **shared}
        return {
            "view": view,
            "given": {name: value for name, value in given.items() if not link.locks.holds(name)}
            | {name: value for name, value in fixed.items() if link.locks.holds(name)},
            "changes": without(link.changes, free) if view is link.view else (),
        }

    def keep(self, reference: str, instance: Instance) -> None:
        self.own.pop(reference, None)
        self.own = dict([*self.own.items(), (reference, instance)][-MAX_OWN_INSTANCES:])

    @contextmanager
    def reporting(self, prefix: str = "") -> Iterator[None]:
        """Bad input becomes a message, and everything stays as it was."""
        try:
            yield
        except InputError as error:
            self.errors.append(f"{prefix}{error}")

    def show_errors(self) -> None:
        if self.notes:
            more = len(self.notes) - _MOST_NOTES
            lines = [*map(plain, self.notes[:_MOST_NOTES]), f"And {more} more." * (more > 0)]
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning("  \n".join(lines), icon=":material/link_off:")
                st.button("Dismiss", on_click=self.notes.clear)
        for error in self.errors:
            st.error(plain(error))
        self.errors.clear()


def visit_to(lab: Lab) -> Visit:
    visit: Visit = st.session_state.setdefault(f"visit to {lab.key}", Visit())
    return visit


def _close_all(boards: dict[str, Board]) -> None:
    for board in boards.copy().values():  # the viewer's script may still be adding one
        board.close()


@st.cache_resource(scope="session", on_release=_close_all, show_spinner=False)
def viewer_boards() -> dict[str, Board]:
    """By lab. They are closed when the viewer leaves."""
    return {}


def board_for_studies(key: str) -> Board:
    """A board whose studies need no instance."""
    boards = viewer_boards()
    if key not in boards:
        boards[key] = Board(Setup(instance=samples()["c5"].load(), reference="c5", view=IDLE))
    return boards[key]
