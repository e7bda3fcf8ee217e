"""A graph as a file gives it, before a problem decides what its edges mean."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.core.arrays import Array, Ints
from engine.core.errors import InputError
from engine.core.instance import as_numbers

EDGE_WEIGHT_KEYS = ("weight", "cost")
MAX_VERTICES = 1_000_000
MAX_EDGES = 2_000_000


def check_size(vertices: int, edges: int) -> None:
    if vertices > MAX_VERTICES or edges > MAX_EDGES:
        raise InputError(
            f"{vertices:,} vertices and {edges:,} edges are beyond the limit of {MAX_VERTICES:,}"
            f" vertices and {MAX_EDGES:,} edges. Use a part of the graph."
        )


@dataclass(frozen=True, kw_only=True)
class GraphData:
    """Self-loops and repeated edges are still here; the problem merges them, with a note."""

    name: str
    labels: tuple[str, ...]
    tails: Ints
    heads: Ints
    weights: Array
    vertex_weights: Array | None = None
    directed: bool | None = None  # None where the format does not say
    notes: tuple[str, ...] = ()
    settings: Mapping[str, str] = field(default_factory=dict)  # of the problem's own parameters

    @classmethod
    def from_networkx(cls, graph: Any, name: str = "graph") -> "GraphData":
        """Edges weigh their `weight` or `cost` attribute, vertices their `weight`; default 1."""
        index = {vertex: number for number, vertex in enumerate(graph)}
        edges = list(graph.edges(data=True))
        weights = [
            next((data[key] for key in EDGE_WEIGHT_KEYS if key in data), 1) for *_, data in edges
        ]
        vertex_weights = [weight for _, weight in graph.nodes(data="weight", default=1)]
        return cls(
            name=str(graph.name or name),
            labels=tuple(str(vertex) for vertex in graph),
            tails=np.array([index[tail] for tail, *_ in edges], np.int64),
            heads=np.array([index[head] for _, head, _ in edges], np.int64),
            weights=as_numbers(weights, "The list of edge weights"),
            vertex_weights=as_numbers(vertex_weights, "The list of vertex weights"),
            directed=graph.is_directed(),
        )


def is_networkx(candidate: object) -> bool:
    """Without importing NetworkX, which is slow to load."""
    return any(kind.__module__.startswith("networkx.") for kind in type(candidate).__mro__)
