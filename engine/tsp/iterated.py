"""Iterated local search (after Martin, Otto and Felten, 1991): kick the tour, repair it, compare.

The first tour goes to the nearest unvisited city each time. A kick exchanges two short stretches
that follow each other. The repair tries chains of 2-opt moves toward near cities, in
the manner of Lin and Kernighan (1973), and only from cities whose edges have changed. A repaired
tour is kept unless it is longer than the best by more than a slack; else its reversals are undone.
"""

from typing import NamedTuple

import numpy as np

from engine.core import rng
from engine.core.arrays import Array, Floats, Ints, Number
from engine.core.jit import inline, tight
from engine.core.parameters import Parameter
from engine.core.stepper import Stepper
from engine.tsp.instance import TspInstance
from engine.tsp.tour import Roads, roads_of

_BREADTH = 10  # near cities tried for the first move of a chain; later moves are greedy
_DEPTH = 12
_LONGEST_STRETCH = 50
_CURRENT, _BEST = 0, 1
_QUEUED, _LOGGED = 0, 1


class _Search(NamedTuple):
    order: Ints  # a ring
    place: Ints
    best: Ints
    costs: Floats  # at _CURRENT and _BEST
    queue: Ints  # the cities to repair from
    waiting: Array  # whether each is in the queue
    log: Ints  # each move since the kick, as its four cities
    counts: Ints  # at _QUEUED and _LOGGED


class Iterated(Stepper[TspInstance]):
    name = "iterated"
    title = "Iterated local search"
    summary = "Kicks a good tour, repairs it with chains of 2-opt moves, and keeps what is better."
    step_name = "kick"
    endless = True
    constants = ("roads",)
    parameters = (
        Parameter(
            name="slack",
            label="Slack",
            help="By how many mean edges the current tour may be longer than the best.",
            kind=float,
            default=1.0,
            low=0.0,
            high=100.0,
            span=(0.0, 5.0),
            live=True,
        ),
    )

    def start(self) -> None:
        self.roads, n = roads_of(self.instance), self.instance.n
        order = np.roll(np.arange(n, dtype=np.int64), self.seed % n)
        _visit_nearest(self.roads.distances, order)
        self.search = _Search(
            order=order,
            place=np.argsort(order).astype(np.int64),
            best=order.copy(),
            costs=np.full(2, float(self.instance.objective(order))),
            queue=order.copy(),
            waiting=np.ones(n, bool),
            log=np.zeros((4096, 4), np.int64),
            counts=np.array([n, 0], np.int64),
        )

    @property
    def done(self) -> bool:
        return self.instance.n < 4  # there is only one tour

    def take_steps(self, count: int) -> int:
        _iterate(self.roads, self.search, self.random, self.params["slack"], count)
        return count

    def solution(self) -> Ints:
        return self.search.best.copy()

    def bound(self) -> Number | None:
        return self.instance.objective(self.solution()) if self.done else None

    def readings(self) -> dict[str, float]:
        cost, best = self.search.costs.tolist()
        return {"cost": cost, "best": best}


@tight
def _visit_nearest(d: Array, order: Ints) -> None:
    for i in range(1, len(order)):
        nearest = i
        for j in range(i + 1, len(order)):
            if d[order[i - 1], order[j]] < d[order[i - 1], order[nearest]]:
                nearest = j
        order[i], order[nearest] = order[nearest], order[i]


@tight
def _iterate(roads: Roads, search: _Search, random: rng.State, slack: float, count: int) -> None:
    costs, counts, n = search.costs, search.counts, len(search.order)
    for _ in range(count):
        before, counts[_LOGGED] = costs[_CURRENT], 0
        # A repair that filled the log, as the first ones may, goes on instead of a kick.
        if counts[_QUEUED] == 0:
            _kick(roads.distances, search, random)
        while counts[_QUEUED] and counts[_LOGGED] + _DEPTH <= len(search.log):
            counts[_QUEUED] -= 1
            city = search.queue[counts[_QUEUED]]
            search.waiting[city] = False
            _repair(roads, search, city)
        if costs[_CURRENT] < costs[_BEST] - roads.tolerance:
            costs[_BEST] = costs[_CURRENT]
            for i in range(n):
                search.best[i] = search.order[i]
        elif costs[_CURRENT] > max(before, costs[_BEST] + slack * abs(costs[_BEST]) / n):
            _undo(search, 0)
            costs[_CURRENT] = before


@inline
def _beside(search: _Search, city: int, direction: int) -> int:
    n, i = len(search.order), search.place[city] + direction
    other: int = search.order[0 if i == n else i]  # -1 is the last
    return other


@tight
def _exchange(search: _Search, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges a-b and c-d, which point the same way round, by a-c and b-d."""
    order, place, n = search.order, search.place, len(search.order)
    i, j = (place[b], place[c]) if _beside(search, a, 1) == b else (place[a], place[d])
    length = j - i + 1 + n * (j < i)
    if 2 * length > n:  # reversing the rest gives the same ring
        i, j, length = j + 1, i - 1, n - length
    for _ in range(length // 2):
        i, j = 0 if i == n else i, n - 1 if j < 0 else j
        left, right = order[np.uint64(i)], order[np.uint64(j)]
        order[np.uint64(i)], order[np.uint64(j)] = right, left
        place[np.uint64(right)], place[np.uint64(left)] = i, j
        i, j = i + 1, j - 1


@tight
def _move(search: _Search, a: int, b: int, c: int, d: int) -> None:
    _exchange(search, a, b, c, d)
    entry = search.log[search.counts[_LOGGED]]
    entry[0], entry[1], entry[2], entry[3] = a, b, c, d
    search.counts[_LOGGED] += 1


@tight
def _undo(search: _Search, kept: int) -> None:
    for k in range(search.counts[_LOGGED] - 1, kept - 1, -1):
        entry = search.log[k]
        _exchange(search, entry[0], entry[2], entry[1], entry[3])
    search.counts[_LOGGED] = kept


@tight
def _commit(d: Array, search: _Search, first: int) -> None:
    """Cost the moves logged from `first` on, and queue their cities."""
    for k in range(first, search.counts[_LOGGED]):
        move = search.log[k]
        search.costs[_CURRENT] += d[move[0], move[2]] + d[move[1], move[3]]
        search.costs[_CURRENT] -= d[move[0], move[1]] + d[move[2], move[3]]
        for city in move:
            if not search.waiting[city]:
                search.waiting[city] = True
                search.queue[search.counts[_QUEUED]] = city
                search.counts[_QUEUED] += 1


@tight
def _kick(d: Array, search: _Search, random: rng.State) -> None:
    """a b…c e…f g becomes a e…f b…c g, by three reversals."""
    order, n = search.order, len(search.order)
    longest = min(_LONGEST_STRETCH, (n - 2) // 2)
    i = rng.below(random, n)
    j = i + 1 + rng.below(random, longest)
    k = j + 1 + rng.below(random, longest)
    a, b, c, e = order[i], order[(i + 1) % n], order[j % n], order[(j + 1) % n]
    f, g = order[k % n], order[(k + 1) % n]
    _move(search, a, b, f, g)
    _move(search, a, f, e, c)
    _move(search, f, c, b, g)
    _commit(d, search, 0)


@tight
def _repair(roads: Roads, search: _Search, anchor: int) -> None:
    """Make the first chain from either of the anchor's edges that shortens the tour."""
    d, first = roads.distances, search.counts[_LOGGED]
    for direction in (1, -1):
        loose = _beside(search, anchor, direction)
        for listed in roads.nearest[loose, :_BREADTH]:
            near = int(np.int64(listed))
            if d[loose, near] >= d[anchor, loose]:
                break
            if _chain(roads, search, anchor, loose, near):
                _commit(d, search, first)
                return


@tight
def _chain(roads: Roads, search: _Search, anchor: int, loose: int, near: int) -> bool:
    """Join the loose end to a near city, which frees that city's neighbour, and so on."""
    d, first = roads.distances, search.counts[_LOGGED]
    credit = float(d[anchor, loose])  # the gain so far, if the edge that closes the tour were free
    best, kept = roads.tolerance, first
    back = -1 if _beside(search, anchor, 1) == loose else 1
    for _ in range(_DEPTH):
        freed = _beside(search, near, back)
        if near == anchor or freed == loose:
            break
        credit += d[near, freed] - d[loose, near]
        _move(search, anchor, loose, freed, near)
        if credit - d[anchor, freed] > best:
            best, kept = credit - d[anchor, freed], search.counts[_LOGGED]
        loose, near, promise = freed, anchor, -np.inf
        back = -1 if _beside(search, anchor, 1) == loose else 1
        for listed in roads.nearest[loose, :_BREADTH]:
            other = int(np.int64(listed))
            if credit - d[loose, other] <= best:
                break
            beyond = _beside(search, other, back)
            worth = d[other, beyond] - d[loose, other]
            fresh = other != anchor and beyond != loose
            if fresh and worth > promise and not _joined(search, first, other, beyond):
                near, promise = other, worth
    _undo(search, kept)
    return bool(kept > first)


@inline
def _joined(search: _Search, first: int, a: int, b: int) -> bool:
    """Whether this chain made the edge a-b, which it may then not break."""
    for k in range(first, search.counts[_LOGGED]):
        x, y = search.log[k, 1], search.log[k, 3]
        if (x == a and y == b) or (x == b and y == a):
            return True
    return False
