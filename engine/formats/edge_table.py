"""Graphs as tables, one edge a row.

Without a header the columns are source, target and weight. A row with no target names a vertex,
and may give its weight. An early comment such as "# capacity=10" sets a parameter of the problem.
"""

from unicodedata import normalize

import numpy as np

from engine.core.arrays import Array, Ints
from engine.core.errors import shorten
from engine.core.graph import GraphData
from engine.formats.cells import header_key, is_number, is_whole
from engine.formats.delimited import Row
from engine.formats.detect import CERTAIN, NO, POSSIBLE, Format
from engine.formats.graph_draft import check_graph_size
from engine.formats.source import Source
from engine.formats.table import FIRST_ROWS, Table, peek_table, read_table, settings_in

_SPARE_LINES = 1000  # for titles and comments
_END_NAMES = [
    (source + suffix, target + suffix)
    for source, target in [
        ("source", "target"),
        ("source", "destination"),
        ("source", "dest"),
        ("source", "sink"),
        ("from", "to"),
        ("src", "dst"),
        ("src", "dest"),
        ("src", "tgt"),
        ("tail", "head"),
        ("origin", "destination"),
        ("start", "end"),
        ("parent", "child"),
        ("predecessor", "successor"),
        ("pred", "succ"),
        ("before", "after"),
        ("node1", "node2"),
        ("vertex1", "vertex2"),
        ("nodea", "nodeb"),
    ]
    for suffix in ("", "id", "node", "nodeid", "vertex", "task", "name")
]
# Vertices are often called by such letters too, so these count only above numbers.
_END_LETTERS = [("u", "v"), ("i", "j")]
_COST_NAMES = ("cost", "edgecost", "arccost", "edgeweight", "arcweight")
_VERTEX_WEIGHT_NAMES = ("vertexweight", "nodeweight", "taskweight")
_WEIGHT_NAMES = ("weight", "weights", "w", "value")
_HEADER_WORDS = {name for pair in _END_NAMES for name in pair}
_HEADER_WORDS |= {*_COST_NAMES, *_VERTEX_WEIGHT_NAMES, "weight"}


def _named_ends(table: Table) -> tuple[int, int] | None:
    for source, target in _END_NAMES + _END_LETTERS:
        if source in table.header and target in table.header:
            return table.header.index(source), table.header.index(target)
    return None


def _could_be_edge(row: Row) -> bool:
    """Two names and perhaps a weight. A fraction is more likely a coordinate than a name."""
    fractions = any(is_number(cell) and not cell.isdigit() for cell in row[:2])
    return not fractions and (len(row) == 2 or (len(row) == 3 and is_number(row[2])))


def _sniff(source: Source) -> int:
    table = peek_table(source, _HEADER_WORDS)
    if _named_ends(table):
        return CERTAIN
    fitting = [_could_be_edge(row) for row in table.rows]
    return (
        POSSIBLE
        if sum(fitting) > 0.8 * len(fitting) and sum(fitting[:5]) >= len(fitting[:4]) - 1
        else NO
    )


def _weight_columns(table: Table, ends: tuple[int, int]) -> tuple[int | None, int | None]:
    """The columns of the edges' weights and of the vertices'; one column may hold both."""
    plain = table.column(_WEIGHT_NAMES)
    edge = table.column(_COST_NAMES + _WEIGHT_NAMES)
    others = [c for c in range(len(table.header) or min(table.width, 3)) if c not in ends]
    vertex = table.column(_VERTEX_WEIGHT_NAMES)
    if edge is None and len(others) == 1 and vertex is None:
        if not table.header:
            return others[0], others[0]
        if table.header[others[0]] not in ("", "id") and any(
            map(is_number, table.cells(others[0]))
        ):
            edge = others[0]
            table.notes.append(f"Column {edge + 1} was taken for the edges' weights.")
    vertex = plain if vertex is None else vertex
    if ignored := [str(column + 1) for column in others if column not in (edge, vertex)]:
        table.notes.append(f"These columns were ignored: {', '.join(ignored)}.")
    return edge, vertex


def _labels(tails: list[str], heads: list[str]) -> list[str]:
    """In order of appearance, or of value if all are whole numbers."""
    labels = list(dict.fromkeys(name for pair in zip(tails, heads, strict=True) for name in pair))
    labels = [label for label in labels if label]
    if all(map(is_whole, labels)):
        labels.sort(key=int)
    return labels


def _note_lookalikes(table: Table, labels: list[str]) -> None:
    seen: dict[str, str] = {}
    for label in labels:
        twin = seen.setdefault(normalize("NFKC", label).casefold().rstrip("."), label)
        if twin != label:
            table.notes.append(
                f"{shorten(twin)!r} and {shorten(label)!r} were kept as two vertices."
            )
            return


def _check_header(table: Table) -> None:
    """An edge whose weight is mistyped looks like a header, but its ends turn up again."""
    names = {header_key(name) for row in table.rows[:10_000] for name in row[:2]}
    if len(table.header) > 2 and names & set(table.header[:2]) - {""}:
        cause = "the first row could be a header, or an edge whose weight is not a number."
        table.source.ask("first_row", FIRST_ROWS, None, cause)


def _ends_in_sum(table: Table, ends: tuple[int, int]) -> bool:
    """Whether the last row has a number and no target, while all above it are edges."""
    *edges, last = table.cells(ends[1])
    names = {*table.cells(ends[0])[:-1], *edges} if edges and not last else None
    label, *rest = table.rows[-1]
    return names is not None and all(edges) and label not in names and any(map(is_number, rest))


def _check_rows(table: Table, tails: list[str]) -> None:
    allowed = len(table.header) or 3
    for row, tail, line in zip(table.rows, tails, table.lines, strict=True):
        if len(row) > allowed:
            raise table.source.error(
                line,
                f"this row has {len(row)} cells, but {allowed} at most were expected. Quote any"
                " name or number that holds a separator, or name every column in a header.",
            )
        if not tail:
            raise table.source.error(line, "the source is empty. Name the vertex.")


def _vertex_weights(table: Table, column: int, vertices: Ints, lone: Array, n: int) -> Array | None:
    given = lone & np.array([bool(cell) for cell in table.cells(column)])
    if not given.any():
        return None
    values = table.numbers(column, default=1)
    weights = np.ones(n, values.dtype)
    weights[vertices[given]] = values[given]
    if (clashes := np.flatnonzero(given & (weights[vertices] != values))).size:
        raise table.source.error(
            table.lines[clashes[0]], "a later row gives this vertex another weight. Keep one."
        )
    return weights


def _note_misplaced(table: Table, column: int, wrong_rows: Array, owners: str) -> None:
    filled = wrong_rows & np.array([bool(cell) for cell in table.cells(column)])
    if filled.any():
        table.notes.append(
            f"Column {column + 1} is for {owners}, so it was ignored in the other rows, as on line"
            f" {table.lines[filled.argmax()]}."
        )


def _read(source: Source) -> GraphData:
    check_graph_size(source, None, 0, source.text.count("\n") - _SPARE_LINES)
    table = read_table(source, _HEADER_WORDS)
    if not table.rows:
        raise source.error(None, "there are no edges. Add rows of source, target and weight.")
    ends = _named_ends(table)
    if ends is None:
        ends = 0, 1
        _check_header(table)
        found = "The header names no source and target" if table.header else "There is no header"
        table.notes.append(f"{found}, so the first two columns were taken for an edge's ends.")
    if _ends_in_sum(table, ends):
        table = table.without_total("a vertex")
    tail_names, head_names = table.cells(ends[0]), table.cells(ends[1])
    _check_rows(table, tail_names)
    labels = _labels(tail_names, head_names)
    _note_lookalikes(table, labels)
    index = {label: number for number, label in enumerate(labels)} | {"": -1}
    tails = np.array([index[name] for name in tail_names], np.int64)
    heads = np.array([index[name] for name in head_names], np.int64)
    is_edge = heads >= 0

    edge_column, vertex_column = _weight_columns(table, ends)
    weights, vertex_weights = np.ones(len(tails), np.int64), None
    if edge_column is not None:
        weights = table.numbers(edge_column, default=1)
        blank = is_edge & np.array([not cell for cell in table.cells(edge_column)])
        if blank.any():
            first = table.lines[blank.argmax()]
            table.notes.append(f"Edges with no weight ({blank.sum()}, from line {first}) weigh 1.")
    if vertex_column is not None:
        vertex_weights = _vertex_weights(table, vertex_column, tails, ~is_edge, len(labels))
    if edge_column is not None and vertex_column is not None and edge_column != vertex_column:
        _note_misplaced(table, edge_column, ~is_edge, "edges, in rows with a target")
        _note_misplaced(table, vertex_column, is_edge, "vertices, in rows with no target")
    if vertex_weights is None and not is_edge.all():
        first = table.lines[is_edge.argmin()]
        table.notes.append(f"Rows with no target, as on line {first}, only name a vertex.")
    return GraphData(
        name=source.stem,
        labels=tuple(labels),
        tails=tails[is_edge],
        heads=heads[is_edge],
        weights=weights[is_edge],
        vertex_weights=vertex_weights,
        notes=tuple(dict.fromkeys(table.notes)),
        settings=settings_in(source),
    )


FORMAT = Format(
    title="an edge list or CSV",
    problems=("maxcut", "partition"),
    extensions=(".edges", ".edgelist"),
    sniff=_sniff,
    read=_read,
)
