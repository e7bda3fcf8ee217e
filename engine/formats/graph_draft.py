"""A graph that a reader gathers vertex by vertex and edge by edge."""

import dataclasses
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.core.arrays import Number
from engine.core.errors import shorten
from engine.core.graph import MAX_EDGES, MAX_VERTICES, GraphData
from engine.core.instance import Instance, as_numbers
from engine.formats.cells import NUMBER
from engine.formats.detect import instance_from_graph
from engine.formats.source import Source


def check_graph_size(source: Source, line: int | None, vertices: int, edges: int) -> None:
    if vertices > MAX_VERTICES or edges > MAX_EDGES:
        raise source.error(
            line,
            f"the graph is beyond the limit of {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges."
            " Use a part of it.",
        )


@dataclass
class GraphDraft:
    source: Source
    index: dict[str, int] = field(default_factory=dict)
    vertex_weights: dict[int, Number] = field(default_factory=dict)  # 1 where missing
    edges: list[tuple[int, int, Number]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def vertex(self, label: str) -> int:
        return self.index.setdefault(label, len(self.index))

    def declare(self, label: str, weight: Number | None, line: int | None = None) -> None:
        if label in self.index:
            raise self.source.error(line, f"{shorten(label)!r} is listed twice. Rename one.")
        vertex = self.vertex(label)
        if weight is not None:
            self.vertex_weights[vertex] = weight

    def join(self, tail: str, head: str, weight: Number = 1, line: int | None = None) -> None:
        """An edge between two declared vertices."""
        for label in (tail, head):
            if label not in self.index:
                raise self.source.error(
                    line,
                    f"the edge {shorten(tail)} → {shorten(head)} names {shorten(label)!r}, which"
                    " is not listed. Add it, or remove the edge.",
                )
        self.edges.append((self.index[tail], self.index[head], weight))

    def number(self, written: object, what: str, line: int | None = None) -> Number:
        text = str(written).strip()
        if not (NUMBER.fullmatch(text) and abs(float(text)) < 2**63):
            # XML and JSON parsers keep no lines, so look for the value itself.
            found = re.search(rf'[>"]\s*{re.escape(text[:200])}\s*[<"]', self.source.text)
            line = line or (found and self.source.line_at(found.end()))
            raise self.source.error(
                line, f"{what} is {shorten(text)!r}. Write a number like 12 or 0.5, below 9e18."
            )
        return int(text) if text.lstrip("+-").isdigit() and len(text) < 21 else float(text)

    def graph(self, directed: bool) -> GraphData:
        n, weights = len(self.index), self.vertex_weights
        if n == 0:
            raise self.source.error(None, "the graph has no vertices. Add some.")
        if 0 < len(weights) < n:
            self.notes.append(f"Vertices with no weight ({n - len(weights):,}) weigh 1.")
        return GraphData(
            name=self.source.stem,
            labels=tuple(self.index),
            tails=np.array([edge[0] for edge in self.edges], np.int64),
            heads=np.array([edge[1] for edge in self.edges], np.int64),
            weights=as_numbers([edge[2] for edge in self.edges], "The list of edge weights"),
            vertex_weights=as_numbers([weights.get(v, 1) for v in range(n)], "The list of weights")
            if weights
            else None,
            directed=directed,
            notes=tuple(self.notes),
        )

    def task_graph(self, **fields: Any) -> Instance:
        """The graph as a partition instance, with any further fields that the file gives."""
        instance = instance_from_graph(self.graph(directed=True), "partition")
        return dataclasses.replace(instance, **fields) if fields else instance
