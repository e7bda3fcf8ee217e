"""The sidebar's second part: the method and its parameters."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.lab.controls import bound, control
from dashboard.lab.lab import Lab, Visit
from dashboard.live.board import Board
from dashboard.live.locks import METHOD, SEED
from engine.core.errors import InputError, shorten
from engine.core.parameters import Parameter


class MethodPicker:
    def __init__(self, lab: Lab, visit: Visit, board: Board) -> None:
        self.lab, self.visit, self.board = lab, visit, board

    def show(self) -> None:
        lab, setup, params = self.lab, self.board.setup, self.board.params
        method, locks = setup.view.method, setup.locks
        if len(lab.views) > 1 and not locks.hides(METHOD):
            titles = {view.method.name: view.method.title for view in lab.views}
            st.selectbox(
                "Method",
                titles,
                format_func=titles.__getitem__,
                help=method.summary,
                disabled=locks.holds(METHOD),
                **bound(f"{lab.key} method", method.name, self._choose),
            )
        idle = setup.view.hidden(params)
        declared = method.declared(setup.instance)
        shown = [p for p in declared if p.name not in idle and not locks.hides(p.name)]
        free = [p.name for p in declared if not locks.holds(p.name)]
        self._controls([p for p in shown if not p.advanced])
        if free:
            self._show_presets()
        advanced = [p for p in shown if p.advanced]
        if advanced or free or not locks.hides(SEED):
            with st.expander("More settings"):
                self._controls(advanced)
                self._show_typed_settings(free)

    def _show_presets(self) -> None:
        setup = self.board.setup
        view = setup.view
        with st.container(horizontal=True, gap="xsmall"):
            defaults = self.visit.afresh(view, view.opening)
            unchanged = (setup.given, setup.changes) == (defaults["given"], defaults["changes"])
            st.button("Defaults", on_click=partial(self._restart, **defaults), disabled=unchanged)
            for name, preset in view.method.presets.items():
                given = {**view.opening, **self._problem_settings(), **preset}
                restart = partial(self._restart, **self.visit.afresh(view, given))
                st.button(f"Preset: {name}", on_click=restart)

    def _show_typed_settings(self, free: list[str]) -> None:
        key, setup = self.lab.key, self.board.setup
        if not setup.locks.hides(SEED):
            seed = bound(f"{key} seed", setup.seed, lambda new: self._restart(seed=new))
            locked = setup.locks.holds(SEED)
            st.number_input("Seed · restarts", 0, 10**15 - 1, disabled=locked, **seed)
        if free:
            st.text_input(
                "Exact value",
                placeholder="name=value",
                help=f"Also beyond a slider's ends. Names: {', '.join(f'`{n}`' for n in free)}.",
                key=f"{key} exact",
                on_change=self._set_typed,
            )

    def _controls(self, parameters: list[Parameter]) -> None:
        setup, params = self.board.setup, self.board.params
        configured = self.board.configured_instance()
        for parameter in parameters:
            instance = setup.instance if parameter in setup.instance.parameters else configured
            key = f"{self.lab.key} {setup.view.method.name} {parameter.name}"
            suffix = "" if parameter.live else " · restarts"
            change, locked = partial(self._set, parameter.name), setup.locks.holds(parameter.name)
            control(parameter, instance, params, key, change, suffix, locked)

    def _restart(self, **changes: Any) -> None:
        with self.visit.reporting():
            self.board.restart(**changes)

    def _problem_settings(self) -> dict[str, Any]:
        """What the user set about the problem itself, which outlasts a change of method."""
        setup = self.board.setup
        names = (p.name for p in setup.instance.parameters if p.name in setup.given)
        return {name: setup.given[name] for name in names}

    def _choose(self, method: str) -> None:
        view = self.lab.view(method)
        given = {**view.opening, **self._problem_settings()}
        self._restart(ghost=False, **self.visit.afresh(view, given))

    def _set(self, name: str, value: object) -> None:
        with self.visit.reporting():
            self.board.change({name: value})

    def _set_typed(self) -> None:
        key = f"{self.lab.key} exact"
        text, st.session_state[key] = st.session_state[key], ""
        if not text:
            return
        name, equals, value = text.partition("=")
        with self.visit.reporting():
            if not equals:
                raise InputError(f"{shorten(text)!r} has no value. Write it as name=value.")
            self.board.change({name.strip(): value.strip()})
