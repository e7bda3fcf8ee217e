"""Matrix Market files, as adjacency matrices."""

import io
import re
from typing import Any

import numpy as np

from engine.core.graph import GraphData
from engine.formats.cells import NUMBER
from engine.formats.detect import CERTAIN, NO, Format
from engine.formats.graph_draft import check_graph_size
from engine.formats.source import Source
from engine.formats.square_matrix import graph_of_matrix

_SIZES = re.compile(
    r"(?:[ \t]*+(?:%.*+)?\n)*+"
    r"[ \t]*+([0-9]{1,18})[ \t]++([0-9]{1,18})(?:[ \t]++([0-9]{1,18}))?[ \t]*+$",
    re.M,
)


def _read(source: Source) -> GraphData:
    from scipy.io import mmread

    banner = source.text.lstrip()[:200].partition("\n")[0].lower().split()
    if len(banner) != 5 or banner[1] != "matrix" or banner[3] not in ("real", "integer", "pattern"):
        raise source.error(
            1, "only real, integer and pattern matrices are graphs. Check the banner."
        )
    sizes = _SIZES.match(source.text)
    if sizes is None:
        raise source.error(None, "no line gives the rows, columns and entries. Add it.")
    line, n = source.line_at(sizes.end()), int(sizes[1])
    if n != int(sizes[2]) or n == 0:
        raise source.error(line, f"the matrix is {n} × {sizes[2]}. A graph needs a square one.")
    # SciPy allocates what the header claims.
    claimed = int(sizes[3] or 0) if banner[2] == "coordinate" else n * (n - 1) // 2
    check_graph_size(source, line, n, claimed)
    if claimed > source.text.count("\n") + 1 - line:
        raise source.error(line, f"{claimed:,} entries are promised, but the file is cut short.")
    _check_entries(source, sizes.end(), line, banner)
    try:
        entries: Any = mmread(io.BytesIO(f"{source.text.strip()}\n".encode()))
    except (ValueError, OverflowError, RuntimeError) as error:
        place = re.match(r"Line (\d+): (.*)", str(error))
        fault = (place[2] if place else str(error))[:200]
        raise source.error(int(place[1]) if place else None, f"{fault} Correct the file.") from None
    return graph_of_matrix(source, entries, np.arange(1, n + 1).astype(str).tolist(), ())


def _check_entries(source: Source, start: int, line: int, banner: list[str]) -> None:
    """SciPy reads as much of a number as it understands, and drops the rest in silence."""
    value = {"real": NUMBER.pattern, "integer": r"[+-]?[0-9]++", "pattern": ""}[banner[3]]
    place = r"[0-9]++[ \t]++[0-9]++[ \t]*+" if banner[2] == "coordinate" else ""
    fault = re.compile(rf"\n(?![ \t]*+(?:{place}{value})?[ \t]*+$)", re.M).search(
        source.text, start
    )
    if fault:
        form = " ".join(filter(None, ["row column" * bool(place), banner[3] * bool(value)]))
        line += source.text.count("\n", start, fault.end())
        raise source.error(line, f"this is not an entry. Write it as: {form}.")


FORMAT = Format(
    title="Matrix Market",
    problems=("maxcut", "partition"),
    extensions=(".mtx",),
    sniff=lambda s: (
        CERTAIN + 2 if s.text[:200].lstrip().lower().startswith("%%matrixmarket") else NO
    ),
    read=_read,
)
