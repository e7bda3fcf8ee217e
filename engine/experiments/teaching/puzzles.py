"""Each problem as a picture to solve by hand.

A person's *answer* is a list of whole numbers. It may be unfinished or infeasible, and a puzzle
then says why.
"""

import string
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic

import numpy as np

from engine.core.arrays import Array, Ints, Number
from engine.core.errors import InputError
from engine.core.instance import Instance
from engine.core.run import Run
from engine.core.stepper import InstanceT
from engine.experiments.teaching import optima
from engine.maxcut import exact as exact_cut
from engine.maxcut.instance import MaxCutInstance
from engine.maxcut.layout import drawing_of
from engine.partition import exact as exact_blocks
from engine.partition.instance import PartitionInstance
from engine.partition.layout import layered
from engine.qap.floor_plan import floor_plan
from engine.qap.instance import QapInstance, is_symmetric
from engine.tsp.instance import TspInstance

Answer = list[int]
_MOST_CUTS, _MOST_PAIRS = 100_000, 10_000_000


@dataclass(frozen=True, kw_only=True)
class Picture:
    points: list[list[float]]  # the items' places, then any bends of edges
    names: list[str]
    # The items at an edge's ends, with any bends between, and its weight.
    edges: list[tuple[list[int], Number]] = field(default_factory=list)
    distances: list[list[Number]] = field(default_factory=list)  # between places, for assignments
    weights: list[Number] = field(default_factory=list)  # of the items, unless all are 1


class Puzzle(ABC, Generic[InstanceT]):
    largest: ClassVar[int]  # that fits a phone, and whose optimum is proven in a moment
    score_name: ClassVar[str] = "cost"

    def __init__(self, instance: InstanceT) -> None:
        if not 3 <= instance.n <= self.largest:
            raise InputError(
                f"An exercise on a {instance.problem} instance takes n from 3 to {self.largest},"
                f" not {instance.n}. Use another instance."
            )
        self.instance = instance
        self.check()

    @abstractmethod
    def check(self) -> None:
        """Raises InputError for an instance that the picture would misrepresent."""

    @abstractmethod
    def picture(self) -> Picture: ...

    @abstractmethod
    def start(self) -> Answer: ...

    @abstractmethod
    def optimum(self) -> Ints: ...

    def answer_of(self, solution: Ints) -> Answer:
        return [int(entry) for entry in solution]

    def score(self, answer: Answer) -> Number:
        """The objective, or InputError with the reason why the answer is none."""
        return self.instance.objective(np.array(answer, np.int64))

    def remark(self, answer: Answer) -> str:
        """What helps with the next move."""
        return ""


class Assignment(Puzzle[QapInstance]):
    """The answer gives each occupant of the floor plan its place."""

    largest = 8

    def check(self) -> None:
        matrices = self.instance.a, self.instance.b
        if not all(is_symmetric(matrix) and not matrix.diagonal().any() for matrix in matrices):
            raise InputError("The floor plan needs symmetric matrices with zero diagonals.")

    def picture(self) -> Picture:
        instance, plan = self.instance, floor_plan(self.instance)
        flows, distances = (instance.a, instance.b)[:: -1 if plan.a_holds_distances else 1]
        numbered = all(name.isdigit() for name in plan.occupants)
        return Picture(
            points=plan.points.tolist(),
            # Letters, so that the only numbers in the picture are flows and distances.
            names=list(string.ascii_uppercase[: instance.n] if numbered else plan.occupants),
            edges=[([j, k], flows[j, k].item()) for j, k in np.argwhere(np.triu(flows)).tolist()],
            distances=distances.tolist(),
        )

    def start(self) -> Answer:
        return list(range(self.instance.n))

    def optimum(self) -> Ints:
        return optima.best_assignment(self.instance)

    def answer_of(self, solution: Ints) -> Answer:
        return super().answer_of(floor_plan(self.instance).place_of_each_occupant(solution))

    def score(self, answer: Answer) -> Number:
        # Going from permutations to places is its own inverse.
        return super().score(self.answer_of(self.instance.accept(answer)))


class Cut(Puzzle[MaxCutInstance]):
    """The answer gives each vertex its side."""

    largest = 24
    score_name = "cut"

    def check(self) -> None:
        if self.instance.form != "cut":
            raise InputError("Only a plain, undirected graph can be cut by hand. Use one.")

    def picture(self) -> Picture:
        graph = self.instance.graph
        drawing, weights = drawing_of(graph), graph.weights.tolist()
        return Picture(
            points=drawing.points.tolist(),
            names=list(self.instance.labels),
            edges=list(zip(drawing.ends.tolist(), weights, strict=True)),
        )

    def start(self) -> Answer:
        return [0] * self.instance.n

    def optimum(self) -> Ints:
        return optima.proven_by(Run(self.instance, exact_cut.Exact))


class Tour(Puzzle[TspInstance]):
    """The answer lists the cities visited so far."""

    largest = 16
    score_name = "length"

    def check(self) -> None:
        if self.instance.coordinates is None:
            raise InputError("A tour is drawn on a map. Use an instance with coordinates.")

    def picture(self) -> Picture:
        return Picture(points=self.instance.layout.tolist(), names=list(self.instance.cities))

    def start(self) -> Answer:
        return []

    def optimum(self) -> Ints:
        return optima.best_tour(self.instance)

    def score(self, answer: Answer) -> Number:
        if left := self.instance.n - len(set(answer)):
            raise InputError(f"A tour visits every city, and this one has {left} to go.")
        return super().score(answer)

    def remark(self, answer: Answer) -> str:
        path = np.array(answer, np.int64)
        if not 1 < len(path) < self.instance.n:
            return ""
        return f"Length so far: {self.instance.between(path[:-1], path[1:]).sum():,.0f}."


class Blocks(Puzzle[PartitionInstance]):
    """The answer gives each vertex its block, numbered from 1."""

    largest = 20

    def check(self) -> None:
        # An automatic capacity binds the methods but not `objective`; it must bind people too.
        self.instance = self.instance.configured({"capacity": self.instance.limit})

    def picture(self) -> Picture:
        graph, drawing = self.instance, layered(self.instance)
        paths: list[Array] = [drawing.segments[drawing.edge == e] for e in range(graph.edges)]
        return Picture(
            points=np.column_stack([drawing.x, drawing.y]).tolist(),
            names=list(graph.labels),
            edges=[
                ([int(path[0, 0]), *path[:, 1].tolist()], cost)
                for path, cost in zip(paths, graph.costs.tolist(), strict=True)
            ],
            weights=graph.weights.tolist() if (graph.weights != 1).any() else [],
        )

    def start(self) -> Answer:
        return [1] * self.instance.n

    def optimum(self) -> Ints:
        limits = {"max_cuts": _MOST_CUTS, "max_pairs": _MOST_PAIRS}
        return optima.proven_by(Run(self.instance, exact_blocks.Exact, limits))

    def answer_of(self, solution: Ints) -> Answer:
        return super().answer_of(solution + 1)

    def remark(self, answer: Answer) -> str:
        loads = np.bincount(answer, self.instance.weights)
        listed = ", ".join(f"block {k} has {loads[k]:g}" for k in sorted(set(answer)))
        return f"Of the capacity {self.instance.limit}, {listed}."


_BY_PROBLEM: dict[str, type[Puzzle[Any]]] = {
    "qap": Assignment,
    "maxcut": Cut,
    "tsp": Tour,
    "partition": Blocks,
}


def puzzle_for(instance: Instance) -> Puzzle[Any]:
    return _BY_PROBLEM[instance.problem](instance)
