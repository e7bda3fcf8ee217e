"""Cuts and partitions as tables, one vertex a row."""

from typing import Any
from unicodedata import normalize

import numpy as np

from engine.core.arrays import Ints
from engine.core.errors import InputError, shorten
from engine.core.instance import Instance
from engine.formats.solutions import SolutionFormat
from engine.formats.source import Source
from engine.formats.table import read_table, write_table

_HEADER_WORDS = {"vertex", "node", "task", "name", "variable", "value", "side", "block"}


def _read(source: Source, instance: Any) -> tuple[Ints, list[str]]:
    table = read_table(source, _HEADER_WORDS)
    # A table's cells are trimmed, and an instance's names need not be.
    names = list(instance.present(np.zeros(instance.n, np.int64)))
    untrimmed = {normalize("NFC", name.strip()): name for name in names} | {
        name: name for name in names
    }
    values: dict[str, object] = {}
    if table.width == 1 and len(table.rows) == instance.n:
        values = dict(zip(names, table.numbers(0).tolist(), strict=True))
        table.notes.append(
            "The file names no vertices, so they were taken in the instance's order."
        )
    else:
        column = table.column(("value", "side", "block"))
        column = 1 if column is None else column
        cells = table.cells(int(column == 0))
        for cell, value, line in zip(cells, table.numbers(column), table.lines, strict=True):
            name = untrimmed.get(cell) or untrimmed.get(cell.strip(), cell)
            if values.setdefault(name, value.item()) != value:
                raise source.error(line, f"{shorten(cell)!r} already has another value. Keep one.")
    try:
        return instance.accept(values), table.notes
    except InputError as error:
        raise source.error(None, str(error)) from None


def _write(instance: Instance, solution: Ints) -> str:
    return write_table(("vertex", "value"), instance.present(solution).items())


SOLUTION_FORMAT = SolutionFormat(
    problems=("maxcut", "partition"), extension=".csv", read=_read, write=_write
)
