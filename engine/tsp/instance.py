"""A travelling salesman instance: the shortest closed tour through n cities."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from engine.core.arrays import Array, Floats, Ints, Number
from engine.core.errors import InputError, unknown
from engine.core.instance import Instance, as_numbers, as_permutation
from engine.tsp.metrics import METRICS

MAX_SIZE = 10_000
_LARGEST_SUM = 2.0**50  # n times any entry: keeps every tour's length exact in a float64
_BLOCK_ENTRIES = 2**16
_PIVOTS = 60


def check_size(n: int) -> None:
    if n > MAX_SIZE:
        raise InputError(
            f"{n:,} cities are beyond the limit of {MAX_SIZE:,}, because the search keeps a matrix"
            " of all distances. Use a subset of the cities."
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class TspInstance(Instance):
    """Either `distances`, or `coordinates` under a `metric`. With both, coordinates only draw."""

    problem: ClassVar[str] = "tsp"

    coordinates: Array | None = None  # n × 2 or n × 3
    metric: str = "STRAIGHT"
    distances: Array | None = None  # n × n, from row to column
    cities: tuple[str, ...] = ()  # names; numbered from 1 if not given

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.coordinates is None and self.distances is None:
            raise InputError("A TSP needs coordinates or a matrix of distances.")
        if self.metric not in METRICS:
            raise unknown("metric", str(self.metric), METRICS)
        check_size(self.n)
        if self.distances is not None:
            self._set(distances=self._checked_distances())
        if self.coordinates is not None:
            self._set(coordinates=self._checked_coordinates())
        names = tuple(str(name) for name in self.cities or range(1, self.n + 1))
        if len(names) != self.n:
            raise InputError(f"There are {len(names)} names for the {self.n} cities.")
        self._set(cities=names)

    def _checked_distances(self) -> Array:
        matrix = as_numbers(self.distances, "The matrix of distances")
        if matrix.shape != (self.n, self.n) or matrix.size == 0:
            raise InputError(f"The distances must be a square matrix, not of shape {matrix.shape}.")
        np.fill_diagonal(matrix, 0)
        self._check_scale(matrix, "distance")
        return matrix

    def _checked_coordinates(self) -> Floats:
        points = as_numbers(self.coordinates, "The table of coordinates").astype(np.float64)
        widths = METRICS[self.metric].dimensions
        if points.size == 0 or points.shape not in [(self.n, width) for width in widths]:
            raise InputError(
                f"The coordinates must have one row a city and {' or '.join(map(str, widths))}"
                f" columns, but their shape is {points.shape}."
            )
        self._check_scale(points, "coordinate")
        if self.metric == "GREAT_CIRCLE" and np.abs(points[:, 0]).max() > 90:
            city = np.abs(points[:, 0]).argmax()
            raise InputError(
                f"City {city + 1} has latitude {points[city, 0]:g}, beyond ±90°."
                " Check that latitude and longitude are not swapped."
            )
        return points

    def _check_scale(self, values: Array, what: str) -> None:
        limit = _LARGEST_SUM / self.n
        if values.max() > limit or values.min() < -limit:
            raise InputError(f"A {what} is beyond ±{limit:.3g}. Scale the values down.")

    @property
    def n(self) -> int:
        table: Any = self.coordinates if self.distances is None else self.distances
        return len(table)

    @property
    def integral(self) -> bool:
        if self.distances is None:
            return METRICS[self.metric].integral
        return bool(self.distances.dtype.kind == "i")

    @cached_property
    def symmetric(self) -> bool:
        return self.distances is None or bool((self.distances == self.distances.T).all())

    def between(self, origins: Ints, destinations: Ints) -> Floats:
        """The distances between two arrays of cities that broadcast together."""
        if self.distances is not None:
            return np.asarray(self.distances[origins, destinations], np.float64)
        assert self.coordinates is not None
        p, q = (self.coordinates.T.take(cities, axis=1) for cities in (origins, destinations))
        return np.where(origins == destinations, 0.0, METRICS[self.metric].measure(p, q))

    def row_blocks(self) -> Iterator[tuple[Ints, Floats]]:
        """The matrix of distances a few rows at a time: the rows' cities, and the rows."""
        cities = np.arange(self.n)
        for rows in np.array_split(cities, math.ceil(self.n**2 / _BLOCK_ENTRIES)):
            yield rows, self.between(rows[:, None], cities[None, :])

    def objective(self, solution: Ints) -> Number:
        tour = as_permutation(solution, self.n, "city")
        length = math.fsum(self.between(tour, np.roll(tour, -1)))
        return int(length) if self.integral else length

    def accept(self, presented: Any) -> Ints:
        return as_permutation(presented, self.n, "city")

    def content(self) -> Iterator[Array]:
        return (row for _, block in self.row_blocks() for row in block)

    def facts(self) -> dict[str, str]:
        if self.distances is None:
            return {"distances": f"{self.metric}: {METRICS[self.metric].words}"}
        return {"distances": f"a given matrix, {'symmetric' if self.symmetric else 'asymmetric'}"}

    @cached_property
    def layout(self) -> Floats:
        """Where to draw each city, n × 2. Without coordinates, by pivot scaling of distances."""
        if self.coordinates is not None:
            return self.coordinates[:, [1, 0] if METRICS[self.metric].geographic else [0, 1]]
        pivots = np.linspace(0, self.n - 1, _PIVOTS).astype(np.int64)
        squares = self.between(np.arange(self.n)[:, None], pivots[None, :]) ** 2
        squares -= squares.mean(axis=0)
        squares -= squares.mean(axis=1, keepdims=True)
        axes, weights, _ = np.linalg.svd(squares, full_matrices=False)
        return np.asarray(axes[:, [0, min(1, self.n - 1)]] * np.sqrt(weights[:2]))


def from_arrays(table: Any) -> TspInstance | None:
    """Points (n × 2 or n × 3) or a square matrix with a zero diagonal; None for anything else."""
    try:
        n, width = len(table), len(table[0])
        float(table[0][0])
    except (TypeError, ValueError, LookupError):
        return None
    check_size(n)
    if n == width and (n > 3 or not as_numbers(table, "The table").diagonal().any()):
        return TspInstance(distances=table)
    return TspInstance(coordinates=table) if width in (2, 3) else None
