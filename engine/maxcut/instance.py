"""A Max-Cut instance, or a QUBO, MAX-2SAT or MAX-DICUT instance that is solved as one."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from engine.core.arrays import Array, Ints, Number
from engine.core.errors import InputError, shorten, unknown
from engine.core.graph import GraphData, check_size
from engine.core.instance import Instance, as_numbers
from engine.core.parameters import Parameter, Params
from engine.maxcut.graph import Graph
from engine.maxcut.reductions import FORMS, Reduced, variable_of

_LARGEST_WEIGHT = 1e100  # so that sums of squares stay finite
_SMALLEST_WEIGHT = 1e-100

_DIRECTED = Parameter(
    name="directed",
    label="Directed (MAX-DICUT)",
    help="Count an edge only if it leads from side 1 to side 0, in the direction it was listed.",
    kind=bool,
    default=False,
    advanced=True,
)


@dataclass(frozen=True, kw_only=True, eq=False)
class MaxCutInstance(Instance):
    """Holds the terms (tail, head, weight) as given; `form` says when a term counts.

    A solution gives each of the n labels a 0 or a 1. Methods work on `graph`, which under a
    reduction has one more vertex; `solution_of` and `objective_of_cut` lead back from it.
    """

    problem: ClassVar[str] = "maxcut"
    parameters: ClassVar[tuple[Parameter, ...]] = (_DIRECTED,)

    labels: tuple[str, ...]
    tails: Ints
    heads: Ints
    weights: Array
    form: str = "cut"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.form not in FORMS:
            raise unknown("form", str(self.form), FORMS)
        check_size(len(self.labels), len(self.weights))
        self._set(labels=tuple(str(label) for label in self.labels))
        if len(set(self.labels)) < self.n:
            raise InputError("Two vertices have the same name. Give each a name of its own.")
        weights = as_numbers(self.weights, "The list of weights")
        sizes = np.abs(weights[weights != 0] * 1.0)
        if sizes.size and not _SMALLEST_WEIGHT <= sizes.min() <= sizes.max() <= _LARGEST_WEIGHT:
            raise InputError("A weight's size is outside 1e-100 to 1e100. Rescale the weights.")
        self._set(weights=weights)
        lowest = -self.n if self.form == "max2sat" else 0
        for field in ("tails", "heads"):
            ends = as_numbers(getattr(self, field), f"The list of {field}")
            if ends.ndim != 1 or ends.shape != weights.shape or ends.dtype.kind != "i":
                raise InputError(f"The {field} must be whole numbers, one for each weight.")
            if ends.size and not lowest <= ends.min() <= ends.max() < self.n:
                raise InputError(f"The {field} must lie from {lowest} to {self.n - 1}.")
            self._set(**{field: ends})

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def edges(self) -> int:
        return len(self.graph.weights if self.form == "cut" else self.weights)

    @property
    def maximise(self) -> bool:
        return FORMS[self.form].maximise

    @property
    def integral(self) -> bool:
        return self.weights.dtype.kind == "i"

    @cached_property
    def _total_size(self) -> float:
        return float(np.abs(self.weights * 1.0).sum())

    @property
    def exact_in_floats(self) -> bool:
        """Whether sums of the weights of `graph` are free of rounding."""
        return self.integral and self._total_size <= 2**48

    @cached_property
    def _reduced(self) -> Reduced:
        return FORMS[self.form].reduce(self.n, self.tails, self.heads, self.weights * 1.0)

    @property
    def graph(self) -> Graph:
        return self._reduced.graph

    def solution_of(self, sides: Array) -> Ints:
        """From one entry a vertex of `graph`, positive on one side of the cut and not the other."""
        positive = np.asarray(sides) > 0
        return (positive if self.form == "cut" else positive[:-1] != positive[-1]).astype(np.int64)

    def objective_of_cut(self, cut: Any) -> Any:
        """The weight of a cut of `graph`, or an array of them, in this problem's own terms."""
        return self._reduced.offset + (cut if self.maximise else -cut)

    def bound_of_cut(self, bound: float) -> Number:
        """The bound on the objective that follows from an upper bound on the cuts of `graph`."""
        value = float(self.objective_of_cut(bound))
        if not self.exact_in_floats:  # building the graph may have rounded
            margin = self._total_size * (len(self.weights) + 2) * 2.0**-51
            value += margin if self.maximise else -margin
        if not self.integral:
            return value
        return math.floor(value) if self.maximise else math.ceil(value)

    def objective(self, solution: Ints) -> Number:
        z = np.asarray(solution)
        if z.shape != (self.n,) or not ((z == 0) | (z == 1)).all():
            raise InputError(f"The solution must give each of the {self.n} vertices a 0 or a 1.")
        counted = self.weights[FORMS[self.form].counts(z, self.tails, self.heads)].tolist()
        return sum(counted) if self.integral else math.fsum(counted)

    def configured(self, params: Params) -> Self:
        if not params.get("directed") or self.form == "dicut":
            return self
        if self.form != "cut":
            title = FORMS[self.form].title
            raise InputError(f"A {title} instance has no directions. Set directed to false.")
        return dataclasses.replace(self, form="dicut")

    def present(self, solution: Ints) -> dict[str, int]:
        return dict(zip(self.labels, solution.tolist(), strict=True))

    def accept(self, presented: Any) -> Ints:
        """Takes {name: side} or a list in the vertices' order; sides are 0 and 1, or -1 and 1."""
        if isinstance(presented, dict):
            by_name = {str(name): side for name, side in presented.items()}
            if strangers := sorted(by_name.keys() - set(self.labels)):
                raise InputError(f"{self.name} has no vertex {shorten(strangers[0])!r}. Remove it.")
            if missing := [label for label in self.labels if label not in by_name]:
                raise InputError(f"Vertex {shorten(missing[0])!r} has no side. Give it 0 or 1.")
            presented = [by_name[label] for label in self.labels]
        sides = as_numbers(presented, "The solution")
        if sides.shape != (self.n,):
            raise InputError(f"The solution has {sides.size} entries for {self.n} vertices.")
        wrong = np.flatnonzero((sides != 1) & (sides != (0 if (sides == 0).any() else -1)))
        if wrong.size:
            name = shorten(self.labels[wrong[0]])
            raise InputError(f"Vertex {name!r} is on side {sides[wrong[0]]}. Use 0 or 1.")
        return np.asarray(sides == 1, np.int64)

    def content(self) -> Iterable[Array]:
        """Vertices are taken in the order of their names, since a file's order means nothing."""
        graph = self.graph
        order = sorted(range(self.n), key=lambda i: (len(self.labels[i]), self.labels[i]))
        rank = np.append(np.argsort(order), self.n).astype(np.int64)
        ranked = Graph.merging(graph.n, rank[graph.tails], rank[graph.heads], graph.weights)
        head = np.array([self.n, list(FORMS).index(self.form), self._reduced.offset])
        return head, ranked.tails, ranked.heads, ranked.weights

    def facts(self) -> dict[str, str]:
        facts = {}
        if self.form != "cut":
            facts["form"] = (
                f"{FORMS[self.form].title}, {'maximised' if self.maximise else 'minimised'} as a"
                f" cut of {self.graph.n} vertices and {len(self.graph.weights)} edges"
            )
        if self.weights.size:
            kind = "integers" if self.integral else "fractions"
            facts["weights"] = f"{kind} from {self.weights.min():.10g} to {self.weights.max():.10g}"
        used = np.union1d(variable_of(self.tails), variable_of(self.heads)).size
        if used < self.n:
            facts["isolated"] = f"{self.n - used} of {self.n}"
        return facts


def numbered(n: int, first: int = 1) -> tuple[str, ...]:
    return tuple(map(str, range(first, first + n)))


def from_graph(data: GraphData) -> MaxCutInstance:
    n, notes = len(data.labels), list(data.notes)
    check_size(n, len(data.weights))
    proper = data.tails != data.heads
    low, high = np.minimum(data.tails, data.heads), np.maximum(data.tails, data.heads)
    if loops := np.count_nonzero(~proper):
        notes.append(f"Self-loops were ignored ({loops}), since no cut separates their ends.")
    if repeats := np.count_nonzero(np.diff(np.sort((low * n + high)[proper])) == 0):
        notes.append(
            f"Edges that repeat a pair of vertices, in either direction, were merged ({repeats})"
            " and their weights added."
        )
    if data.directed:
        notes.append("Directions are ignored unless the parameter directed is true (MAX-DICUT).")
    if data.vertex_weights is not None and (data.vertex_weights != 1).any():
        notes.append("The vertices' weights were ignored: Max-Cut weighs edges only.")
    return MaxCutInstance(
        name=data.name,
        notes=tuple(notes),
        labels=data.labels,
        tails=data.tails,
        heads=data.heads,
        weights=data.weights,
    )


def from_arrays(given: Any) -> MaxCutInstance | None:
    """From a square adjacency matrix, dense or sparse, or from {"qubo": Q} to minimise zᵀQz."""
    is_qubo = isinstance(given, dict) and given.keys() == {"qubo"}
    matrix = given["qubo"] if is_qubo else given
    if isinstance(matrix, list | tuple):
        matrix = as_numbers(matrix, "The matrix")
    shape: Any = getattr(matrix, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1]:
        return None
    from scipy.sparse import coo_array, issparse, triu

    check_size(shape[0], 0)
    checked: Any = matrix if issparse(matrix) else as_numbers(matrix, "The matrix")
    entries: Any = coo_array(checked)
    symmetric = (entries != entries.T).nnz == 0
    if symmetric and not is_qubo:
        entries = coo_array(triu(entries))
    terms: dict[str, Any] = {
        "name": "matrix",
        "labels": numbered(shape[0], first=0),
        "tails": entries.row.astype(np.int64),
        "heads": entries.col.astype(np.int64),
        "weights": entries.data,
    }
    if is_qubo:
        return MaxCutInstance(**terms, form="qubo")
    return from_graph(GraphData(**terms, directed=not symmetric))
