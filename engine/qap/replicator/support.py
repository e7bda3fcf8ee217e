"""Euler steps that get cheaper as cells die.

A cell at the floor whose rate is negative stays there, so a step need only move the others: the
*support*. With Y = X - floor, which is zero elsewhere,

    G(X) = G(floor) + Σ_t left[t] (Y right[t])

The inner product takes one row of right[t] for each cell of the support, and the outer one is
wanted only at those cells, where it is a dot product. That is 2n multiply-adds a living cell.

The one approximation: the dead cells' rates are *reviewed* only every `REVIEW_STEPS` steps, so a
cell can return that much late. While most cells live, every step is the dense one of `dynamics`.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.core.arrays import Array, Ints
from engine.core.jit import inline, tight
from engine.core.simd import (
    fma,
    less_bits,
    load,
    lowest_bit,
    padded,
    splat,
    store,
    total,
    transposed,
)
from engine.qap import growth
from engine.qap.growth import Cells, Coupling
from engine.qap.replicator.dynamics import GAMMA, Knobs, euler_step, moved

REVIEW_STEPS = 50
_MARGIN = 0.001  # a dead cell whose rate is this near 0 may be about to return, so it is kept
_LARGEST_SHARE = 0.45  # of all cells, above which the dense step is faster
_LANES = 8  # of float32
_PANEL = 4 * _LANES  # columns of right[t] that are used at a time, and so stay in the L1 cache
SIZE, AGE = range(2)  # the tally


class SupportList(NamedTuple):
    """Row i has the entries from start[i] up to stop[i], then blanks up to a whole vector."""

    tally: Ints  # the entries in all, or 0 while steps are dense; the steps since the review
    start: Array
    stop: Array
    column: Array
    x: Array
    excess: Array  # Y
    rate: Array
    floor_rate: Array  # f at Y = 0
    floor_cost: Array  # G(floor), as a square
    inner: Array  # (Y right[t])ᵀ
    strip: Array  # scratch: `_LANES` rows of a panel of Y right[t]


def new_support(coupling: Coupling, floor: float) -> SupportList:
    width = len(coupling.constant)
    start, stop, column = (np.zeros(size, np.uint32) for size in (width, width, width**2))
    x, excess, rate, floor_rate = (padded(column, np.float32) for _ in range(4))
    floor_cost = floor * growth.cost_of_ones(coupling.left, coupling.right)
    inner, strip = (padded(m, np.float32) for m in (coupling.left, np.zeros((_LANES, _PANEL))))
    tally = np.zeros(2, np.int64)
    return SupportList(
        tally, start, stop, column, x, excess, rate, floor_rate, floor_cost, inner, strip
    )


@tight
def relax(
    coupling: Coupling,
    cells: Cells,
    support: SupportList,
    knobs: Knobs,
    count: int,
    until_rest: bool,
) -> tuple[int, bool]:
    """Take up to `count` steps. Returns their number, and whether they ended early, at rest."""
    tally, taken, ended = support.tally, 0, False
    while taken < count and not ended:
        if tally[AGE] == REVIEW_STEPS:
            _write_back(support, cells)
            review(coupling, cells, support, knobs)
        if tally[SIZE]:
            at_rest = _sparse_step(coupling, cells, support, knobs)
        else:
            at_rest = euler_step(coupling, cells, knobs)
        tally[AGE] += 1
        taken, ended = taken + 1, at_rest and until_rest
    _write_back(support, cells)
    return taken, ended


@tight
def review(coupling: Coupling, cells: Cells, support: SupportList, knobs: Knobs) -> None:
    """Update the rates of all cells, and list the support afresh."""
    growth.update_rates(coupling, cells, GAMMA, knobs.alpha0, knobs.alpha1)
    n, floor, size = cells.n, np.float32(knobs.floor), 0
    support.tally[SIZE] = support.tally[AGE] = 0
    if cells.x.shape[1] < _PANEL:
        return
    at_floor, near_return = splat(cells.x, floor), splat(cells.x, -_MARGIN)
    for i in range(n):
        support.start[i] = size
        for j in range(0, n, _LANES):
            x = load(cells.x, (i, j))
            kept = less_bits(at_floor, x) | less_bits(x, at_floor)  # a start can lie below it
            kept |= less_bits(near_return, load(cells.rate, (i, j)))
            kept &= (1 << min(n - j, _LANES)) - 1
            while kept:
                support.column[np.uint64(size)] = j + lowest_bit(kept)
                kept, size = kept & (kept - 1), size + 1
        support.stop[i] = size
        size += -size % _LANES
        if size > _LARGEST_SHARE * cells.x.size:
            return
    support.tally[SIZE] = size
    without_cost = 1 + (knobs.alpha0 * (1 - n) - GAMMA) * floor
    for i in range(n):
        for entry in range(support.start[i], support.stop[i]):
            j = support.column[entry]
            support.x[entry], support.rate[entry] = cells.x[i, j], cells.rate[i, j]
            support.floor_rate[entry] = without_cost - knobs.alpha1 / 2 * support.floor_cost[i, j]
        stop = np.int64(support.stop[i])
        # A blank is a cell that never leaves the floor.
        for blank in range(stop, stop + -stop % _LANES):
            support.column[blank], support.x[blank] = 0, floor
            support.rate[blank] = support.floor_rate[blank] = -1e30


@inline
def _write_back(support: SupportList, cells: Cells) -> None:
    for i in range(cells.n if support.tally[SIZE] else 0):
        for entry in range(support.start[i], support.stop[i]):
            j = support.column[entry]
            cells.x[i, j], cells.rate[i, j] = support.x[entry], support.rate[entry]


@inline
def _sparse_step(coupling: Coupling, cells: Cells, support: SupportList, knobs: Knobs) -> bool:
    x, moving = support.x, 0
    for entry in range(0, support.tally[SIZE], _LANES):
        value, restless = moved(load(x, entry), load(support.rate, entry), knobs)
        store(x, entry, value)
        store(support.excess, entry, value - splat(x, knobs.floor))
        moving |= restless
    for t in range(len(coupling.right)):
        _inner_product(support, coupling.right[t], support.inner[t])
    _update_rates(coupling.left, cells, support, knobs)
    return moving == 0


@inline
def _inner_product(support: SupportList, right: Array, out: Array) -> None:
    """out = (Y right)ᵀ. A last panel that would stick out overlaps the one before it."""
    width, strip = len(right), support.strip
    for panel in range(0, width, _PANEL):
        first = min(panel, width - _PANEL)
        for top in range(0, width, _LANES):
            for row in range(_LANES):
                _combine_rows(support, top + row, right, first, row)
            for j in range(0, _PANEL, _LANES):
                columns = transposed(_square(strip, j))
                for lane in range(_LANES):
                    store(out, (first + j + lane, top), columns[lane])


@inline
def _square(m: Array, j: int) -> tuple[Any, ...]:
    upper = load(m, (0, j)), load(m, (1, j)), load(m, (2, j)), load(m, (3, j))
    return (*upper, load(m, (4, j)), load(m, (5, j)), load(m, (6, j)), load(m, (7, j)))


@inline
def _combine_rows(support: SupportList, i: int, right: Array, j: int, row: int) -> None:
    """One panel of row i of Y right, two entries at a time so that eight sums are in flight."""
    a = b = c = d = e = f = g = h = splat(right, 0)
    for entry in range(support.start[i], support.stop[i], 2):
        y, k = splat(right, support.excess[entry]), support.column[entry]
        a, b = fma(y, load(right, (k, j)), a), fma(y, load(right, (k, j + 8)), b)
        c, d = fma(y, load(right, (k, j + 16)), c), fma(y, load(right, (k, j + 24)), d)
        second = np.uint64(entry + 1)
        y, k = splat(right, support.excess[second]), support.column[second]
        e, f = fma(y, load(right, (k, j)), e), fma(y, load(right, (k, j + 8)), f)
        g, h = fma(y, load(right, (k, j + 16)), g), fma(y, load(right, (k, j + 24)), h)
    store(support.strip, (row, 0), a + e)
    store(support.strip, (row, 8), b + f)
    store(support.strip, (row, 16), c + g)
    store(support.strip, (row, 24), d + h)


@inline
def _update_rates(left: Array, cells: Cells, support: SupportList, knobs: Knobs) -> None:
    x, excess, column, sums = support.x, support.excess, support.column, cells.column_sums
    for j in range(len(sums)):
        sums[j] = 0
    for i in range(cells.n):
        for entry in range(support.start[i], support.stop[i]):
            sums[column[entry]] += excess[entry]
    for entry in range(support.tally[SIZE]):  # until it is due, a rate holds its column's sum
        support.rate[entry] = sums[column[entry]]
    own, rivals = splat(x, knobs.alpha0 - GAMMA), splat(x, -knobs.alpha0 / 2)
    weight = splat(x, -knobs.alpha1 / 2)
    for i in range(cells.n):
        row = splat(x, 0)
        for entry in range(support.start[i], support.stop[i], _LANES):
            row = row + load(excess, entry)
        row = splat(x, total(row))
        for entry in range(support.start[i], support.stop[i], _LANES):
            rate = fma(own, load(excess, entry), load(support.floor_rate, entry))
            rate = fma(rivals, row + load(support.rate, entry), rate)
            for t in range(len(left)):
                rate = fma(weight, _dots(left[t, i], support.inner[t], column, entry), rate)
            store(support.rate, entry, rate)


@inline
def _dots(row: Array, rows: Array, which: Array, first: int) -> Any:
    """The dot products of `row` with eight of `rows`, those that `which` lists from `first` on."""
    a = b = c = d = e = f = g = h = splat(row, 0)
    js = which[first:]
    for k in range(0, len(row), _LANES):
        y = load(row, k)
        a, b = fma(y, load(rows, (js[0], k)), a), fma(y, load(rows, (js[1], k)), b)
        c, d = fma(y, load(rows, (js[2], k)), c), fma(y, load(rows, (js[3], k)), d)
        e, f = fma(y, load(rows, (js[4], k)), e), fma(y, load(rows, (js[5], k)), f)
        g, h = fma(y, load(rows, (js[6], k)), g), fma(y, load(rows, (js[7], k)), h)
    a, b, c, d, e, f, g, h = transposed((a, b, c, d, e, f, g, h))
    return ((a + b) + (c + d)) + ((e + f) + (g + h))
