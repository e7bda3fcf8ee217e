"""An instance as the tables that a person would type: for templates, the editor and CSV export."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from engine.core.errors import InputError
from engine.formats.table import write_table


@dataclass(frozen=True)
class Sheet:
    title: str
    header: list[str]
    rows: list[list[Any]]
    text_columns: int = 1  # the leading ones; the rest hold numbers
    square: bool = False  # a matrix, whose columns are named after its rows
    settings: dict[str, Any] = dataclasses.field(default_factory=dict)

    @classmethod
    def of_matrix(cls, title: str, names: Any, values: Any) -> "Sheet":
        rows = [[name, *row] for name, row in zip(names, values, strict=True)]
        return cls(title, [title, *names], rows, square=True)

    def with_rows(self, rows: list[list[Any]]) -> "Sheet":
        header = [self.title, *(row[0] for row in rows)] if self.square else self.header
        return dataclasses.replace(self, header=header, rows=rows)

    def resized(self, n: int) -> "Sheet":
        """A square sheet cut, or padded with zeros, to n rows and columns."""
        old = len(self.rows)
        rows = [*self.rows, *([f"new {k + 1}"] for k in range(old, n))][:n]
        return self.with_rows([(row + [0] * n)[: n + 1] for row in rows])


def edge_sheet(edges: list[list[Any]], settings: dict[str, Any]) -> Sheet:
    return Sheet("edges", ["source", "target", "weight"], edges, 2, settings=settings)


def task_sheet(
    vertices: Iterable[tuple[str, Any]], edges: list[list[Any]], settings: dict[str, Any]
) -> Sheet:
    rows = [[name, None, None, weight] for name, weight in vertices]
    rows += [[*edge, None] for edge in edges]
    header = ["source", "target", "cost", "weight"]
    return Sheet("vertices (no target) and edges", header, rows, 2, settings=settings)


def to_csv(sheets: list[Sheet]) -> str:
    settings = (f"# {name}={value}\n" for sheet in sheets for name, value in sheet.settings.items())
    return "".join(settings) + "\n".join(write_table(s.header, s.rows) for s in sheets)


def sheets_of(instance: Any) -> list[Sheet]:
    """Tables that read back as the same instance, or InputError if there are none."""
    makers = {"qap": _qap, "tsp": _tsp, "maxcut": _maxcut, "partition": _partition}
    return makers[instance.problem](instance)


def _qap(instance: Any) -> list[Sheet]:
    return [
        Sheet.of_matrix("flows", instance.facilities, instance.a.tolist()),
        Sheet.of_matrix("distances", instance.locations, instance.b.tolist()),
    ]


def _tsp(instance: Any) -> list[Sheet]:
    if instance.distances is not None:
        return [Sheet.of_matrix("distances", instance.cities, instance.distances.tolist())]
    axes = ["latitude", "longitude"] if instance.metric == "GREAT_CIRCLE" else ["x", "y", "z"]
    points = zip(instance.cities, instance.coordinates.tolist(), strict=True)
    header = ["name", *axes[: instance.coordinates.shape[1]]]
    settings = (
        {} if instance.metric in ("STRAIGHT", "GREAT_CIRCLE") else {"metric": instance.metric}
    )
    return [Sheet("cities", header, [[name, *point] for name, point in points], settings=settings)]


def _edges(instance: Any, weights: Any) -> list[list[Any]]:
    names = instance.labels
    edges = zip(instance.tails.tolist(), instance.heads.tolist(), weights.tolist(), strict=True)
    return [[names[tail], names[head], weight] for tail, head, weight in edges]


def _maxcut(instance: Any) -> list[Sheet]:
    if instance.form not in ("cut", "dicut"):
        raise InputError("A QUBO or a MAX-2SAT instance is not a table of edges.")
    rows = _edges(instance, instance.weights)
    joined = {name for row in rows for name in row[:2]}
    rows += [[name, None, None] for name in instance.labels if name not in joined]
    return [edge_sheet(rows, {"directed": "true"} if instance.form == "dicut" else {})]


def _partition(instance: Any) -> list[Sheet]:
    vertices = zip(instance.labels, instance.weights.tolist(), strict=True)
    settings = {
        "capacity": instance.capacity,
        "objective": None if instance.goal == "cut" else instance.goal,
        "block_cost": instance.block_cost or None,
    }
    stated = {name: value for name, value in settings.items() if value is not None}
    return [task_sheet(vertices, _edges(instance, instance.costs), stated)]
