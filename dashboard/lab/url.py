"""A setup as a link's query, and back. The format is stored: see docs/links.md."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from urllib.parse import urlencode

import streamlit as st

from dashboard import address, projector
from dashboard.lab import references
from dashboard.lab.lab import Lab, Visit
from dashboard.live.board import Setup
from dashboard.live.locks import CHOICES, PARAMETERS, Locks
from engine.core.errors import InputError, shorten, unknown
from engine.core.parameters import Params, find
from engine.core.record import Change, Record
from engine.core.stepper import check_seed

LINK_VERSION = "1"
# Every other key is a parameter's name, so no parameter may take one of these. A key that is added
# later must contain a hyphen, which no parameter's name does.
KEYS = ("v", "check", "step", projector.KEY, "lock", "hide", *CHOICES, "changes")
MAX_CHARACTERS = 7800  # of a query: web servers commonly refuse addresses beyond 8 kB
_UNCHECKED = ("check", "step", projector.KEY)  # the browser adds the step


def to_query(setup: Setup) -> dict[str, str]:
    parts = {
        "v": LINK_VERSION,
        "step": setup.step or "",
        "lock": ",".join(setup.locks.locked),
        "hide": ",".join(setup.locks.hidden),
        "instance": references.for_link(setup.reference, setup.instance),
        "method": setup.view.method.name,
        "seed": setup.seed,
        **setup.given,
        "changes": _spelled(setup.changes),
    }
    return {key: str(value) for key, value in parts.items() if value != ""}


def _spelled(changes: Iterable[Change]) -> str:
    return ";".join(f"{step}:{references.spelled(params)}" for step, params in changes)


def sealed(query: Mapping[str, str], projecting: bool = False) -> dict[str, str]:
    """With the checksum in front, where it outlasts a cut."""
    mode = {projector.KEY: "1"} if projecting else {}
    return {"v": LINK_VERSION, "check": checksum(query), **mode, **query}


def checksum(query: Mapping[str, str]) -> str:
    checked = sorted(item for item in query.items() if item[0] not in _UNCHECKED)
    return f"{zlib.crc32(urlencode(checked, errors='replace').encode()):08x}"


def as_text(query: Mapping[str, object]) -> str:
    return urlencode(query, safe=":,;=/")


def fits(query: Mapping[str, str]) -> bool:
    return len(urlencode(query)) <= MAX_CHARACTERS


def show(query: Mapping[str, str]) -> None:
    """Put the query in the address bar."""
    wanted = sealed(query, projector.is_on())
    address.remember(wanted)
    if wanted != st.query_params.to_dict():
        st.query_params.from_dict(wanted)


def from_query(lab: Lab, visit: Visit, query: Mapping[str, str], source: str = "link") -> Setup:
    """As much of the link as can be used; each part that cannot leaves a message in `visit`."""
    ignored = f"Part of the {source} was ignored. "
    if (version := query.get("v", LINK_VERSION)) != LINK_VERSION:
        visit.errors.append(
            f"The link has version {shorten(version)!r}, and this Optiscope writes"
            f" {LINK_VERSION}. It may not open as intended; upgrade Optiscope."
        )
    elif query.get("check", checksum(query)) != checksum(query):
        visit.errors.append(
            "The link was cut short or edited after it was made, so this may not be the run that"
            " its sender saw."
        )
    reference, instance = lab.sample, references.load(lab, visit, lab.sample)
    view, seed, step = lab.views[0], 0, 0
    with visit.reporting(ignored):
        wanted = query.get("instance", reference)
        loaded = references.load(lab, visit, wanted)
        lab.check(loaded)
        reference, instance = wanted, loaded
    with visit.reporting(ignored):
        view = lab.view(query.get("method", view.method.name))
    with visit.reporting(ignored):
        seed = check_seed(shorten(query.get("seed", "0")))
    with visit.reporting(ignored):
        step = _step(query.get("step", "0"))
    if query.get(projector.KEY, "0") not in ("0", "1"):
        visit.errors.append(f"{ignored}Write {projector.KEY}=1 for projector mode.")

    setup = Setup(instance=instance, reference=reference, view=view, seed=seed, step=step)
    stated = {name: value for name, value in query.items() if name not in KEYS}
    setup = replace(setup, given=_given(setup, stated, visit, ignored))
    locks = (_controls(lab, setup, query.get(key, ""), visit, ignored) for key in ("lock", "hide"))
    changes = _changes(setup, query.get("changes", ""), visit, ignored)
    return replace(setup, changes=changes, locks=Locks(*locks))


def from_record(lab: Lab, visit: Visit, record: Record, reference: str) -> Setup:
    """A run file is read like a link. `visit` must hold its instance under `reference`."""
    parts = {
        **record.params,
        "instance": reference,
        "method": record.method,
        "seed": record.seed,
        "changes": _spelled(record.changes),
        "step": record.steps,
    }
    return from_query(lab, visit, {key: str(value) for key, value in parts.items()}, "run file")


def _step(text: str) -> int:
    if text.isascii() and text.isdigit() and len(text) <= 15:
        return int(text)
    raise InputError(f"The step must be a whole number from 0, not {shorten(text)!r}.")


def _given(setup: Setup, stated: Mapping[str, str], visit: Visit, ignored: str) -> Params:
    method, given = setup.view.method, dict(setup.view.opening)
    declared = method.declared(setup.instance)
    order = {parameter.name: index for index, parameter in enumerate(declared)}
    # In the declared order, since a parameter's range may depend on those before it.
    for name in sorted(stated, key=lambda name: order.get(name, -1)):
        with visit.reporting(ignored):
            find(declared, name)
            given[name] = method.prepare(setup.instance, given | {name: stated[name]})[1][name]
    return given


def _changes(setup: Setup, text: str, visit: Visit, ignored: str) -> tuple[Change, ...]:
    method = setup.view.method
    instance, params = method.prepare(setup.instance, setup.given)
    changes: list[Change] = []
    for part in filter(None, text.split(";")):
        when, _, what = part.partition(":")
        with visit.reporting(f"{ignored}In the change {shorten(part)!r}: "):
            step, checked = _step(when), {}
            if changes and step < changes[-1][0]:
                raise InputError("It is out of order. List the changes by rising step.")
            if not (stated := references.settings_in(what)):
                raise InputError("Nothing is set. Write it as step:name=value.")
            for name, value in stated.items():
                parameter = find(method.declared(instance), name)
                if not parameter.live:
                    raise InputError(f"Parameter {name} cannot change mid-run.")
                checked[name] = parameter.check(value, instance, params)
            changes.append((step, checked))
            params |= checked
    return tuple(changes)


def _controls(lab: Lab, setup: Setup, text: str, visit: Visit, ignored: str) -> tuple[str, ...]:
    declared = (p.name for view in lab.views for p in view.method.declared(setup.instance))
    known = dict.fromkeys((*CHOICES, PARAMETERS, *declared))
    names = dict.fromkeys(filter(None, text.split(",")))
    visit.errors += [f"{ignored}{unknown('control', n, known)}" for n in names if n not in known]
    return tuple(name for name in names if name in known)
