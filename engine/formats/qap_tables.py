"""A QAP as tables, in one CSV file or in two sheets: flows, then distances or coordinates.

The flows may be a matrix, or a list under a header such as from,to,flow.
"""

import itertools

import numpy as np

from engine.core.arrays import Array
from engine.core.errors import InputError
from engine.formats import blocks
from engine.formats.blocks import Matrix, is_words
from engine.formats.cells import header_key
from engine.formats.delimited import Row
from engine.formats.detect import CERTAIN, LAST_RESORT, NO, VERY_LIKELY, Format
from engine.formats.source import Source
from engine.formats.table import Table, filled_lines, peek_rows, read_rows
from engine.qap.instance import MAX_SIZE, QapInstance

_LIST_ENDS = (("from", "to"), ("source", "target"), ("src", "dst"), ("origin", "destination"))
_FLOW_NAMES = ("flow", "flows", "trips", "weight", "amount")
_DISTANCES = {"straight": "Straight lines", "walking": "Along the axes, as on a grid of corridors"}
_MAX_LINES = MAX_SIZE**2 + 2 * MAX_SIZE
_SMALL_LINES = 60
_SPARE_LINES = 12  # for titles, headers and comments


def _keys(row: Row) -> list[str]:
    return [header_key(cell) for cell in row] if len(row) < 8 else []


def _heads_points(row: Row) -> bool:
    keys = _keys(row)
    return {"x", "y"} <= set(keys) and "z" not in keys


def _list_columns(row: Row) -> list[int] | None:
    """Of the origin, the destination and the flow, if this row heads a list."""
    keys = _keys(row)
    for ends in _LIST_ENDS:
        if set(ends) < set(keys):
            others = [key for key in keys if key not in ends]
            flow = next((key for key in others if key in _FLOW_NAMES), others[0])
            return [keys.index(key) for key in (*ends, flow)]
    return None


def _heads_list(row: Row) -> bool:
    return _list_columns(row) is not None


def _sniff(source: Source) -> float:
    head, lines = peek_rows(source), filled_lines(source)
    if not head.rows:
        return NO
    start = min(blocks.skip_titles(head, 0), len(head.rows) - 1)
    if _heads_list(head.rows[start]) or _heads_points(head.rows[start]):
        # Alone, these are a graph and a TSP.
        other = _heads_points if _heads_list(head.rows[start]) else _begins_flows
        marked = lines <= _MAX_LINES and any(map(other, _wordy_rows(source, head.delimiter)[1:]))
        return CERTAIN + 1 if marked else NO
    n, has_header = blocks.size_at(head, start, 2), blocks.column_names(head, start, 2)
    # The size alone on the first line is QAPLIB's way.
    qaplib = head.delimiter == " " and len(head.rows[0]) == 1 and head.rows[0][0].isdigit()
    if n > 4 and blocks.looks_like_matrices(head, lines, 2) and not qaplib:
        return VERY_LIKELY if lines <= 2 * n + _SPARE_LINES or _has_points(source, head) else NO
    if n <= 4 and lines < _SMALL_LINES and not qaplib and (instance := _tried(source)):
        # So few columns of bare numbers are more often edges or coordinates.
        hollow = n > 2 and not (instance.a.diagonal().any() or instance.b.diagonal().any())
        if has_header or hollow or len(source.sheets) == 2:
            return VERY_LIKELY
    return LAST_RESORT if n > 1 and not all(map(is_words, head.rows)) else NO


def _has_points(source: Source, head: Table) -> bool:
    return any(map(_heads_points, _wordy_rows(source, head.delimiter)))


def _begins_flows(row: Row) -> bool:
    return _heads_list(row) or (len(row) > 2 and not _heads_points(row))


def _wordy_rows(source: Source, delimiter: str) -> list[Row]:
    lines = (line for line in source.text.split("\n") if line[-1:] and not line[-1].isdigit())
    rows = (tuple(line.rstrip(f"{delimiter} ").split(delimiter)) for line in lines)
    return [row for row in rows if len(row) > 1 and is_words(row) and row[0][:1] not in ("#", "%")]


def _tried(source: Source) -> QapInstance | None:
    try:
        return _read(source)
    except InputError:
        return None


def _until_words(table: Table, start: int) -> int:
    rows = table.rows
    return next((k for k in range(start, len(rows)) if is_words(rows[k])), len(rows))


def _read_points(table: Table, start: int) -> tuple[Matrix, int]:
    keys = _keys(table.rows[start]) if _heads_points(table.rows[start]) else []
    first = start + bool(keys)
    body = table.part(first, _until_words(table, first))
    # A header of x and y alone, or none, may stand above names as well.
    keys = keys or ["x", "y"]
    keys = ["name", *keys] if len(keys) == 2 < body.width else keys
    if not body.rows or body.width > len(keys):
        raise table.source.error(table.lines[start], "write each location as name,x,y or as x,y.")
    points = np.column_stack([body.numbers(keys.index(axis)) for axis in "xy"])
    others = [column for column, key in enumerate(keys) if key not in ("x", "y")]
    names = tuple(body.cells(keys.index("name") if "name" in keys else others[0])) if others else ()
    return Matrix(points, names, table.lines[start]), first + len(body.rows)


def _read_list(table: Table, start: int, columns: list[int]) -> tuple[Matrix, int]:
    body = table.part(start + 1, _until_words(table, start + 1))
    origins, destinations = body.cells(columns[0]), body.cells(columns[1])
    for line, *ends in zip(body.lines, origins, destinations, strict=True):
        if not all(ends):
            raise table.source.error(line, "a flow needs both its ends. Write it as from,to,flow.")
    names = list(dict.fromkeys(itertools.chain(*zip(origins, destinations, strict=True))))
    _check_size(table.source, table.lines[start], len(names))
    index = {name: number for number, name in enumerate(names)}
    amounts = body.numbers(columns[2])
    flows = np.zeros((len(names),) * 2, amounts.dtype)
    cells = (np.array([index[name] for name in ends], np.int64) for ends in (origins, destinations))
    np.add.at(flows, tuple(cells), amounts)
    table.notes.append(
        f"The flows are in column {columns[2] + 1}. Each counts once, in its own direction."
    )
    return Matrix(flows, tuple(names), table.lines[start]), start + 1 + len(body.rows)


def _check_size(source: Source, line: int, n: int) -> None:
    if n > MAX_SIZE:
        raise source.error(line, f"n = {n:,} is beyond the limit of {MAX_SIZE:,} facilities.")


def _distances(table: Table, points: Matrix) -> Array:
    _check_size(table.source, points.line, len(points.values))
    walking = table.source.answer("distance", _DISTANCES) == "walking"
    table.notes.append(
        "Distances are measured along the axes."
        if walking
        else "Distances are straight lines; --read distance=walking follows the axes."
    )
    offsets = points.values[:, None] - points.values.astype(np.float64)
    return np.asarray(np.linalg.norm(offsets, 1 if walking else 2, axis=2))


def _read(source: Source) -> QapInstance:
    head = peek_rows(source)
    if (start := blocks.skip_titles(head, 0)) < len(head.rows):
        _check_size(source, head.lines[start], blocks.size_at(head, start, 2))
    if filled_lines(source) > _MAX_LINES:
        raise source.error(None, f"there are more lines than {MAX_SIZE:,} facilities need.")
    table, start = read_rows(source), 0
    matrices: list[Matrix] = []
    points, listed = None, False
    while len(matrices) + (points is not None) < 2:
        if (start := blocks.skip_titles(table, start)) >= len(table.rows):
            raise source.error(
                table.lines[-1] if table.lines else None,
                "a QAP needs two tables: flows, and distances or coordinates. Add one.",
            )
        row = table.rows[start]
        narrow = matrices and blocks.size_at(table, start, 1) == 2 != len(matrices[0].values)
        if points is None and (
            narrow or (_heads_points(row) and not _is_matrix_of_x_y(table, start))
        ):
            points, start = _read_points(table, start)
        elif not matrices and (columns := _list_columns(row)):
            flows, start = _read_list(table, start, columns)
            matrices, listed = [flows], True
        else:
            matrix, start = blocks.read_matrix(table, start, 2 - len(matrices))
            matrices.append(matrix)
    if start < len(table.rows) and not all(map(is_words, table.rows[start:])):
        raise source.error(table.lines[start], "two tables have ended above. Remove what follows.")
    return _instance(table, matrices[0], points or matrices[1], points is not None, listed)


def _is_matrix_of_x_y(table: Table, start: int) -> bool:
    return [header_key(row[0]) for row in table.rows[start + 1 : start + 3]] == ["x", "y"]


def _instance(
    table: Table, flows: Matrix, places: Matrix, points: bool, listed: bool
) -> QapInstance:
    b = _distances(table, places) if points else places.values
    a, facilities, spare = flows.values, flows.names, len(b) - len(flows.values)
    if spare < 0 or (spare and not (points or listed or facilities)):
        raise table.source.error(
            places.line,
            f"there are {len(a)} facilities but {len(b)} locations. Make the sizes equal.",
        )
    if spare:
        a = np.pad(a, (0, spare))
        facilities = (*(facilities or map(str, range(1, len(b) - spare + 1))), *["(empty)"] * spare)
        table.notes.append(f"There are more locations than facilities, so {spare} will stay empty.")
    return QapInstance(
        name=table.source.stem,
        notes=tuple(dict.fromkeys(table.notes)),
        a=a,
        b=b,
        facilities=facilities,
        locations=places.names,
        coordinates=places.values if points else None,
    )


FORMAT = Format(
    title="two tables (flows, then distances or coordinates)",
    problems=("qap",),
    extensions=(),
    sniff=_sniff,
    read=_read,
    spans_sheets=True,
)
