"""Line balancing: the fewest stations, by one pass over the cuts in order of size.

Each cut keeps one label, the least (stations, load of the last station) that reaches it. Along an
arc the task joins the last station, and a new station opens only when no ready task fits. A label
that has already wasted too much time to beat the best known line is dropped. None of this loses
the optimum, so a pass that never had to narrow a level to its `width` is a proof.
"""

from typing import NamedTuple

import numpy as np

from engine.core.arrays import Array, Floats, Ints
from engine.core.jit import inline, tight
from engine.core.simd import lowest_bit
from engine.partition.network import Network, fill_in_turn

_BATCH = 4096  # cuts a step
# The columns of a label. The cut is that of row PARENT on the level before, plus TASK.
_HASH, _CLOSED, _LOAD, _IDLE, _PARENT, _TASK = range(6)


class Level(NamedTuple):
    labels: Ints
    merit: Floats  # the sum of the assigned tasks' bonuses
    assigned: Ints  # bit sets, one a row
    ready: Ints


class Pass:
    """Looks for a line of at most `stations`. Narrowing keeps the least idle time less merit."""

    def __init__(self, network: Network, stations: int, width: int, bonus: Floats) -> None:
        n = len(network.weight)
        self.network, self.width, self.bonus = network, width, bonus
        self.slack = min(stations * network.capacity - int(network.weight.sum()), 2**62)
        self.stations = stations
        self.keys = np.random.default_rng(0).integers(0, 2**62, n)
        self.narrowed = False
        self.over = False
        self.cuts = 0
        self.trail: list[Array] = []  # (parent, task) of every level's cuts
        ready = np.zeros(-(-n // 64) * 64, bool)
        ready[:n] = np.diff(network.before.start) == 0
        sources = np.packbits(ready, bitorder="little").view("<i8").astype(np.int64)[None]
        self._enter(Level(np.zeros((1, 6), np.int64), np.zeros(1), np.zeros_like(sources), sources))

    def _enter(self, level: Level) -> None:
        self.level, self.cursor, self.found = level, 0, 0
        arcs = int(np.bitwise_count(level.ready.view(np.uint64)).sum())
        self.offspring = np.zeros((arcs, 6), np.int64)
        self.slots = np.zeros(2 << arcs.bit_length(), np.int32)

    def step(self) -> None:
        last = min(self.cursor + _BATCH, len(self.level.labels))
        state = self.network, self.level, self.keys, self.offspring, self.slots, self.found
        self.found = _extend(*state, self.stations, self.slack, self.cursor, last)
        self.cuts += last - self.cursor
        self.cursor = last
        if last == len(self.level.labels):
            self._next_level()

    def _next_level(self) -> None:
        labels = self.offspring[: self.found]
        merit = self.level.merit[labels[:, _PARENT]] + self.bonus[labels[:, _TASK]]
        if len(labels) > self.width:
            rank = labels[:, _IDLE] - merit
            # Not argpartition, whose choice among ties varies with the processor.
            threshold = np.partition(rank, self.width - 1)[self.width - 1]
            kept = np.concatenate(
                [np.flatnonzero(rank < threshold), np.flatnonzero(rank == threshold)]
            )
            labels, merit, self.narrowed = (
                labels[kept[: self.width]],
                merit[kept[: self.width]],
                True,
            )
        parents = labels[:, _PARENT]
        level = Level(labels.copy(), merit, self.level.assigned[parents], self.level.ready[parents])
        _assign_tasks(self.network, level)
        self.trail.append(labels[:, _PARENT:].astype(np.int32))
        self.over = len(labels) == 0 or len(self.trail) == len(self.keys)
        self._enter(level)

    def line(self) -> Ints | None:
        """Each task's station, once the pass is over and if it got through."""
        if len(self.level.labels) == 0:
            return None
        order, row = np.empty(len(self.trail), np.int64), 0
        for size in range(len(order) - 1, -1, -1):
            row, order[size] = self.trail[size][row]
        station = np.empty_like(order)
        fill_in_turn(self.network, order, station)
        return station


@tight
def _extend(
    network: Network,
    level: Level,
    keys: Ints,
    offspring: Ints,
    slots: Array,
    found: int,
    stations: int,
    slack: int,
    first: int,
    last: int,
) -> int:
    """Add the children of the cuts `first` up to `last` to `offspring`; returns its new length."""
    labels, mask = level.labels, len(slots) - 1
    for parent in range(first, last):
        closed, load, idle = labels[parent, _CLOSED], labels[parent, _LOAD], labels[parent, _IDLE]
        for _ in range(2):
            fitted = False
            for word in range(level.ready.shape[1]):
                bits = level.ready[parent, word]
                while bits:
                    task = 64 * word + lowest_bit(bits)
                    bits &= bits - 1
                    if load + network.weight[task] > network.capacity:
                        continue
                    fitted = True
                    key = labels[parent, _HASH] ^ keys[task]
                    slot = key & mask
                    while slots[slot] and not _same_cut(
                        level, offspring, slots[slot] - 1, key, parent, task
                    ):
                        slot = (slot + 1) & mask
                    if slots[slot] == 0:
                        found += 1
                        slots[slot] = found
                    elif (
                        offspring[slots[slot] - 1, _CLOSED],
                        offspring[slots[slot] - 1, _LOAD],
                    ) <= (closed, load + network.weight[task]):
                        continue
                    row = slots[slot] - 1
                    offspring[row, _HASH], offspring[row, _CLOSED] = key, closed
                    offspring[row, _LOAD], offspring[row, _IDLE] = load + network.weight[task], idle
                    offspring[row, _PARENT], offspring[row, _TASK] = parent, task
            closed, load, idle = closed + 1, 0, idle + network.capacity - load
            if fitted or closed >= stations or idle > slack:
                break
    return found


@inline
def _same_cut(level: Level, offspring: Ints, row: int, key: int, parent: int, task: int) -> bool:
    if offspring[row, _HASH] != key:
        return False
    rival, its_task = offspring[row, _PARENT], offspring[row, _TASK]
    for word in range(level.assigned.shape[1]):
        ours = level.assigned[parent, word] | (task >> 6 == word) << (task & 63)
        theirs = level.assigned[rival, word] | (its_task >> 6 == word) << (its_task & 63)
        if ours != theirs:
            return False
    return True


@tight
def _assign_tasks(network: Network, level: Level) -> None:
    """Turn each row's bit sets, which are still its parent's, into its own."""
    after, before = network.after, network.before
    for row in range(len(level.labels)):
        task = level.labels[row, _TASK]
        level.assigned[row, task >> 6] |= 1 << (task & 63)
        level.ready[row, task >> 6] ^= 1 << (task & 63)
        for edge in range(after.start[task], after.start[task + 1]):
            successor, ready = after.other[edge], 1
            for back in range(before.start[successor], before.start[successor + 1]):
                needed = before.other[back]
                ready &= level.assigned[row, needed >> 6] >> (needed & 63)
                if not ready:
                    break
            level.ready[row, successor >> 6] |= ready << (successor & 63)
