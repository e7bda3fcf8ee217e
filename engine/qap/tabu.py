"""Tabu search over swaps, after Taillard's robust tabu search (1991).

Each move makes the best swap, even an uphill one. A facility that leaves a location is forbidden to
return for about `tabu_length` moves; a swap is tabu if it would return both of its facilities,
unless it gives a new best cost. The matrix of all swaps' changes is kept up to date and searched
in one vectorised pass.
"""

from typing import NamedTuple

import numpy as np

from engine.core import rng
from engine.core.arrays import Array, Ints
from engine.core.jit import inline, tight
from engine.core.parameters import Parameter, Rule
from engine.core.simd import BYTES, fma, lanes, less_bits, load, lowest_bit, padded, splat, store
from engine.core.stepper import Frame
from engine.qap.field import (
    BEST,
    CURRENT,
    Placement,
    Weights,
    all_changes,
    keep_if_best,
    swap,
    swap_change,
)
from engine.qap.swap_search import SwapSearch


class _Memory(NamedTuple):
    # Every swap's change, in strips of columns one vector wide: strip × row × lane. A strip is kept
    # up to date only as far down as the diagonal crosses it.
    changes: Array
    ceiling: float  # above any change; it fills the diagonal
    free_at: Ints  # the step at which facility j may return to location i
    last_swap: Ints
    moved: Array  # the right factors of the last swap's outer products, in the facilities' order
    lines: Array  # the changes of the swaps with each of the last swap's two facilities


class Tabu(SwapSearch):
    name = "tabu"
    title = "Tabu search"
    summary = "Always makes the best swap, and forbids undoing recent ones."
    step_name = "move"
    endless = True
    parameters = (
        Parameter(
            name="tabu_length",
            label="Tabu length",
            help="For how many moves, on average, a facility may not return to a place it left.",
            kind=int,
            default=Rule("n", lambda instance, _: instance.n),
            low=0,
            high=10**9,
            span=(0, Rule("4 n", lambda instance, _: 4 * instance.n)),
            live=True,
        ),
        Parameter(
            name="jitter",
            label="Jitter",
            help="Each ban's length varies at random by up to this share, which breaks cycles.",
            kind=float,
            default=0.1,
            low=0.0,
            high=1.0,
            live=True,
        ),
    )

    def start(self) -> None:
        super().start()
        n, dtype = self.instance.n, self.placement.field.dtype
        ceiling = float(np.iinfo(dtype).max) if dtype.kind == "i" else np.inf
        square = padded(all_changes(self.weights, self.placement), dtype)
        np.fill_diagonal(square[:, :n], ceiling)
        self.memory = _Memory(
            changes=padded(square.reshape(n, -1, BYTES // dtype.itemsize).swapaxes(0, 1), dtype),
            ceiling=ceiling,
            free_at=np.zeros((n, n), np.int64),
            last_swap=np.zeros(2, np.int64),
            moved=padded(np.zeros_like(self.placement.right_change), dtype),
            lines=padded(np.zeros((2, n)), dtype),
        )

    @property
    def done(self) -> bool:
        return self.instance.n < 2

    def take_steps(self, count: int) -> int:
        length, jitter = self.params["tabu_length"], self.params["jitter"]
        bans = round(length * (1 - jitter)), round(length * (1 + jitter))
        _search(self.weights, self.placement, self.memory, self.random, *bans, self.steps, count)
        return count

    def readings(self) -> dict[str, float]:
        return super().readings() | {
            "tabu_length": self.params["tabu_length"],
            "forbidden": float(np.count_nonzero(self.memory.free_at > self.steps)),
        }

    def frame(self) -> Frame:
        return super().frame() | {
            "forbidden_for": np.maximum(self.memory.free_at - self.steps, 0),
            "last_swap": self.memory.last_swap[: 2 if self.steps else 0].copy(),
        }


@tight
def _search(
    weights: Weights,
    placement: Placement,
    memory: _Memory,
    random: rng.State,
    shortest: int,
    longest: int,
    first_step: int,
    count: int,
) -> None:
    p = placement.p
    n = len(p)
    for step in range(first_step, first_step + count):
        r, s = _update_and_choose(weights, placement, memory, step)
        if r < 0:  # every swap is tabu
            r = rng.below(random, n)
            s = (r + 1 + rng.below(random, n - 1)) % n
        for facility in (r, s):
            ban = shortest + rng.below(random, longest - shortest + 1)
            memory.free_at[facility, p[facility]] = step + 1 + ban
        swap(weights, placement, r, s)
        keep_if_best(placement)
        memory.last_swap[0], memory.last_swap[1] = r, s
        _prepare_update(weights, placement, memory, r, s)


@tight
def _prepare_update(
    weights: Weights, placement: Placement, memory: _Memory, r: int, s: int
) -> None:
    """Set up the next pass, which adds (left_i - left_j)(moved_j - moved_i) to every change.

    That rule fails for the pairs that hold r or s. Those get their true value less what the pass
    will add, so the pass needs no exceptions; integer wrap-around cancels.
    """
    p, left = placement.p, placement.left_change
    changes, moved, lines, width = memory.changes, memory.moved, memory.lines, lanes(left)
    for t in range(len(left)):
        for j in range(len(p)):
            moved[t, j] = placement.right_change[t, np.uint64(p[j])]
    for j in range(len(p)):
        with_r = swap_change(weights, placement, r, j)
        lines[0, j], lines[1, j] = with_r, swap_change(weights, placement, s, j)
    for k, i in enumerate((r, s)):
        lines[k, i] = memory.ceiling
        for strip in range(len(changes)):
            start = strip * width
            line = load(lines, (k, start))
            for t in range(len(left)):
                factor = load(left, (t, start)) - splat(line, left[t, i])
                line = fma(factor, load(moved, (t, start)) - splat(line, moved[t, i]), line)
            store(lines, (k, start), line)
            store(changes, (strip, i, 0), line)
        own_strip, lane = np.uint64(i // width), np.uint64(i % width)
        for j in range(min(len(p), (i // width + 1) * width)):
            changes[own_strip, j, lane] = lines[k, j]


@inline
def _update_until(
    rows: Array, left: Array, moved: Array, start: int, first: int, stop: int, limit: float
) -> tuple[int, int]:
    """Update a strip's rows until one has changes below `limit`. Gives the row, and their lanes."""
    left_j, moved_j, below = load(left, start), load(moved, start), splat(rows, limit)
    columns = (1 << (stop - start)) - 1  # the lanes that are not padding
    for i in range(np.uint64(first), np.uint64(stop)):
        row = load(rows, (i, 0))
        row = fma(splat(rows, left[i]) - left_j, moved_j - splat(rows, moved[i]), row)
        store(rows, (i, 0), row)
        better = less_bits(row, below) & columns
        if better:
            return np.int64(i), better  # type: ignore[return-value]  # signed, like `stop`
    return stop, 0


@tight
def _update_and_choose(
    weights: Weights, placement: Placement, memory: _Memory, step: int
) -> tuple[int, int]:
    """Bring `changes` up to date, and find the best swap that is allowed."""
    p, left, moved, free_at = placement.p, placement.left_change, memory.moved, memory.free_at
    width = lanes(left)
    new_best = (placement.costs[BEST] - placement.costs[CURRENT]) / weights.unit - weights.tolerance
    least, r, s = memory.ceiling, -1, -1
    for strip in range(len(memory.changes)):
        rows, start = memory.changes[strip], strip * width
        stop = min(start + width, len(p))
        if len(left) == 2:  # no lane is below this limit, so the whole strip gets the second term
            _update_until(rows, left[1], moved[1], start, 0, stop, -memory.ceiling - 1)
        i, better = _update_until(rows, left[0], moved[0], start, 0, stop, least)
        # Only lanes that beat the leader, which are few, get the scalar tabu test.
        while better:
            lane = lowest_bit(better)
            j, change = start + lane, rows[i, lane]
            if change < least and (
                free_at[i, p[j]] <= step or free_at[j, p[i]] <= step or change < new_best
            ):
                least, r, s = change, i, j
            better &= better - 1
            if not better:
                i, better = _update_until(rows, left[0], moved[0], start, i + 1, stop, least)
    return r, s
