"""Delimited text as people save it, and CSV that a spreadsheet opens safely."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from engine.core.arrays import Array
from engine.core.errors import InputError, shorten
from engine.formats.cells import (
    DECIMAL_COMMA,
    GROUPED,
    NUMBER,
    converted,
    escaped,
    header_key,
    is_number,
    tidied,
)
from engine.formats.delimited import SAMPLE_LINES, Row, find_delimiter, split_rows, without_comments
from engine.formats.source import Source

_HEADER_WITHIN = 12  # rows, so that a title may stand above it
_NOT_PLAIN = re.compile(r"[^0-9.eE+\-\n]")
_SETTING = re.compile(r"^# ([a-z_]+)=([\w.+-]+)[ \t,;]*$", re.MULTILINE)
_NO_ROW = re.compile(r'[ \t"]*(?:[#%]|//|```|sep=)')
_COMMAS = {
    "decimal": "Decimals: 1,250 is one and a quarter",
    "thousands": "Thousands: 1,250 is 1250",
}
FIRST_ROWS = {"header": "A header, which names the columns", "data": "Data, like the other rows"}
_PEEKED_CHARACTERS = 8000


@dataclass(frozen=True)
class Table:
    """Cells are trimmed, empty rows are gone, and no row ends in an empty cell."""

    source: Source
    delimiter: str  # " " stands for any run of blanks
    header: list[str]  # as `header_key` spells it; empty if there is none
    rows: list[Row]
    lines: list[int]  # where each row begins in the file
    notes: list[str] = field(default_factory=list)  # `numbers` may add to them

    @property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def part(self, start: int, stop: int | None = None) -> "Table":
        """These rows alone. Notes are still shared with the whole."""
        return replace(self, rows=self.rows[start:stop], lines=self.lines[start:stop])

    def without_total(self, noun: str) -> "Table":
        """Without a last row that is labelled as a spreadsheet's sum."""
        if not self.rows or header_key(self.rows[-1][0]) not in ("total", "totals", "sum"):
            return self
        self.notes.append(f"Line {self.lines[-1]} was taken for a total, not {noun}.")
        return self.part(0, -1)

    def column(self, names: Iterable[str]) -> int | None:
        """The place in the header of the first of `names` that it has."""
        return next((self.header.index(name) for name in names if name in self.header), None)

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def numbers(self, column: int, default: int | None = None) -> Array:
        """int64 if all are written as integers, else float64. Empty cells take the `default`."""
        cells = self.cells(column)
        if default is not None:
            cells = [cell or str(default) for cell in cells]
        if not _NOT_PLAIN.search("\n".join(cells)) and (values := converted(cells)) is not None:
            return values
        plain = self._with_decimal_points([tidied(cell) for cell in cells])
        for cell, written, line in zip(plain, cells, self.lines, strict=True):
            if not NUMBER.fullmatch(cell) or not np.isfinite(float(cell)):
                found = f"is {shorten(written)!r}, not a finite number" if written else "is empty"
                raise self.source.error(
                    line, f"column {column + 1} {found}. Write a number like 12 or 0.5."
                )
        values = converted(plain)
        assert values is not None
        return values

    def _with_decimal_points(self, cells: list[str]) -> list[str]:
        places = [place for place, cell in enumerate(cells) if "," in cell]
        if not places:
            return cells
        first = places[0]
        if all(GROUPED.fullmatch(cells[place]) for place in places):
            meaning = self.source.answer("comma", _COMMAS)
            if any("." in cell or cell.count(",") > 1 for cell in cells):
                meaning = "thousands"
            elif self.delimiter != ";":  # semicolons come with decimal commas
                cause = f"the comma in {cells[first]} could mark decimals or thousands."
                meaning = self.source.ask("comma", _COMMAS, self.lines[first], cause)
            if meaning == "thousands":
                self._note_commas(cells[first], "group thousands")
                return [cell.replace(",", "") for cell in cells]
        self._note_commas(cells[first], "mark decimals")
        return [
            cell.replace(".", "").replace(",", ".") if DECIMAL_COMMA.fullmatch(cell) else cell
            for cell in cells
        ]

    def _note_commas(self, example: str, meaning: str) -> None:
        if not any(note.endswith(f"{meaning}.") for note in self.notes):
            self.notes.append(f"Commas in numbers, as in {shorten(example)}, {meaning}.")


def read_rows(source: Source, header_words: Collection[str] = ()) -> Table:
    """Every row, titles and headers too."""
    delimiter = "\t" if source.sheets else find_delimiter(source.text)
    notes: list[str] = []
    text = without_comments(source.text, delimiter, header_words, notes)
    rows, lines = split_rows(source, unicodedata.normalize("NFC", text), delimiter, notes)
    return Table(source, delimiter, [], rows, lines, notes)


def read_table(source: Source, header_words: Collection[str] = ()) -> Table:
    """The header is an early row with two of `header_words`, or else words above numbers."""
    return _with_header(read_rows(source, header_words), header_words)


def _with_header(table: Table, header_words: Collection[str]) -> Table:
    rows, lines = table.rows, table.lines
    place = _header_row(rows[: _HEADER_WITHIN + SAMPLE_LINES], header_words)
    if (stated := table.source.answer("first_row", FIRST_ROWS)) and rows:
        place = (place or 0) if stated == "header" else None
    if place is None:
        return table
    if place:
        table.notes.append(
            f"The lines above the header on line {lines[place]} were taken for a title."
        )
    header = [header_key(cell) for cell in rows[place]]
    return replace(table.part(place + 1), header=header)


def peek_rows(source: Source, header_words: Collection[str] = ()) -> Table:
    """The first rows, a dozen even of a wide table, for recognising a format. Never raises."""
    if source.text[:100].lstrip().startswith(("{", "<")):  # JSON or XML
        return Table(source, " ", [], [], [])
    text, end = source.text[: 100 * _PEEKED_CHARACTERS], 0
    for _ in range(_HEADER_WITHIN):
        end = text.find("\n", end) + 1 or len(text)
    end = text.find("\n", max(end - 1, _PEEKED_CHARACTERS)) + 1 or len(text)
    for head in (text[:end], text[:end].replace('"', "")):
        with suppress(InputError):
            return read_rows(replace(source, text=head, answers={}), header_words)
    return Table(source, " ", [], [], [])


def peek_table(source: Source, header_words: Collection[str] = ()) -> Table:
    return _with_header(peek_rows(source, header_words), header_words)


def settings_in(source: Source) -> dict[str, str]:
    """From early comments such as "# capacity=10", which other programs pass over."""
    return dict(_SETTING.findall(source.text[:1000]))


def filled_lines(source: Source) -> int:
    """About how many rows there are; for a long file, at once and on the high side."""
    if (count := source.text.count("\n") + 1) > 20_000:
        return count
    lines = source.text.split("\n")
    return sum(1 for line in lines if line.strip(" \t,;") and not _NO_ROW.match(line))


def _header_row(rows: list[Row], words: Collection[str]) -> int | None:
    for place, row in enumerate(rows[:_HEADER_WITHIN]):
        keys = {header_key(cell) for cell in row} & set(words)
        # Single letters may well be names, so they make a header only at the very top.
        if len(keys) > 1 and (place == 0 or len(rows[place - 1]) < 2 or min(map(len, keys)) > 1):
            return place
    for place, row in enumerate(rows[:_HEADER_WITHIN]):
        if any(map(is_number, row)):
            break
        below = rows[place + 1 :]
        for column in range(len(row) if len(row) > 1 and below else 0):
            if all(column < len(other) and is_number(other[column]) for other in below[:5]):
                return place
    return None


def write_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which text that looks like a formula gets an apostrophe, which `read_table` drops."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerow(map(escaped, header))
    writer = csv.writer(output, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([escaped(cell) for cell in row] for row in rows)
    return output.getvalue()
