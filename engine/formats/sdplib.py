"""SDPLIB's Max-Cut relaxations, in the sparse SDPA format.

After the counts of constraints and blocks, the block's size and the right-hand side come rows
"matrix block i j value". Matrix 0 is a quarter of the Laplacian; matrix k says that Y_kk = 1.
"""

import re

import numpy as np

from engine.core.graph import GraphData, check_size
from engine.formats.cells import NUMBER
from engine.formats.detect import CERTAIN, NO, Format
from engine.formats.source import Source
from engine.formats.table import Table, read_table
from engine.maxcut.instance import MaxCutInstance, from_graph, numbered

_NOT_DATA = re.compile(r'^[ \t]*["*].*|=.*|[,(){}]', re.MULTILINE)
_START = re.compile(r"\s*(\d{1,9})\s*\n\s*1\s*\n\s*\1\s*\n\s*\+?1(?:\.0*(?:e\+?0+)?)?[ \t]+\+?1\b")


def _sniff(source: Source) -> int:
    return CERTAIN if _START.match(_NOT_DATA.sub(" ", source.text[:4000])) else NO


def _entries(source: Source) -> tuple[Table, int]:
    table = read_table(Source(source.filename, _NOT_DATA.sub(" ", source.text)))
    head = [row[0] for row in table.rows[:3]]
    if not (len(table.rows) > 3 and head[0].isdecimal() and head[1:] == ["1", head[0]]):
        raise source.error(
            None,
            "this is not a Max-Cut relaxation, which has n constraints and one block of size n."
            " Use one of SDPLIB's mcp or maxG files.",
        )
    n, count, row = int(head[0][:18]), 0, 3
    while count < n and row < len(table.rows):
        if not all(NUMBER.fullmatch(cell) and float(cell) == 1 for cell in table.rows[row]):
            raise source.error(table.lines[row], f"the right-hand side must be {n} ones.")
        count, row = count + len(table.rows[row]), row + 1
    if count != n:
        raise source.error(table.lines[row - 1], f"the right-hand side must be {n} ones.")
    return table.part(row), n


def _read(source: Source) -> MaxCutInstance:
    table, n = _entries(source)
    matrix, block, i, j, value = (table.numbers(column) for column in range(5))
    vertices, is_cost = np.arange(1, n + 1), matrix == 0
    fits = np.isin(i, vertices) & np.isin(j, vertices) & (block == 1)
    fits &= is_cost | ((matrix == i) & (i == j) & (value == 1))
    if not fits.all():
        raise source.error(
            table.lines[fits.argmin()],
            f"this row is no part of a Max-Cut relaxation of {n} vertices. Correct or remove it.",
        )
    if np.unique(i[~is_cost]).size != n:
        raise source.error(None, f"some of the {n} constraints are missing. Is the file whole?")
    is_edge = is_cost & (i != j)
    tails, heads = i[is_edge].astype(np.int64) - 1, j[is_edge].astype(np.int64) - 1
    weights = -4.0 * value[is_edge]
    trace = float(value[is_cost & (i == j)].sum(dtype=float))
    notes = []
    if abs(offset := trace - weights.sum() / 2) > 1e-6 * np.abs(weights).sum():
        notes.append(
            f"The diagonal is not a Laplacian's: the file's SDP value is {offset:+.10g} from this"
            " graph's."
        )
    check_size(n, len(weights))
    edges = {"tails": tails, "heads": heads, "weights": weights}
    return from_graph(GraphData(name=source.stem, labels=numbered(n), notes=tuple(notes), **edges))


FORMAT = Format(
    title="SDPLIB .dat-s", problems=("maxcut",), extensions=(".dat-s",), sniff=_sniff, read=_read
)
