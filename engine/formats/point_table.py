"""Cities as a table, one a row: x and y (and z), or latitude and longitude, and perhaps a name."""

import numpy as np

from engine.core.errors import unknown
from engine.formats.cells import is_number
from engine.formats.detect import LIKELY, NO, POSSIBLE, Format
from engine.formats.source import Source
from engine.formats.table import Table, peek_table, read_table, settings_in
from engine.tsp.instance import MAX_SIZE, TspInstance
from engine.tsp.metrics import METRICS

_X, _Y, _Z = (
    (axis, f"{axis}coord", f"{axis}coordinate", f"coord{axis}", f"pos{axis}", f"{axis}pos", *more)
    for axis, more in (("x", ["easting"]), ("y", ["northing"]), ("z", []))
)
_LATITUDE, _LONGITUDE = ("latitude", "lat"), ("longitude", "lon", "lng", "long")
_NAMES = ("name", "city", "cityname", "town", "place", "label", "location", "stop", "node", "id")
_HEADER_WORDS = {*_X, *_Y, *_Z, *_LATITUDE, *_LONGITUDE, *_NAMES}


def _named_axes(table: Table) -> tuple[list[int], str] | None:
    for axes, metric in (((_LATITUDE, _LONGITUDE), "GREAT_CIRCLE"), ((_X, _Y, _Z), "STRAIGHT")):
        columns = [table.column(names) for names in axes]
        if None not in columns[:2]:
            return [column for column in columns if column is not None], metric
    return None


def _sniff(source: Source) -> int:
    table = peek_table(source, _HEADER_WORDS)
    if _named_axes(table):
        return LIKELY
    # Without a header, rows of whole numbers could as well be edges, and that format wins the tie.
    fitting = [2 <= len(row) <= 4 and all(map(is_number, row[-2:])) for row in table.rows]
    return POSSIBLE if fitting and fitting[0] and sum(fitting) > 0.8 * len(fitting) else NO


def _guessed_axes(table: Table) -> list[int]:
    width = len(table.rows[0])
    if not 2 <= width <= 4:
        raise table.source.error(
            table.lines[0], "the coordinates cannot be found. Add a header such as name,x,y."
        )
    first = table.cells(0)
    whole = all(cell.isdecimal() and len(cell) < 19 for cell in first)
    counts = whole and max(map(int, first)) - min(map(int, first)) < 2 * len(first)
    labelled = not all(map(is_number, first)) or (counts and len(set(first)) == len(first))
    axes = list(range(width > 3 or (width == 3 and labelled), width))
    table.notes.append(
        f"No header names the coordinates, so columns {', '.join(str(c + 1) for c in axes)} were"
        f" taken for {', '.join('xyz'[: len(axes)])}. A header such as name,x,y settles it."
    )
    return axes


def _names(table: Table, axes: list[int]) -> tuple[str, ...]:
    others = [c for c in range(len(table.header) or table.width) if c not in axes]
    column = table.column(_NAMES)
    column = next(iter(others), None) if column is None or column in axes else column
    if ignored := [str(c + 1) for c in others if c != column]:
        table.notes.append(f"These columns were ignored: {', '.join(ignored)}.")
    if column is None:
        return ()
    return tuple(cell or str(row) for row, cell in enumerate(table.cells(column), 1))


def _read(source: Source) -> TspInstance:
    if (lines := source.text.count("\n")) > 10 * MAX_SIZE:
        raise source.error(
            None, f"{lines:,} lines are beyond the limit of {MAX_SIZE:,} cities. Use a subset."
        )
    table = read_table(source, _HEADER_WORDS).without_total("a city")
    if not table.rows:
        raise source.error(None, "there are no cities. Add a row of coordinates for each.")
    axes, metric = _named_axes(table) or (_guessed_axes(table), "STRAIGHT")
    allowed = len(table.header or table.rows[0])
    for row, line in zip(table.rows, table.lines, strict=True):
        if len(row) > allowed:
            raise source.error(
                line,
                f"this row has {len(row)} cells, but {allowed} were expected. Quote any name or"
                " number that holds a separator.",
            )
    coordinates = np.column_stack([table.numbers(column) for column in axes])
    cities = _names(table, axes)
    metric = settings_in(source).get("metric", metric)
    if metric not in METRICS:
        raise unknown("metric", metric, METRICS)
    notes = (*dict.fromkeys(table.notes), f"Distances are {METRICS[metric].words}.")
    return TspInstance(
        name=source.stem, notes=notes, coordinates=coordinates, metric=metric, cities=cities
    )


FORMAT = Format(
    title="a table of coordinates", problems=("tsp",), extensions=(".xy",), sniff=_sniff, read=_read
)
