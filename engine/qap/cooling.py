"""One quick anneal to a local optimum, which passes over the swaps that have little chance.

Turns and temperatures are those of `annealing`. But a swap whose change was found to be Δ rests for
|Δ| / (4 T) sweeps, so most trials go to the few swaps that might be taken. That gives up the
Boltzmann distribution for speed. After the last sweep no swap rests, and only improving ones are
taken, until none is left.
"""

from typing import NamedTuple

import numpy as np

from engine.core import rng
from engine.core.arrays import Array, Floats, Ints
from engine.core.jit import inline, tight
from engine.core.simd import BYTES, less_bits, load, lowest_bit, padded, splat, store
from engine.qap.annealing import EXPONENTIALS, temperature_at
from engine.qap.direct import Tables, fill_sums, swap, swap_change
from engine.qap.field import BEST, CURRENT

_REST_PER_TEMPERATURE = 0.25
_LONGEST_REST = 127
_TURNS, _QUIET_TURNS = 0, 1


class _State(NamedTuple):
    p: Ints
    sums: Array
    costs: Floats  # at CURRENT and BEST
    best: Ints
    rests: Array  # for each pair, the sweeps until it is tried again
    due: Ints  # the partners to be tried in this turn
    clock: Ints  # at _TURNS and _QUIET_TURNS


class Cooling:
    """Anneals one start after another, and remembers the best permutation of them all."""

    def __init__(self, tables: Tables) -> None:
        n = len(tables.kinds)
        self.tables = tables
        self.state = _State(
            p=np.arange(n, dtype=np.int64),
            sums=padded(tables.empty_sums, tables.empty_sums.dtype),
            costs=np.full(2, np.inf),
            best=np.arange(n, dtype=np.int64),
            rests=padded(np.zeros((n, n)), np.int8),
            due=np.zeros(n + BYTES, np.int64),
            clock=np.zeros(2, np.int64),
        )
        self.schedule = 1.0, 1.0, 0

    def begin(self, p: Ints, hot: float, cold: float, sweeps: int) -> None:
        state = self.state
        state.p[:], state.rests[:], state.clock[:] = p, 0, 0
        cost = state.costs[CURRENT] = fill_sums(self.tables, state.p, state.sums)
        if cost < state.costs[BEST]:
            state.best[:], state.costs[BEST] = p, cost
        self.schedule = hot, cold, sweeps

    def advance(self, random: rng.State, count: int) -> int:
        """Take `count` turns, fewer on becoming `settled`, and return how many were taken."""
        return _cool(self.tables, self.state, random, EXPONENTIALS, *self.schedule, count)

    @property
    def settled(self) -> bool:
        return bool(self.state.clock[_QUIET_TURNS] >= len(self.state.p))


@inline
def _list_due(state: _State, r: int, tick: int) -> int:
    """Count down the rests of r's swaps with later facilities, and list those that are over."""
    rests, n, count = state.rests, len(state.p), 0
    for start in range((r + 1) & -BYTES, n, BYTES):
        left = load(rests, (r, start))
        store(rests, (r, start), left - splat(rests, 1))
        over = less_bits(left, splat(rests, 1)) if tick else (1 << BYTES) - 1
        over &= (-1 << max(r + 1 - start, 0)) & ((1 << min(n - start, BYTES)) - 1)
        while over:
            state.due[np.uint64(count)] = start + lowest_bit(over)
            over &= over - 1
            count += 1
    return count


@inline
def _next_accepted(
    tables: Tables, state: _State, r: int, first: int, count: int, limits: Array, temperature: float
) -> tuple[int, float]:
    rest_per_change = _REST_PER_TEMPERATURE / max(temperature, 1e-300)
    i = np.uint64(r)
    for place in range(first, count):
        s = np.uint64(state.due[np.uint64(place)])
        if tables.kinds[i] == tables.kinds[s]:
            state.rests[i, s] = _LONGEST_REST
            continue
        change = float(swap_change(tables, state.p, state.sums, r, int(s)))
        state.rests[i, s] = int(min(abs(change) * rest_per_change, _LONGEST_REST))
        if change < temperature * limits[s] - tables.tolerance:
            return place, change
    return count, 0.0


@tight
def _cool(
    tables: Tables,
    state: _State,
    random: rng.State,
    exponentials: Array,
    hot: float,
    cold: float,
    sweeps: int,
    turns: int,
) -> int:
    p, costs, clock = state.p, state.costs, state.clock
    n = len(p)
    sweep, r = divmod(clock[_TURNS], n)
    temperature = 0.0
    for turn in range(turns):
        if clock[_QUIET_TURNS] >= n:
            return turn
        warm = sweep < sweeps
        if turn == 0 or r == 0:
            temperature = temperature_at(hot, cold, sweeps, sweep) / tables.unit if warm else 0.0
        limits = exponentials[rng.below(random, rng.EXPONENTIAL_COUNT) :]
        clock[_TURNS] += 1
        clock[_QUIET_TURNS] += not warm
        count, place = _list_due(state, r, warm), -1
        while True:
            place, change = _next_accepted(tables, state, r, place + 1, count, limits, temperature)
            if place == count:
                break
            swap(tables, p, state.sums, r, state.due[place])
            costs[CURRENT] += tables.unit * change
            clock[_QUIET_TURNS] = 0
        if costs[CURRENT] < costs[BEST]:
            costs[BEST] = costs[CURRENT]
            for j in range(n):
                state.best[j] = p[j]
        sweep, r = (sweep, r + 1) if r + 1 < n else (sweep + 1, 0)
    return turns
