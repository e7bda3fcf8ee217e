"""One square matrix in a table: a graph's adjacency, or a TSP's distances."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.core.graph import GraphData
from engine.core.instance import Instance, as_numbers
from engine.formats import blocks
from engine.formats.detect import LAST_RESORT, NO, VERY_LIKELY, Format
from engine.formats.source import Source
from engine.formats.table import filled_lines, peek_rows, read_rows
from engine.tsp.instance import TspInstance

MAX_SIZE = 3000  # its cells are held as text while it is read
_MEANINGS = {
    "tsp": "Distances between cities",
    "maxcut": "The edge weights of a graph to cut",
    "partition": "The edge costs of a graph to partition",
}


def _sniff(source: Source) -> float:
    head = peek_rows(source)
    start = blocks.skip_titles(head, 0)
    if start >= len(head.rows):
        return NO
    n, lines = blocks.size_at(head, start, 1), filled_lines(source)
    # Twice the rows would be a QAP, and a narrow table with rows to spare is a list.
    rows = lines - start - (blocks.column_names(head, start, 1) is not None)
    if blocks.looks_like_matrices(head, lines, 1) and n <= rows <= n + (n // 2 if n > 4 else 0):
        return VERY_LIKELY
    return LAST_RESORT + 0.1 if n > 4 and rows < 1.5 * n else NO


def graph_of_matrix(
    source: Source, entries: Any, labels: Sequence[str], notes: Sequence[str]
) -> GraphData:
    """From a SciPy matrix. A symmetric one lists every edge twice, and any other lists arcs."""
    from scipy.sparse import coo_array, triu

    entries = coo_array(entries)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    symmetric = (entries != entries.T).nnz == 0
    entries = coo_array(triu(entries)) if symmetric else entries
    how = (
        "is symmetric, so a pair of entries is one edge"
        if symmetric
        else "leads from row to column"
    )
    return GraphData(
        name=source.stem,
        labels=tuple(labels),
        tails=entries.row.astype(np.int64),
        heads=entries.col.astype(np.int64),
        weights=as_numbers(entries.data, "The matrix"),
        directed=False if symmetric else None,
        notes=(*notes, f"The adjacency matrix {how}; 0 means no edge."),
    )


def _read(source: Source) -> Instance | GraphData:
    head = peek_rows(source)
    start = blocks.skip_titles(head, 0)
    if (n := blocks.size_at(head, start, 1)) > MAX_SIZE:
        raise source.error(
            head.lines[start],
            f"a matrix of {n:,} columns is beyond the limit of {MAX_SIZE:,}. List the edges or the"
            " coordinates instead.",
        )
    table = read_rows(source)
    matrix, stop = blocks.read_matrix(table, blocks.skip_titles(table, 0), 1)
    if not all(map(blocks.is_words, table.rows[stop:])):
        raise source.error(
            table.lines[stop], f"the {n} × {n} matrix has ended. Remove what follows."
        )
    values, notes = matrix.values, tuple(dict.fromkeys(table.notes))
    off_diagonal = values[~np.eye(len(values), dtype=bool)]
    problem = source.answers.get("problem")
    if problem is None and off_diagonal.min() > 0 and off_diagonal.max() > off_diagonal.min():
        cause = "the matrix could hold distances between cities, or the weights of a graph."
        problem = source.ask("problem", {k: _MEANINGS[k] for k in ("tsp", "maxcut")}, None, cause)
    if problem == "tsp":
        return TspInstance(name=source.stem, notes=notes, distances=values, cities=matrix.names)
    labels = matrix.names or [str(number) for number in range(1, len(values) + 1)]
    return graph_of_matrix(source, values, labels, notes)


FORMAT = Format(
    title="a square matrix", problems=tuple(_MEANINGS), extensions=(), sniff=_sniff, read=_read
)
