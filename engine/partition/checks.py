"""What a graph's lists must be like to make an instance. `ordering.py` refuses cycles."""

from typing import Any

import numpy as np

from engine.core.arrays import Array, Ints
from engine.core.errors import InputError, shorten
from engine.core.instance import as_numbers
from engine.partition.units import LARGEST_TOTAL

Edges = tuple[Ints, Ints, Array]  # tails, heads and costs


def names(labels: tuple[str, ...], *path: Any) -> str:
    """A vertex or an edge, for a message."""
    return " → ".join(repr(shorten(labels[vertex])) for vertex in path)


def total(value: Any, what: str) -> None:
    if value > LARGEST_TOTAL:
        raise InputError(f"The {what} add up to more than {LARGEST_TOTAL:.1e}. Scale them down.")


def vertices(given: Any, labels: tuple[str, ...]) -> tuple[Array, tuple[str, ...]]:
    """The weights, and the names: numbers from 1 if none are given."""
    weights = as_numbers(given, "The list of vertex weights")
    if weights.ndim != 1 or weights.size == 0:
        raise InputError("The graph has no vertices. Give it at least one.")
    labels = tuple(map(str, labels or range(1, len(weights) + 1)))
    if len(labels) != len(weights) or len(set(labels)) != len(labels):
        raise InputError(f"The {len(weights)} vertices need as many names, all different.")
    if weights.min() < 0:
        raise InputError(
            f"Vertex {names(labels, weights.argmin())} weighs {weights.min()}."
            " Use weights of at least 0."
        )
    total(weights.sum(dtype=float), "vertex weights")
    return weights, labels


def edges(labels: tuple[str, ...], tails: Any, heads: Any, costs: Any) -> Edges:
    n, costs = len(labels), as_numbers(costs, "The list of edge costs")
    tails, heads = as_numbers(tails, "The list of tails"), as_numbers(heads, "The list of heads")
    for ends in (tails, heads):
        listed = ends.dtype.kind == "i" and ends.shape == costs.shape == (costs.size,)
        if not (listed and ((ends >= 0) & (ends < n)).all()):
            raise InputError(f"Each edge needs a cost, and two ends from 0 to {n - 1}.")
    if costs.min(initial=0) < 0:
        edge = costs.argmin()
        raise InputError(
            f"The edge {names(labels, tails[edge], heads[edge])} costs {costs[edge]}."
            " Use costs of at least 0."
        )
    total(costs.sum(dtype=float), "edge costs")
    return tails, heads, costs


def merged(n: int, tails: Ints, heads: Ints, costs: Array) -> Edges:
    """The edges sorted by their ends, with the costs of repeated ones added up."""
    keys = tails * n + heads
    by_key = np.argsort(keys, kind="stable")
    first = np.flatnonzero(np.diff(keys[by_key], prepend=-1))
    costs = costs[by_key]
    if len(first) < len(keys):
        costs = as_numbers(np.add.reduceat(costs, first), "The list of edge costs")
    return tails[by_key[first]], heads[by_key[first]], costs
