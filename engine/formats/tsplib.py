"""TSPLIB's instances (Reinelt, 1991): `KEY : value` lines, then sections of numbers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.core.arrays import Array
from engine.core.errors import InputError, shorten, unknown
from engine.formats.cells import is_whole
from engine.formats.detect import CERTAIN, NO, POSSIBLE, Format
from engine.formats.source import Source
from engine.tsp.instance import MAX_SIZE, TspInstance, check_size
from engine.tsp.metrics import METRICS

Row = tuple[int, str]  # a line's number and its text

_KEYWORD = re.compile(r"([A-Za-z_]\w*)\s*[:=]?\s*(.*)")
_MARK = re.compile(
    r"^[ \t]*(EDGE_WEIGHT_(TYPE|FORMAT|SECTION)|NODE_COORD_SECTION)\b", re.MULTILINE | re.IGNORECASE
)
TOUR_MARK = re.compile(r"^[ \t]*TOUR_SECTION\b", re.MULTILINE | re.IGNORECASE)
_POINT_SECTIONS = ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION")  # a matrix is drawn by the first
_SECTIONS = (*_POINT_SECTIONS, "EDGE_WEIGHT_SECTION")

# Which entries a layout lists, row by row. A triangle by columns is the other one by rows.
_LAYOUTS: dict[str, Callable[[int], Array]] = {
    "FULL_MATRIX": lambda n: np.ones((n, n), bool),
    "UPPER_ROW": lambda n: ~np.tri(n, dtype=bool),
    "LOWER_ROW": lambda n: np.tri(n, k=-1, dtype=bool),
    "UPPER_DIAG_ROW": lambda n: ~np.tri(n, k=-1, dtype=bool),
    "LOWER_DIAG_ROW": lambda n: np.tri(n, dtype=bool),
}
_LAYOUTS |= {
    f"{side}{diagonal}_COL": _LAYOUTS[f"{other}{diagonal}_ROW"]
    for side, other in (("UPPER", "LOWER"), ("LOWER", "UPPER"))
    for diagonal in ("", "_DIAG")
}


@dataclass
class Document:
    """A TSPLIB file split into its keywords and sections, each with the line that it starts on."""

    source: Source
    keywords: dict[str, Row] = field(default_factory=dict)
    sections: dict[str, list[Row]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        rows: list[Row] | None = None
        for number, text in enumerate(self.source.text.split("\n"), 1):
            line = text.strip()
            if not line or line[0] in "#%":
                continue
            match = _KEYWORD.fullmatch(line)
            key = match[1].upper() if match else ""
            if key == "EOF":
                break
            if match and key.endswith("_SECTION"):
                if key in self.sections:
                    raise self.source.error(number, f"{key} appears twice. Keep one.")
                self.keywords[key] = number, ""
                rows = self.sections[key] = [(number, match[2])] if match[2] else []
            elif match and (rows is None or ":" in line):
                self.keywords[key] = number, match[2]
            elif rows is not None:
                rows.append((number, line))

    def word(self, key: str) -> str:
        """The first word of a keyword's value, in capitals; empty if there is none."""
        return "".join(self.keywords.get(key, (0, ""))[1].upper().split()[:1])

    def error(self, key: str, message: object) -> InputError:
        return self.source.error(self.keywords.get(key, (None,))[0], str(message))

    def rows(self, section: str) -> list[Row]:
        if section not in self.sections:
            raise self.source.error(None, f"there is no {section}. Add it, with the data below it.")
        return self.sections[section]


def _sniff(source: Source) -> int:
    head = source.text[:20_000]
    if _MARK.search(head):
        return CERTAIN
    return POSSIBLE if TOUR_MARK.search(head) else NO


def _read(source: Source) -> TspInstance:
    # The header alone first, so that a huge instance is refused before its body is split.
    head = Document(Source(source.filename, source.text[:20_000].rpartition("\n")[0]))
    _check_type(head)
    _dimension(head)
    document = Document(source)
    n = _dimension(document)
    metric = document.word("EDGE_WEIGHT_TYPE")
    notes = [f"{name} was ignored." for name in document.sections if name not in _SECTIONS]
    if not metric:
        metric = "EXPLICIT" if "EDGE_WEIGHT_SECTION" in document.sections else "EUC_2D"
        notes.append(f"There is no EDGE_WEIGHT_TYPE; {metric} was assumed.")

    fields: dict[str, Any]
    if metric == "EXPLICIT":
        distances = _matrix(document, n, notes)
        fields = {"distances": distances}
        if drawn := [s for s in _POINT_SECTIONS if s in document.sections]:
            fields |= _points(document, drawn[0], len(distances), (2, 3), notes)
    elif metric in METRICS:
        widths = METRICS[metric].dimensions
        fields = {"metric": metric} | _points(document, "NODE_COORD_SECTION", n, widths, notes)
    else:
        choices = ["EXPLICIT", *METRICS]
        raise document.error("EDGE_WEIGHT_TYPE", unknown("EDGE_WEIGHT_TYPE", metric, choices))
    return TspInstance(name=source.stem, notes=tuple(notes), **fields)


def _check_type(document: Document) -> None:
    kind = document.word("TYPE")
    if kind == "TOUR" or "TOUR_SECTION" in document.sections:
        raise document.error(
            "TYPE", "this is a tour, not an instance. Give the .tsp file that it belongs to."
        )
    if kind not in ("", "TSP", "ATSP", "STSP"):
        raise document.error("TYPE", f"TYPE {shorten(kind)} is another problem. Use TSP or ATSP.")


def _dimension(document: Document) -> int | None:
    if "DIMENSION" not in document.keywords:
        return None
    word = document.word("DIMENSION")
    if not (is_whole(word) and int(word) > 0):
        message = f"DIMENSION must be the number of cities, not {shorten(word)!r}."
        raise document.error("DIMENSION", message)
    try:
        check_size(int(word))
    except InputError as error:
        raise document.error("DIMENSION", error) from None
    return int(word)


def _points(
    document: Document, section: str, n: int | None, widths: tuple[int, ...], notes: list[str]
) -> dict[str, Any]:
    source, rows = document.source, document.rows(section)
    if n is None and 0 < len(rows) <= MAX_SIZE:
        n = len(rows)
        notes.append(f"There is no DIMENSION; the file lists {n} cities.")
    if len(rows) != n:
        wanted = f"DIMENSION is {n}" if n else f"1 to {MAX_SIZE:,} are needed"
        raise source.error(
            rows[min(len(rows) - 1, n or 0)][0] if rows else None,
            f"{section} lists {len(rows):,} cities, but {wanted}. Correct the list or DIMENSION.",
        )
    points: dict[float, Array] = {}
    for number, text in rows:
        values = source.numbers(text.split(), number)
        if len(values) - 1 not in widths:
            raise source.error(
                number,
                f"a city is its number and {widths[0]} coordinates, but this line has"
                f" {len(values)} entries.",
            )
        widths = (len(values) - 1,)
        if values[0] in points:
            raise source.error(number, f"city {values[0]:g} appears twice. Number each city once.")
        points[values[0]] = values[1:]
    labels = sorted(points)
    if labels != list(range(1, n + 1)):
        notes.append(f"The cities are not numbered 1 to {n}; they were taken in rising order.")
    return {
        "coordinates": np.array([points[label] for label in labels]),
        "cities": tuple(f"{label:.15g}" for label in labels),
    }


def _matrix(document: Document, n: int | None, notes: list[str]) -> Array:
    source, rows = document.source, document.rows("EDGE_WEIGHT_SECTION")
    layout = document.word("EDGE_WEIGHT_FORMAT")
    if n is None:
        raise source.error(None, "there is no DIMENSION. Add it above EDGE_WEIGHT_SECTION.")
    if not layout:
        layout = "FULL_MATRIX"
        notes.append("There is no EDGE_WEIGHT_FORMAT; FULL_MATRIX was assumed.")
    if layout not in _LAYOUTS:
        raise document.error("EDGE_WEIGHT_FORMAT", unknown("EDGE_WEIGHT_FORMAT", layout, _LAYOUTS))
    needed = n * n if layout == "FULL_MATRIX" else n * (n + (1 if "DIAG" in layout else -1)) // 2
    lines = [source.numbers(text.split(), number) for number, text in rows]
    if (count := sum(map(len, lines))) != needed:
        raise source.error(
            rows[-1][0] if rows else None,
            f"{layout} for {n} cities has {needed:,} entries, but the file has {count:,}."
            " Correct the entries, DIMENSION or EDGE_WEIGHT_FORMAT.",
        )
    values = np.concatenate([np.zeros(0, np.int64), *lines])
    matrix, listed = np.zeros((n, n), values.dtype), _LAYOUTS[layout](n)
    matrix.T[listed] = values
    matrix[listed] = values
    if matrix.diagonal().any():
        notes.append("The diagonal, which no tour uses, was set to 0.")
    return matrix


FORMAT = Format(
    title="TSPLIB", problems=("tsp",), extensions=(".tsp", ".atsp"), sniff=_sniff, read=_read
)
