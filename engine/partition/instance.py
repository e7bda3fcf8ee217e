"""A partition instance: number the blocks so that no edge leads back and no block is too heavy.

The objective is the cost of the edges between blocks, each counted once, plus `block_cost` a
block; or, for line balancing, the number of blocks ("stations").
"""

import copy
import hashlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from engine.core.arrays import Array, Ints, Number
from engine.core.errors import InputError, shorten
from engine.core.instance import Instance, as_numbers
from engine.core.parameters import Parameter, Params
from engine.partition import checks, units
from engine.partition.network import Links, Network, inverse, links_of
from engine.partition.ordering import by_name, stated_order
from engine.partition.parameters import CAPACITY_RULE, PROBLEM_PARAMETERS

_COST_RESOLUTION = 4  # spare decimals, so that noise can be finer than the costs themselves


@dataclass(frozen=True, kw_only=True, eq=False)
class PartitionInstance(Instance):
    """Vertices keep the file's order; a solution gives each its block."""

    problem: ClassVar[str] = "partition"
    parameters: ClassVar[tuple[Parameter, ...]] = PROBLEM_PARAMETERS

    weights: Array
    tails: Ints
    heads: Ints
    costs: Array
    labels: tuple[str, ...] = ()  # numbered from 1 if not given
    capacity: Number | None = None  # None if neither the file nor the user states one
    goal: str = "cut"
    block_cost: Number = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        weights, labels = checks.vertices(self.weights, self.labels)
        listed = checks.edges(labels, self.tails, self.heads, self.costs)
        tails, heads, costs = checks.merged(len(labels), *listed)
        self._set(weights=weights, labels=labels, tails=tails, heads=heads, costs=costs)
        if repeats := len(listed[0]) - len(tails):
            note = f"Repeated edges were merged by adding their costs ({repeats:,} of them)."
            self._set(notes=(*self.notes, note))
        stated = {"objective": self.goal, "block_cost": self.block_cost}
        stated |= {} if self.capacity is None else {"capacity": self.capacity}
        self._adopt(
            {
                p.name: p.check(stated[p.name], self, {})
                for p in PROBLEM_PARAMETERS
                if p.name in stated
            }
        )
        # Work on the graph alone is done now, so that every `configured` copy shares it.
        _ = self.links, self._digest, self._whole_weights, self._cost_decimals

    def _adopt(self, params: Params) -> None:
        for name, value in params.items():
            if name == "objective":
                self._set(goal=value)
            else:
                self._set(**{name: units.plain(units.exact(value))})
        checks.total(self._largest_cost, "costs of all edges and blocks")

    def configured(self, params: Params) -> Self:
        twin = copy.copy(self)
        for derived in ("fingerprint", "network", "cost_digits", "limit"):
            vars(twin).pop(derived, None)
        twin._adopt(params)
        heaviest = self.weights.max().item()
        if heaviest > twin.limit:
            raise InputError(
                f"Vertex {checks.names(self.labels, self.weights.argmax())} weighs {heaviest}, more"
                f" than the capacity {twin.limit}. The least capacity that works is {heaviest}."
            )
        return twin

    @property
    def n(self) -> int:
        return len(self.weights)

    @property
    def edges(self) -> int:
        return len(self.costs)

    @property
    def total_weight(self) -> Number:
        return self.weights.sum().item()  # type: ignore[no-any-return]

    @property
    def dearest_edge(self) -> float:
        """A scale for costs, so never 0."""
        return float(self.costs.max(initial=0)) or 1.0

    @cached_property
    def limit(self) -> Number:
        """The capacity that methods work with: the stated one, or else CAPACITY_RULE."""
        if self.capacity is not None:
            return self.capacity
        room = min(10, math.ceil(math.sqrt(self.n))) * self.total_weight / self.n
        room = math.ceil(room) if self.weights.dtype.kind == "i" else float(f"{room:.3g}")
        return max(room, self.weights.max().item()) or 1

    @property
    def block_size(self) -> float:
        """The capacity, counted in average vertices."""
        return self.n * min(1.0, self.limit / self.total_weight if self.total_weight else 1.0)

    @cached_property
    def _by_name(self) -> Ints:
        return by_name(self.labels)

    @cached_property
    def stated(self) -> tuple[Ints, str]:
        """The vertices in the order that kernels number them, and that order in words."""
        return stated_order(self.labels, self.tails, self.heads, self._by_name)

    @cached_property
    def rank(self) -> Ints:
        """Each vertex's number in the network."""
        return inverse(self.stated[0])

    @cached_property
    def links(self) -> tuple[Links, Links]:
        tails, heads = self.rank[self.tails], self.rank[self.heads]
        after = links_of(self.n, tails, heads, self.costs)
        return after, links_of(self.n, heads, tails, self.costs)

    @cached_property
    def _whole_weights(self) -> tuple[Ints, int]:
        """In the network's order, and the power of ten that made them whole."""
        digits = min(units.decimals(self.weights), units.digits_that_fit(self.total_weight))
        return units.shifted(self.weights[self.stated[0]], digits), digits

    @cached_property
    def _cost_decimals(self) -> int:
        return units.decimals(self.costs)

    @property
    def _largest_cost(self) -> float:
        return float(self.costs.sum(dtype=float)) + self.n * float(self.block_cost)

    @cached_property
    def cost_digits(self) -> int:
        """The network's costs are the file's × 10 to this power."""
        if self.goal == "stations":
            return _COST_RESOLUTION
        needed = max(self._cost_decimals, units.decimals(as_numbers([self.block_cost], "F")))
        # The factor leaves room for noise on top of the largest cost.
        return min(needed + _COST_RESOLUTION, units.digits_that_fit(2 * self._largest_cost))

    @cached_property
    def network(self) -> Network:
        """Weights are rounded up and the capacity down, so a block that fits here truly fits."""
        weight, digits = self._whole_weights
        capacity = min(math.floor(units.exact(self.limit) * 10**digits), int(weight.sum()))
        stations = self.goal == "stations"
        after, before = (
            links._replace(
                cost=np.zeros(self.edges, np.int64)
                if stations
                else units.shifted(links.cost, self.cost_digits)
            )
            for links in self.links
        )
        block_cost = math.ceil(
            units.exact(1 if stations else self.block_cost) * 10**self.cost_digits
        )
        capacity = max(capacity, 1)
        return Network(np.minimum(weight, capacity), capacity, block_cost, after, before)

    def in_file_units(self, cost: int) -> Number:
        return units.plain(Fraction(int(cost), 10**self.cost_digits))

    def cut(self, solution: Ints) -> Number:
        return units.plain(
            units.exact_sum(self.costs[solution[self.tails] != solution[self.heads]])
        )

    def objective(self, solution: Ints) -> Number:
        block = self._checked(solution)
        blocks = int(np.count_nonzero(np.bincount(block)))
        if self.goal == "stations":
            return blocks
        return units.plain(units.exact(self.cut(block)) + blocks * units.exact(self.block_cost))

    def _checked(self, solution: Any) -> Ints:
        """The solution, with gaps in its numbers closed if they are large."""
        block = as_numbers(solution, "The solution")
        if block.shape != (self.n,) or block.dtype.kind != "i" or block.min() < 0:
            raise InputError(f"Each of the {self.n} vertices needs a whole block number from 0.")
        if (backward := block[self.tails] > block[self.heads]).any():
            tail, head = self.tails[backward.argmax()], self.heads[backward.argmax()]
            raise InputError(
                f"The edge {checks.names(self.labels, tail, head)} leads from block {block[tail]}"
                f" back to block {block[head]}. Edges must stay in a block or go forward."
            )
        numbers = np.arange(self.n + 1)
        if block.max() > self.n:
            numbers, block = np.unique(block, return_inverse=True)
        if self.capacity is not None:
            self._check_loads(block, numbers, self.capacity)
        return block

    def _check_loads(self, block: Ints, numbers: Ints, capacity: Number) -> None:
        weight, digits = self._whole_weights
        loads = np.zeros(self.n + 1, np.int64)
        np.add.at(loads, block[self.stated[0]], weight)
        room = min(math.floor(units.exact(capacity) * 10**digits), 2 * units.LARGEST_TOTAL)
        for suspect in np.flatnonzero(loads > room):
            load = units.exact_sum(self.weights[block == suspect])
            if load > units.exact(capacity):
                raise InputError(
                    f"Block {numbers[suspect]} weighs {units.plain(load)}, more than the capacity"
                    f" {capacity}. Move a vertex out of it."
                )

    def present(self, solution: Ints) -> dict[str, int]:
        return dict(zip(self.labels, solution.tolist(), strict=True))

    def accept(self, presented: Any) -> Ints:
        if not isinstance(presented, Mapping):
            raise InputError('A solution maps vertices to block numbers, like {"a": 0, "b": 1}.')
        block_of = {str(label): block for label, block in presented.items()}
        if strangers := block_of.keys() - set(self.labels):
            raise InputError(f"The graph has no vertex {shorten(min(strangers))!r}.")
        if missing := [label for label in self.labels if label not in block_of]:
            raise InputError(f"Vertex {shorten(missing[0])!r} has no block. List every vertex.")
        return self._checked([block_of[label] for label in self.labels])

    @cached_property
    def _digest(self) -> Ints:
        """Of the graph with its vertices sorted by name, so whatever order the file had."""
        place = inverse(self._by_name)
        keys = place[self.tails] * self.n + place[self.heads]
        by_key = np.argsort(keys)
        digest = hashlib.sha256()
        for array in (self.weights[self._by_name] + 0, keys[by_key], self.costs[by_key] + 0):
            digest.update(array.astype(array.dtype.newbyteorder("<")).tobytes())
        return np.frombuffer(digest.digest(), "<i8")

    def content(self) -> Iterable[Array]:
        capacity = -1 if self.capacity is None else self.capacity
        block_cost = -1 if self.goal == "stations" else self.block_cost
        return self._digest, np.array([capacity, block_cost], np.float64)

    def facts(self) -> dict[str, str]:
        guessed = "" if self.capacity is not None else f" (none stated, so {CAPACITY_RULE})"
        return {
            "vertex weights": _describe(self.weights),
            "edge costs": _describe(self.costs),
            "capacity": f"{self.limit}{guessed}",
            "fixed order": self.stated[1],
        }


def _describe(values: Array) -> str:
    if values.size == 0:
        return "none"
    low, high = values.min(), values.max()
    spread = f"all {low:.10g}" if low == high else f"{low:.10g} to {high:.10g}"
    return f"{spread}, {values.sum():.10g} in total"
