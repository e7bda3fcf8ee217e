"""Gset and Biq Mac files: "n m", then m rows "i j w".

Biq Mac's `.sparse` files have the same layout, but list one triangle of the symmetric Q of a QUBO.
Only the extension tells them apart, or the user, who is asked if there is a diagonal.
"""

import numpy as np

from engine.core.arrays import Ints
from engine.core.graph import GraphData, check_size
from engine.formats.cells import is_number, is_whole
from engine.formats.detect import LIKELY, NO, POSSIBLE, Format
from engine.formats.source import Source
from engine.formats.table import Table, peek_table, read_table
from engine.maxcut.instance import MaxCutInstance, from_graph, numbered

_FORMS = {"qubo": "A QUBO: minimise zᵀQz", "graph": "A graph to cut, whose self-loops do not count"}


def _sizes(table: Table) -> tuple[int, int] | None:
    first = table.rows[0] if table.rows and not table.header else ()
    whole = all(map(is_whole, first[:2]))
    return (int(first[0]), int(first[1])) if len(first) in (2, 3) and whole else None


def _sniff(source: Source) -> int:
    table = peek_table(source)
    if (sizes := _sizes(table)) is None:
        return NO
    n, m = sizes
    first, *body = table.rows
    if len(first) == 2 and m <= n * n and 2 * sum(len(row) == 3 for row in body) > len(body):
        return LIKELY if all(map(is_number, body[0][:2])) else NO
    # Otherwise the first line could be an edge, and only its fitting the rest says that it is not.
    filled = sum(1 for line in source.text.split("\n") if line.lstrip()[:1].isdigit())
    ends = [cell for row in body for cell in row[:2]]
    within = all(cell.isdecimal() and len(cell) < 19 and int(cell) <= n for cell in ends)
    is_header = filled == m + 1 and within and (len(first) == 2 or m > n)
    return LIKELY if is_header else POSSIBLE if source.extension == ".sparse" else NO


def _ends(table: Table, n: int) -> tuple[Ints, Ints, int]:
    """The edges' ends counted from 0, and the number of the file's first vertex."""
    ends = np.stack([table.numbers(0), table.numbers(1)], axis=1)
    first = 0 if (ends == 0).any() and not (ends == n).any() else 1
    wrong = np.argwhere((ends < first) | (ends >= n + first) | (ends != np.rint(ends)))
    if wrong.size:
        row, column = wrong[0]
        raise table.source.error(
            table.lines[row],
            f"there is no vertex {table.rows[row][column][:20]}. The first line says that there are"
            f" {n}, so number them from {first} to {n + first - 1}.",
        )
    if first == 0:
        table.notes.append("The file numbers its vertices from 0.")
    tails, heads = ends.T.astype(np.int64) - first
    return tails, heads, first


def _edge_rows(source: Source) -> tuple[Table, int]:
    sizes = _sizes(peek_table(source))
    if sizes is None:
        raise source.error(None, "the first line must give the numbers of vertices and of edges.")
    n, m = sizes
    check_size(n, max(m, source.text.count("\n") // 2))
    whole = read_table(source)
    table = whole.part(1)
    if len(whole.rows[0]) == 3:
        table.notes.append("The third entry on the first line was ignored.")
    width = 3 if any(len(row) == 3 for row in table.rows) else 2
    for row, line in zip(table.rows, table.lines, strict=True):
        if len(row) != width:
            raise source.error(line, f"this row has {len(row)} entries. Write it as: i j weight.")
    if len(table.rows) != m:
        raise source.error(
            whole.lines[min(m + 1, len(table.rows))],
            f"the first line promises {m} edges, but the file has {len(table.rows)}."
            " Check that the file is whole, or correct the count.",
        )
    if width == 2 and m:
        table.notes.append(f"The first line was read as {n} vertices and {m} edges, not an edge.")
    return table, n


def _read(source: Source) -> MaxCutInstance:
    table, n = _edge_rows(source)
    tails, heads, first = _ends(table, n)
    weights = table.numbers(2, default=1)
    form = source.answer("form", _FORMS) or ("qubo" if source.extension == ".sparse" else None)
    loops = np.flatnonzero(tails == heads)
    if form is None and len(loops) > 2 and (weights < 0).any():
        cause = "with a diagonal and negative entries, this could be a QUBO or a graph."
        form = source.ask("form", _FORMS, table.lines[loops[0]], cause)
    elif form is None and loops.size:
        table.notes.append("If this is a QUBO and not a graph, use --read form=qubo.")
    data = GraphData(
        name=source.stem,
        labels=numbered(n, first),
        tails=tails,
        heads=heads,
        weights=weights,
        notes=tuple(table.notes),
    )
    return _qubo(data) if form == "qubo" else from_graph(data)


def _qubo(data: GraphData) -> MaxCutInstance:
    n, off = len(data.labels), data.tails != data.heads
    mirrored = np.isin(data.tails * n + data.heads, data.heads * n + data.tails)[off].any()
    twice = np.flatnonzero(off & (not mirrored))
    how = "the whole of Q" if mirrored else "one triangle of a symmetric Q"
    return MaxCutInstance(
        name=data.name,
        notes=(*data.notes, f"Read as a QUBO: minimise zᵀQz, where the file lists {how}."),
        labels=data.labels,
        tails=np.concatenate([data.tails, data.heads[twice]]),
        heads=np.concatenate([data.heads, data.tails[twice]]),
        weights=np.concatenate([data.weights, data.weights[twice]]),
        form="qubo",
    )


FORMAT = Format(
    title="Gset or Biq Mac",
    problems=("maxcut",),
    extensions=(".sparse", ".mc", ".rud"),
    sniff=_sniff,
    read=_read,
)
