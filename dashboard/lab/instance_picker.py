"""The sidebar's first part: choose, upload, paste or generate an instance."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.lab import references, url
from dashboard.lab.controls import bound, control
from dashboard.lab.lab import Lab, OwnFile, Visit
from dashboard.lab.text import plain
from dashboard.live.board import Board
from dashboard.live.locks import INSTANCE
from dashboard.network import HOST_ONLY, viewer_is_host
from engine.core import registry
from engine.core.errors import shorten
from engine.core.instance import Instance
from engine.core.known import best_known
from engine.core.parameters import resolve
from engine.core.record import Record
from engine.formats.detect import formats
from engine.formats.public import catalogue
from engine.formats.samples import samples
from engine.formats.source import AmbiguousInput

_MOST_CHOICES = 20


class InstancePicker:
    def __init__(self, lab: Lab, visit: Visit, board: Board) -> None:
        self.lab, self.visit, self.board = lab, visit, board

    def show(self) -> None:
        lab, setup = self.lab, self.board.setup
        if setup.locks.hides(INSTANCE):
            return
        labels = {setup.reference: setup.instance.name} | references.offered(lab, self.visit)
        labels = dict(sorted(labels.items(), key=lambda item: item[0].startswith("library:")))
        choice = bound(f"{lab.key} instance", setup.reference, self._choose)
        locked = setup.locks.holds(INSTANCE)
        st.selectbox("Instance", labels, format_func=labels.__getitem__, disabled=locked, **choice)
        if not locked:
            self._show_sources()
        self._show_assumptions()

    def _show_sources(self) -> None:
        lab = self.lab
        titles = dict.fromkeys(f.title for problem in lab.problems for f in formats(problem))
        st.file_uploader(
            "Or bring your own",
            help=f"Recognised by content: {', '.join(titles)}. A run file opens its run.",
            key=f"{lab.key} upload",
            on_change=self._upload,
        )
        with st.container(horizontal=True, gap="xsmall"):
            with st.popover("Paste"):
                st.text_area("The file's text", key=f"{lab.key} pasted", height=200, width=420)
                st.button("Load", on_click=self._paste, type="primary")
            with st.popover("Generate"), st.container(width=320):
                self._generator_form()
            with st.popover("Fetch"), st.container(width=320):
                self._fetch_form()

    def _use(self, reference: str, instance: Instance) -> None:
        """Parameters return to their defaults, which follow from the instance."""
        setup = self.board.setup
        setup.locks.check(INSTANCE)
        self.lab.check(instance)
        fields = self.visit.afresh(setup.view, setup.view.opening)
        self.board.restart(ghost=False, instance=instance, reference=reference, **fields)

    def _choose(self, reference: str) -> None:
        with self.visit.reporting():
            self._use(reference, references.load(self.lab, self.visit, reference))

    def use_own(self, file: OwnFile) -> None:
        self.visit.question = None
        with self.visit.reporting():
            try:
                instance, record = references.read_own(self.lab, file)
            except AmbiguousInput as question:
                self.visit.question = file, question
                return
            reference = f"own:{instance.name}"
            self._use(reference, instance)
            self.visit.keep(reference, instance)
            if record:
                self._open_run(record, reference)

    def _open_run(self, record: Record, reference: str) -> None:
        visit, methods = self.visit, [view.method.name for view in self.lab.views]
        if record.method not in methods:
            reason = f"this page does not play the method {shorten(record.method)!r}"
        elif self.board.setup.locks:
            reason = "the link that opened this lab has fixed some settings"
        else:
            self.board.start(visit.begin(url.from_record(self.lab, visit, record, reference)))
            return
        visit.notes = [f"Only the run file's instance was opened: {reason}."]

    def show_question(self) -> None:
        """An ambiguous file waits here, and the present run goes on, until the viewer answers."""
        if self.visit.question is None:
            return
        file, question = self.visit.question
        st.warning(f"{plain(question.cause)} Which is it?")
        with st.container(horizontal=True):
            for answer, meaning in list(question.choices.items())[:_MOST_CHOICES]:
                answered = replace(file, answers={**file.answers, question.question: answer})
                st.button(plain(meaning), on_click=partial(self.use_own, answered))
            st.button("Cancel", on_click=lambda: setattr(self.visit, "question", None))

    def _upload(self) -> None:
        if (file := st.session_state[f"{self.lab.key} upload"]) is not None:
            self.use_own(OwnFile(file.getvalue(), file.name))

    def _paste(self) -> None:
        self.use_own(OwnFile(st.session_state[f"{self.lab.key} pasted"].encode(), "pasted text"))

    def _show_assumptions(self) -> None:
        setup = self.board.setup
        if setup.reference not in samples() and (notes := setup.instance.notes):
            with st.expander(f"Assumed in reading it ({len(notes)})", expanded=len(notes) < 4):
                st.caption("\n\n".join(map(plain, notes)))

    def _fetch_form(self) -> None:
        entries = {n: e for n, e in catalogue().items() if e.problem in self.lab.problems}
        name = st.selectbox(
            "Public instance",
            entries,
            format_func=lambda name: f"{name} ({entries[name].collection})",
            key=f"{self.lab.key} public",
        )
        host = viewer_is_host()
        st.caption("Downloaded once and checked against its checksum." if host else HOST_ONLY)
        if st.button("Fetch" if host else "Open", type="primary", key=f"{self.lab.key} fetch"):
            with self.visit.reporting():
                if host and entries[name].address:
                    with st.spinner("Downloading"):
                        entries[name].fetch()
                self._choose(f"public:{name}")
            st.rerun()

    def _generator_form(self) -> None:
        lab = self.lab
        families = {
            (f"{g.name} ({problem})" if len(lab.problems) > 1 else g.name): (problem, g)
            for problem in lab.problems
            for g in registry.problem(problem).generators
        }
        family = st.selectbox("Family", families, key=f"{lab.key} family")
        problem, generator = families[family]
        st.caption(generator.summary)
        key = f"{lab.key} generate {family}"
        given: dict[str, Any] = st.session_state.setdefault(key, {})
        settings = resolve(generator.parameters, None, given)
        for parameter in generator.parameters:
            store = partial(given.__setitem__, parameter.name)
            control(parameter, None, settings, f"{key} {parameter.name}", store)
        seed_key = f"{lab.key} instance seed"
        st.number_input("Seed of the instance", 0, 10**9, key=seed_key)

        def generate() -> None:
            chosen = settings | given | {"seed": st.session_state[seed_key]}
            self._choose(references.generated(problem, generator.name, chosen))

        st.button("Generate", on_click=generate, type="primary", key=f"{lab.key} generate")


def headline(board: Board) -> str:
    """One line of Markdown that says what is loaded."""
    instance, sample = board.setup.instance, samples().get(board.setup.reference)
    if sample:
        return f"**{plain(sample.title)}** · {plain(sample.story.split('. ')[0].rstrip('.'))}."
    edges = "" if instance.edges is None else f", {instance.edges:,} edges"
    known = best_known(instance)
    recognised = (
        f" Recognised as {plain(known.name)}: {known.kind} {known.value:,}." if known else ""
    )
    return f"**{plain(instance.name)}** · n = {instance.n:,}{edges}.{recognised}"


def show_instance(board: Board) -> None:
    """What was read, and every assumption made."""
    instance, sample = board.setup.instance, samples().get(board.setup.reference)
    if sample:
        st.markdown(plain(sample.story))
    facts = {"size": f"n = {instance.n:,}"} | instance.facts()
    if known := best_known(instance):
        facts[known.kind] = f"{known.value:,} ({known.name}; {known.source})"
    facts["fingerprint"] = instance.fingerprint
    rows = [*facts.items(), *(("note", note) for note in instance.notes)]
    st.markdown("\n".join(f"- **{plain(name)}:** {plain(text)}" for name, text in rows))
