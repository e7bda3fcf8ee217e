"""Tabu search over flips.

One step is a move: the flip with the largest gain, even if that is a loss. The flipped vertex then
stays put for `tenure` moves plus a random 0 to `spread` more, unless flipping it would give the
best cut yet. After `patience` moves without progress the search starts again from a random cut.

A move changes few of the leading gains, so the vertices are kept in groups, each with its largest
gain, and only the groups in which that may have changed are read again.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.core import rng, simd
from engine.core.arrays import Array, Floats
from engine.core.jit import inline, tight
from engine.core.parameters import Parameter, Rule
from engine.core.stepper import Frame
from engine.maxcut.flips import Flips, FlipSearch, keep_if_best, scatter
from engine.maxcut.graph import Adjacency

_N = Rule("n", lambda instance, _: max(instance.n, 4))
_GROUP = 32  # vertices


class _Memory(NamedTuple):
    free_from: Floats  # the move at which each vertex is free; never, if isolated or padding
    free_top: Floats  # each group's largest gain among its free vertices
    top: Floats  # and among all
    stale_from: Floats  # the move from which those two may be wrong; the last entry is a dummy
    lanes: Floats  # room for one vector
    progress: Floats  # this start's best cut, and the move it came at


class Tabu(FlipSearch):
    name = "tabu"
    title = "Tabu search"
    summary = "Always makes the best flip, even a bad one, and may not undo it for a while."
    step_name = "move"
    endless = True
    parameters = (
        Parameter(
            name="tenure",
            label="Tabu length",
            help="The fewest moves for which a flipped vertex stays put.",
            kind=int,
            default=Rule("10, or n/4 if less", lambda instance, _: min(10, instance.n // 4)),
            low=0,
            span=(0, _N),
            live=True,
        ),
        Parameter(
            name="spread",
            label="Random extra length",
            help="Up to this many moves are added at random, so that the search does not cycle.",
            kind=int,
            default=Rule("n/10, at least 3", lambda instance, _: max(3, instance.n // 10)),
            low=0,
            high=10**9,
            span=(0, _N),
            live=True,
        ),
        Parameter(
            name="patience",
            label="Patience",
            help="The search starts afresh after this many moves without progress.",
            kind=int,
            default=Rule("500 n", lambda instance, _: 500 * instance.n),
            low=1,
            log=True,
            live=True,
            advanced=True,
        ),
    )

    def start(self) -> None:
        super().start()
        groups = -(-len(self.flips.x) // _GROUP)
        free_top, top, stale_from = simd.padded(np.zeros((3, groups + 1)), np.float64)
        self.memory = _Memory(
            simd.padded(np.where(self.flips.x == 0, np.inf, 0.0), np.float64),
            free_top,
            top,
            stale_from,
            simd.padded(np.zeros(1), np.float64),
            np.array([-np.inf, 0.0]),
        )

    @property
    def done(self) -> bool:
        return self.graph.weights.size == 0

    def take_steps(self, count: int) -> int:
        movable = int(np.count_nonzero(self.flips.x))
        settings = (self.params[name] for name in ("tenure", "spread", "patience"))
        state = self.flips, self.memory, self.random
        _search(self.graph.adjacency, *state, (*settings, movable), self.steps, count)
        return count

    def _forbidden(self) -> Array:
        """One entry for each vertex that has an edge."""
        return np.compress(self.flips.x != 0, self.memory.free_from > self.steps)

    def readings(self) -> dict[str, float]:
        return super().readings() | {"tabu": float(self._forbidden().sum())}

    def frame(self) -> Frame:
        return super().frame() | {"forbidden": self._forbidden()}


@inline
def _larger(one: Any, other: Any) -> Any:
    return simd.where_less(one, other, other, one)


@inline
def _largest(memory: _Memory, vector: Any) -> float:
    simd.store(memory.lanes, 0, vector)
    largest: float = memory.lanes[0]
    for lane in range(1, simd.lanes(memory.lanes)):
        largest = memory.lanes[lane] if memory.lanes[lane] > largest else largest
    return largest


@inline
def _read_group(flips: Flips, memory: _Memory, group: int, move: int) -> None:
    now, never = simd.splat(flips.x, move + 0.5), simd.splat(flips.x, -np.inf)
    free, overall, release = never, never, never
    for i in range(_GROUP * group, min(_GROUP * (group + 1), len(flips.x)), simd.lanes(flips.x)):
        gain, free_from = _gains(flips, i), simd.load(memory.free_from, i)
        free = _larger(free, simd.where_less(free_from, now, gain, never))
        overall = _larger(overall, gain)
        release = _larger(release, simd.where_less(free_from, now, never, now - free_from))
    memory.free_top[group], memory.top[group] = _largest(memory, free), _largest(memory, overall)
    memory.stale_from[group] = move + 0.5 - _largest(memory, release)


@inline
def _gains(flips: Flips, first: int) -> Any:
    return simd.load(flips.x, first) * simd.load(flips.field, first)


@inline
def _largest_gains(flips: Flips, memory: _Memory, move: int) -> tuple[float, float]:
    """The largest gain among the free vertices, and among all."""
    width, now = simd.lanes(flips.x), simd.splat(flips.x, move + 0.5)
    for word in range(0, len(memory.top), 64):
        stale = 0
        for first in range(word, min(word + 64, len(memory.top)), width):
            stale |= simd.less_bits(simd.load(memory.stale_from, first), now) << (first - word)
        while stale:
            _read_group(flips, memory, word + simd.lowest_bit(stale), move)
            stale &= stale - 1
    free = overall = simd.splat(flips.x, -np.inf)
    for first in range(0, len(memory.top), width):
        free = _larger(free, simd.load(memory.free_top, first))
        overall = _larger(overall, simd.load(memory.top, first))
    return _largest(memory, free), _largest(memory, overall)


@inline
def _pick(
    flips: Flips, free_from: Floats, tops: Floats, gain: float, free_by: float, random: rng.State
) -> int:
    """A vertex with this gain, which is free by then. Looking from a random place breaks ties."""
    size, width = len(flips.x), simd.lanes(flips.x)
    i = rng.below(random, size)
    while True:
        group = i // _GROUP
        if tops[group] >= gain:
            found, first = 0, _GROUP * group
            for j in range(first, min(first + _GROUP, size), width):
                gains = _gains(flips, j)
                free = simd.less_bits(simd.load(free_from, j), simd.splat(gains, free_by + 0.5))
                found |= (free & ~simd.less_bits(gains, simd.splat(gains, gain))) << (j - first)
            if found >> (i - first):
                return int(i + simd.lowest_bit(found >> (i - first)))
        i = _GROUP * (group + 1) if _GROUP * (group + 1) < size else 0


@inline
def _flip(adjacency: Adjacency, flips: Flips, memory: _Memory, i: int) -> None:
    """Also marks each group in which a gain that leads, or comes to lead, has changed."""
    x, field, dummy = flips.x, flips.field, np.uint64(len(memory.stale_from) - 1)
    flips.cuts[0] += x[i] * field[i]
    x[i] = -x[i]
    change = 2.0 * x[i]
    for entry in range(adjacency.indptr[i], adjacency.indptr[i + 1]):
        j = adjacency.neighbours[entry]
        before, group = field[j], np.uint64(j) // np.uint64(_GROUP)
        field[j] = after = before + change * adjacency.weights[entry]
        leads = max(x[j] * before, x[j] * after) >= memory.free_top[group]
        memory.stale_from[group if leads else dummy] = 0
    memory.stale_from[i // _GROUP], memory.stale_from[dummy] = 0, np.inf


@tight
def _search(
    adjacency: Adjacency,
    flips: Flips,
    memory: _Memory,
    random: rng.State,
    settings: tuple[int, ...],
    first_move: int,
    count: int,
) -> None:
    tenure, spread, patience, movable = settings
    free_from, progress = memory.free_from, memory.progress
    for move in range(first_move, first_move + count):
        if move - progress[1] > patience:
            scatter(adjacency, flips, random)
            progress[0] = -np.inf
            for group in range(len(memory.stale_from)):
                memory.stale_from[group] = 0
        free_gain, any_gain = _largest_gains(flips, memory, move)
        aspires = any_gain > 0 and flips.cuts[0] + any_gain > flips.cuts[1]
        gain, free_by = (any_gain, np.inf) if aspires else (free_gain, float(move))
        i = _pick(
            flips, free_from, memory.top if aspires else memory.free_top, gain, free_by, random
        )
        _flip(adjacency, flips, memory, i)
        keep_if_best(flips)
        # The cap leaves at least one vertex free, without which _pick would never return.
        free_from[i] = move + 1 + min(tenure + rng.below(random, spread + 1), movable - 1)
        if flips.cuts[0] > progress[0]:
            progress[0], progress[1] = flips.cuts[0], move
