"""From text to rows of cells: the delimiter, comments and quotes."""

import csv
import io
import re
from collections.abc import Collection

from engine.core.errors import shorten
from engine.formats.cells import TRAILING_COMMENT, header_key, is_number, unescaped
from engine.formats.source import Source

SAMPLE_LINES = 60
_END = "\x00"  # a last line, which only an unclosed quote can swallow
_QUOTED = re.compile(r'"[^"\n]*"')
_COMMENT_LINE = re.compile(r'^[ \t]*(?:[#%]|//).*|^"# .*|^```.*', re.MULTILINE)
_SEPARATING_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])")

Row = tuple[str, ...]  # a million lists would keep the garbage collector busy


def find_delimiter(text: str) -> str:
    if declared := re.match(r"sep=([;,\t|])\n", text):
        return declared[1]
    head = _QUOTED.sub("q", text[:200_000])
    uncommented = _COMMENT_LINE.sub("", head)
    sample = [line for line in (uncommented.strip() or head).split("\n") if line.strip()]
    sample = sample[:SAMPLE_LINES]

    def usual(mark: str) -> bool:
        return 2 * sum(mark in line for line in sample) >= max(len(sample), 1)

    for mark in ";\t|":
        if usual(mark) and not (mark == "\t" and _mixes_blanks(sample)):
            return mark
    only_decimal = not any(_SEPARATING_COMMA.search(line) for line in sample)
    spaced = all(len(line.split()) > 1 for line in sample)
    return "," if usual(",") and not (only_decimal and spaced) else " "


def _mixes_blanks(lines: list[str]) -> bool:
    """Whether spaces separate cells as tabs do, and are not just parts of names."""
    lines = [TRAILING_COMMENT.sub("", line) for line in lines]
    words = [line.split() for line in lines]
    cells = [line.rstrip().split("\t") for line in lines]
    if all(is_number(word) for row in words for word in row):
        return any(" " in cell.strip() for row in cells for cell in row)
    return len(set(map(len, words))) == 1 and len(set(map(len, cells))) > 1


def without_comments(
    text: str, delimiter: str, header_words: Collection[str], notes: list[str]
) -> str:
    """Blanks comment lines. "#rust,#go" is a row, and "# from,to" is a header."""
    named: list[str] = []

    def kept(match: re.Match[str]) -> str:
        line = match[0]
        cells = [cell for cell in line.strip("#%/ \t").split(delimiter) if cell.strip()]
        if len(cells) > 1 and all(header_key(cell) in header_words for cell in cells[:2]):
            return line.lstrip("#%/ \t") if match.start() == 0 else ""
        is_name = re.match(r"#[^\W\d]", line) and len(cells) > 1 and " " not in cells[0]
        if is_name and (delimiter != " " or "#" in line[1:]):
            named.append(cells[0])
            return line
        return ""

    text = text.removeprefix(f"sep={delimiter}")
    if any(mark in text for mark in ("#", "%", "//", "```")):
        text = _COMMENT_LINE.sub(kept, text)
        if delimiter == " " and '"' not in text:
            text = TRAILING_COMMENT.sub("", text)
    if named:
        notes.append(f"#{shorten(named[0])} was read as a name. A comment needs a space after #.")
    return text


def split_rows(
    source: Source, text: str, delimiter: str, notes: list[str]
) -> tuple[list[Row], list[int]]:
    if delimiter == " ":
        text = text.replace("\t", " ").replace("\xa0", " ")
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    rows, lines, line = [], [], 1
    escaped = "'" in text
    try:
        for cells in reader:
            row = list(map(str.strip, cells))
            while row and not row[-1]:
                row.pop()
            if row:
                rows.append(tuple(map(unescaped, row) if escaped else row))
                lines.append(line)
            if reader.line_num > line and not notes:
                notes.append(f"A quoted cell that begins on line {line} spans several lines.")
            line = reader.line_num + 1
    except csv.Error:
        raise source.error(line, "a cell is too long. Check for a missing quote.") from None
    if rows[-1] != (_END,):
        raise source.error(lines[-1], "a quote is never closed. Close it or remove it.")
    return rows[:-1], lines[:-1]
