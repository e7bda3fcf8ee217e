"""DIMACS graphs: "p edge n m", then "e u v [weight]" or "a u v [weight]", and "n v weight"."""

import re

from engine.core.errors import shorten
from engine.core.graph import GraphData
from engine.formats.detect import CERTAIN, NO, Format
from engine.formats.graph_draft import GraphDraft, check_graph_size
from engine.formats.source import Source

_PROBLEM = re.compile(
    r"^[ \t]*p[ \t]+(?:edges?|col|sp|graph|cut|mat)[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18})\b",
    re.M | re.I,
)
_FROM_ZERO = re.compile(r"^[ \t]*[ea][ \t]+(?:[0-9]+[ \t]+)?0\b", re.M | re.I)


def _read(source: Source) -> GraphData:
    header = _PROBLEM.search(source.text)
    if header is None:
        raise source.error(None, "there is no line like 'p edge 5 7'. Add it above the edges.")
    n, m, header_line = int(header[1]), int(header[2]), source.line_at(header.end())
    check_graph_size(
        source, header_line, n, max(m, source.text.count("\ne ") + source.text.count("\na "))
    )
    first = 0 if _FROM_ZERO.search(source.text) else 1
    draft = GraphDraft(source, {str(first + vertex): vertex for vertex in range(n)})
    draft.notes += [] if first else ["The file numbers its vertices from 0."]
    kinds = set()
    for line, text in enumerate(source.text.split("\n"), 1):
        kind, *cells = text.lower().split() or ["c"]
        if kind in ("e", "a") and len(cells) in (2, 3):
            weight = draft.number(cells[2], "the weight", line) if cells[2:] else 1
            draft.join(cells[0], cells[1], weight, line)
            kinds.add(kind)
        elif kind == "n" and len(cells) == 2 and cells[0] in draft.index:
            draft.vertex_weights[draft.index[cells[0]]] = draft.number(cells[1], "the weight", line)
        elif kind[0] not in "c#%" and line != header_line:
            raise source.error(line, f"{shorten(text)!r} is not an edge. Write it as: e 1 2.")
    if len(draft.edges) != m:
        if 2 * len(draft.edges) != m:
            raise source.error(
                header_line,
                f"{m:,} edges are promised, but the file has {len(draft.edges):,}. Check that it is"
                " whole, or correct the count.",
            )
        draft.notes.append("The p line counts twice the edges listed, as if in both directions.")
    return draft.graph(directed="a" in kinds)


FORMAT = Format(
    title="DIMACS",
    problems=("maxcut", "partition"),
    extensions=(".col", ".clq", ".gr", ".dimacs"),
    sniff=lambda source: CERTAIN if _PROBLEM.search(source.text[:50_000]) else NO,
    read=_read,
)
