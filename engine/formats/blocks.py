"""Square matrices in a table, one below another, with or without titles and names."""

from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Array
from engine.core.errors import shorten
from engine.formats.cells import is_number
from engine.formats.delimited import Row
from engine.formats.table import Table


@dataclass(frozen=True)
class Matrix:
    values: Array
    names: tuple[str, ...]  # empty if the file gives none
    line: int


def is_words(row: Row) -> bool:
    return not any(map(is_number, row))


def skip_titles(table: Table, start: int) -> int:
    """The first row from `start` that is not a title, nor the size on a line of its own."""
    rows = table.rows
    while start < len(rows):
        below = rows[start + 1] if start + 1 < len(rows) else ()
        alone = sum(map(bool, rows[start])) == 1 and len(below) > 1 and bool(rows[start][0])
        if not (alone or (is_words(rows[start]) and not _heads(rows[start], below))):
            break
        start += 1
    return start


def _heads(row: Row, below: Row) -> bool:
    """Whether a row of words could name the columns of the row below it."""
    named_below = bool(below) and below[0] in row[:2]
    return len(row) > 1 and (named_below or (len(row) >= len(below) - 1 and not is_words(below)))


def column_names(table: Table, start: int, blocks: int) -> Row | None:
    """The names in the header at `start`, if there is one. `blocks` matrices remain at most."""
    rows = table.rows
    row, below = rows[start], rows[start + 1 : start + len(rows[start])]
    firsts, words = [other[0].casefold() for other in below], [cell.casefold() for cell in row]
    # Below a corner, the rows repeat the columns' names, as far as the table has been read.
    repeated = len(firsts) >= min(len(row) - 1, 8) and set(firsts) <= set(words[1:])
    if not is_number(row[0]) and repeated and words[0] not in firsts:
        return row[1:]
    if is_words(row):
        named = bool(below) and not is_number(firsts[0]) and len(below[0]) <= len(row)
        return row[1:] if not row[0] or (named and firsts[0] != words[0]) else row
    # 0, 1, 2, … is a fine row of distances too, so it is a header only if a row is to spare.
    counting = any(row == tuple(map(str, range(k, k + len(row)))) for k in (0, 1))
    filled = sum(len(other) > 1 and not is_words(other) for other in rows[start:])
    spare = filled in [count * (len(row) + 1) for count in range(1, blocks + 1)]
    return row if counting and spare else None


def size_at(table: Table, start: int, blocks: int) -> int:
    row = table.rows[start]
    return len(column_names(table, start, blocks) or row[not is_number(row[0]) :])


def read_matrix(table: Table, start: int, blocks: int) -> tuple[Matrix, int]:
    """The matrix that begins at row `start`, and the row after it."""
    source, columns = table.source, column_names(table, start, blocks)
    n = size_at(table, start, blocks)
    first = start + (columns is not None)
    body = table.part(first, first + n)
    if len(body.rows) < n or n == 0:
        raise source.error(
            table.lines[-1],
            f"the matrix that begins on line {table.lines[start]} has {n} columns but only"
            f" {len(body.rows)} rows. Add the missing rows.",
        )
    top = body.rows[0]
    has_corner = columns is not None and len(table.rows[start]) > n
    named = has_corner or len(top) > n or bool(top[0] and not is_number(top[0]))
    for row, line in zip(body.rows, body.lines, strict=True):
        # Under a header an empty cell can be told from a missing one.
        if len(row) - named > n or (
            len(row) - named < n and (not columns or table.delimiter == " ")
        ):
            raise source.error(
                line,
                f"this row has {len(row) - named} entries, but the matrix has {n} columns."
                f" Give every row {n} numbers.",
            )
    if any("" in row[named:] or len(row) - named < n for row in body.rows):
        table.notes.append("Empty cells were read as 0.")
    values = np.column_stack([body.numbers(column + named, default=0) for column in range(n)])
    names = tuple(body.cells(0)) if named and all(body.cells(0)) else ()
    if names and columns and names != columns:
        values = values[:, _column_order(body, names, columns)]
        table.notes.append("The columns were matched to the rows by their names.")
    return Matrix(values, names or columns or (), table.lines[start]), first + n


def _column_order(body: Table, names: Row, columns: Row) -> list[int]:
    key = str if set(names) <= set(columns) else str.casefold
    unused = {key(name): column for column, name in enumerate(columns)}
    order = []
    for name, line in zip(names, body.lines, strict=True):
        if key(name) not in unused:
            raise body.source.error(
                line,
                f"the row {shorten(name)!r} has no column of its own. Give rows and columns the"
                " same names.",
            )
        order.append(unused.pop(key(name)))
    return order


def looks_like_matrices(head: Table, lines: int, count: int) -> bool:
    """Whether a table that begins with `head` and has `lines` in all is `count` square matrices.

    Narrow tables of numbers are more often edges or coordinates, unless their diagonal is zero.
    """
    start = skip_titles(head, 0)
    if start >= len(head.rows):
        return False
    n, columns = size_at(head, start, count), column_names(head, start, count)
    body = head.rows[start + (columns is not None) :][:n]
    if n < 2 or not body or not count * n <= lines:
        return False
    if columns and {row[0].casefold() for row in body} <= {name.casefold() for name in columns}:
        return True
    named = len(body[0]) > n or not is_number(body[0][0])
    if not all(len(row) == n + named and all(map(is_number, row[named:][:20])) for row in body[:3]):
        return False
    diagonal = (row[k + named] if k + named < len(row) else "" for k, row in enumerate(body))
    return n >= 5 or all(not cell.strip("0.,") for cell in diagonal)
