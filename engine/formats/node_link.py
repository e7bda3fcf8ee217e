"""Node-link JSON, as NetworkX and D3 write it: {"nodes": [...], "links" or "edges": [...]}."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from engine.core.documents import parse_json
from engine.core.errors import shorten
from engine.core.graph import EDGE_WEIGHT_KEYS, GraphData
from engine.formats.detect import LIKELY, NO, POSSIBLE, Format
from engine.formats.graph_draft import GraphDraft, check_graph_size
from engine.formats.source import Source

Entry = tuple[int | None, Mapping[str, Any]]  # its line where known, and its attributes


def _sniff(source: Source) -> int:
    if not source.is_json_object:
        return NO
    return LIKELY if '"nodes"' in source.text else POSSIBLE


def graph_of_entries(
    source: Source, nodes: Sequence[Entry], edges: Sequence[Entry], directed: bool | None
) -> GraphData:
    """Vertices go by their labels if those tell them apart, and otherwise by their ids."""
    draft = GraphDraft(source)
    ids = [str(node.get("id", node.get("name", place))) for place, (_, node) in enumerate(nodes)]
    names = [str(node.get("label", node.get("name", ""))) for _, node in nodes]
    for key, (line, node) in zip(ids, nodes, strict=True):
        weight = node.get("weight")
        what = f"the weight of {shorten(key)}"
        draft.declare(key, None if weight is None else draft.number(weight, what, line), line)
    # D3 refers to nodes that have no id by their place in the list.
    by_place = ids if not any("id" in node for _, node in nodes) else []
    unweighted = 0
    for number, (line, edge) in enumerate(edges, 1):
        ends = edge.get("source", edge.get("from")), edge.get("target", edge.get("to"))
        if None in ends:
            raise source.error(line, f"edge {number} lacks a source or a target. Add it.")
        tail, head = (
            by_place[end] if type(end) is int and 0 <= end < len(by_place) else str(end)
            for end in ends
        )
        weight = next((edge[key] for key in (*EDGE_WEIGHT_KEYS, "value") if key in edge), None)
        unweighted += weight is None
        what = f"the weight of edge {number}"
        draft.join(tail, head, 1 if weight is None else draft.number(weight, what, line), line)
    if unweighted:
        draft.notes.append(f"Edges with no weight, cost or value ({unweighted:,}) weigh 1.")
    graph = replace(draft.graph(directed=False), directed=directed)
    if all(names) and len(set(names)) == len(names):
        return replace(graph, labels=tuple(names))
    return graph


def _entries(source: Source, document: Mapping[str, Any], *keys: str) -> list[Entry]:
    listed = next((document[key] for key in keys if key in document), None)
    if not isinstance(listed, list):
        raise source.error(None, f'the JSON has no list "{keys[0]}", as a node-link graph needs.')
    plain = {"nodes": lambda item: {"id": item}, "links": _edge_of_list}[keys[0]]
    return [(None, item if isinstance(item, dict) else plain(item)) for item in listed]


def _edge_of_list(item: object) -> dict[str, Any]:
    cells = item if isinstance(item, list) and len(item) <= 3 else []
    return dict(zip(("source", "target", "weight"), cells, strict=False))


def _read(source: Source) -> GraphData:
    check_graph_size(source, None, 0, max(source.text.count('"source"'), source.text.count("]")))
    document = parse_json(source.text, source.filename)
    nodes, edges = _entries(source, document, "nodes"), _entries(source, document, "links", "edges")
    directed = document.get("directed")
    return graph_of_entries(source, nodes, edges, directed if isinstance(directed, bool) else None)


FORMAT = Format(
    title="node-link JSON",
    problems=("maxcut", "partition"),
    extensions=(),
    sniff=_sniff,
    read=_read,
)
