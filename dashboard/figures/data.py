"""The numbers behind a figure, as one table."""

import html
import itertools
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from dashboard.live.scene import Figure
from engine.formats.table import write_table

_TAG = re.compile(r"<[^>]*>")  # users' own brackets are escaped by now
_Rows = Iterator[list[Any]]


def figure_as_csv(figure: Figure) -> str:
    if "data" not in figure:
        return write_table(("field", "row", "value"), _fields(figure))
    layout = figure["layout"]
    traces = (_trace(number, trace, layout) for number, trace in enumerate(figure["data"], 1))
    rows = itertools.chain(*traces, _shapes(layout))
    return write_table(
        ("series", "x", "y", "value", "label"), ([*map(_plain, row)] for row in rows)
    )


def _plain(cell: Any) -> Any:
    if isinstance(cell, str):
        return html.unescape(_TAG.sub(" ", cell)).strip()
    return None if isinstance(cell, float) and math.isnan(cell) else cell


def _listed(values: Any) -> list[Any]:
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def _axis(layout: Mapping[str, Any], trace: Mapping[str, Any], letter: str) -> Mapping[str, Any]:
    axis: Mapping[str, Any] = layout.get(f"{letter}axis{trace.get(f'{letter}axis', '')[1:]}", {})
    return axis


def _cell_names(
    layout: Mapping[str, Any], trace: Mapping[str, Any], letter: str, n: int
) -> list[Any]:
    """A heat map's coordinates, or their names where every row or column has one."""
    axis = _axis(layout, trace, letter)
    ticks = list(axis.get("labelalias", {}).values()) or axis.get("ticktext", ())
    evenly = trace.get(f"{letter}0", 0) + trace.get(f"d{letter}", 1) * np.arange(n)
    return _listed(ticks if len(ticks) == n else trace.get(letter, evenly))[:n]


def _trace(number: int, trace: Mapping[str, Any], layout: Mapping[str, Any]) -> _Rows:
    title = _axis(layout, trace, "y").get("title", {})
    parts = [title.get("text") if isinstance(title, dict) else title, trace.get("name")]
    series = " ".join([f"{number}.", *filter(None, parts)])
    if np.ndim(trace.get("z", ())) == 2:
        z = [_listed(row) for row in trace["z"]]
        xs = _cell_names(layout, trace, "x", len(z[0]) if z else 0)
        for y, row in zip(_cell_names(layout, trace, "y", len(z)), z, strict=False):
            yield from ([series, x, y, value, None] for x, value in zip(xs, row, strict=False))
    else:
        labels = trace.get("hovertext", trace.get("text"))
        columns = [trace.get("x"), trace.get("y"), trace.get("z", trace.get("customdata")), labels]
        filled = [_listed(c) if c is not None and np.ndim(c) == 1 else [] for c in columns]
        for point in itertools.zip_longest(*filled):
            if any(_plain(cell) is not None for cell in point[:2]):  # not a gap in a line
                yield [series, *point]


def _shapes(layout: Mapping[str, Any]) -> _Rows:
    for number, shape in enumerate(layout.get("shapes", ()), 1):
        for part, polyline in enumerate(shape.get("path", "").split("M")[1:], 1):
            for x, y in re.findall(r"([-+.\deE]+),([-+.\deE]+)", polyline):
                yield [f"shape {number}.{part}", float(x), float(y), None, None]


def _fields(figure: Mapping[str, Any]) -> _Rows:
    """A canvas's figure has no traces, only named values and arrays."""
    for name, values in figure.items():
        items = (
            np.ravel(values).tolist() if isinstance(values, np.ndarray | list | tuple) else [values]
        )
        yield from ([name, row, item] for row, item in enumerate(items) if item is not None)
