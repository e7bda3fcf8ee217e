"""Branch following: the stable equilibrium as α₀ changes, with every bifurcation on the way.

A branch keeps its support until a living cell reaches x = 0 or a dead one f = 0. Near that cell c,

    du/dt = (μ₁ δα₀ + μ₂ u²) u,   μ₁ = df_c/dα₀,   μ₂ = -(H_cc - H_cS H_SS⁻¹ H_Sc)

with S the support without c. For μ₂ < 0 the pitchfork is supercritical: the cell leaves or returns
continuously. For μ₂ > 0 it is subcritical: no stable state is near, and the dynamics is integrated
to find where it lands. The paper's procedure lets cells leave only.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.core.arrays import Floats, Ints
from engine.qap import growth
from engine.qap.replicator.equilibria import Model, Support, settle, state_on
from engine.qap.replicator.pencil import Pencil, TieError
from engine.qap.replicator.schedule import LAST_ALPHA0
from engine.qap.replicator.stability import thresholds

ALL_ARMS_SIZE = 8  # above this n, unstable branches are traced at jumps only
_TAIL = 0.15  # how far a permutation's branch is followed above its birth
_ONWARD_REACH, _BACKWARD_REACH = 0.02, 0.15  # of the unstable arms, in α₀
_JUMP_SEED = 1e-4
_FURTHER = 1e-4
_EVENTS_PER_CELL = 20


@dataclass(frozen=True)
class Event:
    alpha0: float
    cell: int  # location × n + facility
    kind: Literal["leaves", "returns", "jump"]  # in the direction of travel
    mu1: float
    mu2: float
    x: Floats  # at the bifurcation


@dataclass(frozen=True)
class Segment:
    """Equilibria on one support."""

    support: Support
    alpha0: Floats
    x: Floats  # points × cells
    potential: Floats
    entropy: Floats


@dataclass(frozen=True)
class Branch:
    n: int
    stable: tuple[Segment, ...] = ()  # in order; an event lies between each two
    events: tuple[Event, ...] = ()
    unstable: tuple[Segment, ...] = ()  # the other branches through the events
    notes: tuple[str, ...] = ()

    @property
    def solution(self) -> Ints:
        """The permutation nearest to the state at the highest α₀."""
        top = max(self.stable, key=lambda segment: segment.alpha0.max())
        return growth.decode(top.x[top.alpha0.argmax()].reshape(self.n, self.n))


def normal_form(mu1: float, mu2: float) -> list[tuple[Floats, Floats, bool]]:
    """The equilibria of du/dt = (μ₁ δα₀ + μ₂ u²) u for |δα₀| ≤ 1: (δα₀, u, stable) of each arm."""
    u, half = np.linspace(-1, 1, 41) * abs(mu1 / mu2) ** 0.5, np.array([0.0, 1.0])
    return [
        (-mu2 / mu1 * u**2, u, mu2 < 0),
        (-half, np.zeros(2), mu1 > 0),
        (half, np.zeros(2), mu1 < 0),
    ]


def follow_up(model: Model, start: float) -> Iterator[Branch]:
    """From the state that the uniform one settles into at α₀ = start, up to a permutation.

    Yields the branch so far after every small piece of work; the last is the whole.
    """
    return _breaking_ties(model, None, start, LAST_ALPHA0)


def follow_down(model: Model, p: Ints, stop: float) -> Iterator[Branch]:
    """From where the permutation p is stable, down to α₀ = stop."""
    threshold = float(thresholds(model.factors, model.alpha1, p[None])[0])
    if threshold > LAST_ALPHA0:
        note = f"This permutation is stable at no α₀ up to {LAST_ALPHA0:g}. Lower α₁ (alpha1)."
        return iter([Branch(model.n, notes=(note,))])
    return _breaking_ties(model, model.support_of(p), max(threshold, stop) + _TAIL, stop)


def _breaking_ties(
    model: Model, support: Support | None, start: float, end: float
) -> Iterator[Branch]:
    try:
        yield from _follow(model, support, start, end, Branch(model.n), strict=True)
    except TieError:
        note = (
            "Bifurcations coincide here, as on any symmetric instance. The branch shown is one of"
            " several, chosen by changing each growth rate by at most 0.00001."
        )
        branch = Branch(model.n, notes=(note,))
        try:
            for branch in _follow(  # noqa: B020
                model.with_ties_broken(), support, start, end, branch, strict=False
            ):
                yield branch
        except TieError:
            yield _abandoned(branch)


def _abandoned(branch: Branch) -> Branch:
    note = "The branch ends early: no stable state was found beyond it. Lower α₁ (alpha1)."
    return replace(branch, notes=(*branch.notes, note))


def _meanwhile(
    branch: Branch, work: Generator[None, None, Support | None]
) -> Generator[Branch, None, Support | None]:
    while True:
        try:
            next(work)
        except StopIteration as finished:
            support: Support | None = finished.value
            return support
        yield branch


def _follow(
    model: Model, support: Support | None, alpha0: float, end: float, branch: Branch, strict: bool
) -> Iterator[Branch]:
    upwards = support is None
    if support is None:
        uniform = model.supply / (1 + alpha0 * (model.n - 1))
        support = yield from _meanwhile(branch, settle(model, uniform, alpha0))
        if support is None and strict:
            raise TieError
    for _ in range(_EVENTS_PER_CELL * model.n**2):
        if support is None:
            break
        if upwards and model.is_permutation(support):
            end = alpha0 + _TAIL  # more competition only makes a permutation more stable
        pencil = Pencil(model, support, alpha0)
        reached, cell = pencil.first_event(end, strict)
        points = _points(alpha0, reached)
        segment = _segment(model, support, points, pencil.states(points))
        branch = replace(branch, stable=(*branch.stable, segment))
        if cell is None:
            if upwards and not model.is_permutation(support):
                note = f"No permutation has formed by α₀ = {end:g}. Lower α₁ (alpha1)."
                branch = replace(branch, notes=(*branch.notes, note))
            yield branch
            return

        alpha0, without = reached, support.copy()
        without[cell] = False
        event, response = _classify(model, without, cell, alpha0, segment.x[-1], support[cell])
        if strict and abs(event.mu2) < 1e-9:
            raise TieError
        branch = replace(branch, events=(*branch.events, event))
        if event.kind == "jump" or model.n <= ALL_ARMS_SIZE:
            arms = _unstable_arms(model, without, event)
            branch = replace(branch, unstable=(*branch.unstable, *arms))
        yield branch
        if event.kind == "jump":
            room = np.min(event.x[response < 0] / -response[response < 0], initial=np.inf)
            seeded = event.x + min(_JUMP_SEED, room / 2) * response
            support = yield from _meanwhile(branch, settle(model, seeded, alpha0, event.x))
            if support is None:  # the rates may be lost in rounding; they are larger further on
                alpha0 += float(np.copysign(min(_FURTHER, abs(end - alpha0)), end - alpha0))
                support = yield from _meanwhile(branch, settle(model, seeded, alpha0))
        else:
            support = support.copy()
            support[cell] = event.kind == "returns"
    if strict:
        raise TieError
    yield _abandoned(branch)


def _classify(
    model: Model, without: Support, cell: int, alpha0: float, x: Floats, was_alive: bool
) -> tuple[Event, Floats]:
    """The event, and the direction in which x moves as the cell grows from it."""
    hessian = model.hessian(alpha0)
    response = np.zeros_like(x)
    response[cell] = 1
    response[without] = -np.linalg.solve(hessian[np.ix_(without, without)], hessian[without, cell])
    mu1 = -float(response @ model.rivalry @ x)
    mu2 = -float(hessian[cell] @ response)
    if was_alive:
        return Event(alpha0, cell, "leaves", mu1, mu2, x), response
    return Event(alpha0, cell, "returns" if mu2 < 0 else "jump", mu1, mu2, x), response


def _unstable_arms(model: Model, without: Support, event: Event) -> list[Segment]:
    """The branch without the cell where its f > 0; if subcritical, also the one with it."""
    onward = float(np.sign(event.mu1))
    arms = [(without, onward * _ONWARD_REACH)]
    if event.mu2 > 0:
        arms.append((without | (np.arange(len(without)) == event.cell), -onward * _BACKWARD_REACH))
    traced = (_arm(model, support, event, reach) for support, reach in arms)
    return [segment for segment in traced if segment]


def _arm(model: Model, support: Support, event: Event, reach: float) -> Segment | None:
    """Equilibria on a support, from the event for as long as they exist and stay unstable."""

    def state(alpha0: float) -> Floats | None:
        x = state_on(model, support, alpha0) if alpha0 >= 0 else None
        if x is None or support[event.cell]:
            return x
        return x if model.supply[event.cell] > model.hessian(alpha0)[event.cell] @ x else None

    inside, outside = 0.0, 1e-6
    while inside < 1 and state(event.alpha0 + outside * reach) is not None:
        inside, outside = outside, min(2 * outside, 1.0)
    for _ in range(12 if inside < 1 else 0):
        middle = (inside + outside) / 2
        exists = state(event.alpha0 + middle * reach) is not None
        inside, outside = (middle, outside) if exists else (inside, middle)
    points, states = _points(event.alpha0, event.alpha0 + inside * reach), [event.x]
    for alpha0 in points[1:] if inside else ():
        if (x := state(alpha0)) is None:
            break
        states.append(x)
    return (
        _segment(model, support, points[: len(states)], np.array(states))
        if len(states) > 1
        else None
    )


def _points(first: float, last: float) -> Floats:
    """Crowded towards both ends, where a u that is born or dies goes as a square root."""
    count = int(np.clip(110 * abs(last - first) ** 0.5, 3, 50))
    share = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    points: Floats = (1 - share) * first + share * last
    return points


def _segment(model: Model, support: Support, alpha0: Floats, x: Floats) -> Segment:
    x = np.maximum(x, 0)
    return Segment(support, alpha0, x, model.potential(x), model.entropy(x))
