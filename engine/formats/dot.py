"""Graphviz DOT. Edges weigh their `weight` or `cost` attribute, and vertices their `weight`.

The parser is our own for speed: task graphs run to 100,000 statements and more.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from engine.core.arrays import Number
from engine.core.errors import InputError, shorten
from engine.core.graph import EDGE_WEIGHT_KEYS, GraphData
from engine.formats.detect import CERTAIN, NO, Format
from engine.formats.graph_draft import GraphDraft, check_graph_size
from engine.formats.source import Source

_DEEPEST = 100
_BLANK = r"(?:\s+|//[^\n]*|\#[^\n]*|/\*.*?\*/)*+"
_QUOTED = r'"(?:[^"\\]+|\\.)*+"'
_HTML = r"<(?:[^<>]+|<[^<>]*+>)*+>"
_NUMERAL = r"-?[0-9.]+[eE][+-][0-9]+|-[0-9.][\w.]*"
_TOKEN = re.compile(
    rf"{_BLANK}({_NUMERAL}|[\w.\x80-\U0010ffff]+|->|--|{_QUOTED}|{_HTML}|/\*.*|.|$)", re.S
)
_OPENING = re.compile(
    rf"{_BLANK}(?:strict\b{_BLANK})?(?:di)?graph\b{_BLANK}(?:{_QUOTED}|[^\s{{\[,]*){_BLANK}\{{",
    re.S | re.I,
)
_NOT_NAMES = {*'{}[];,=:+-<>"', "->", "--", ""}

_Weights = dict[str, Number]  # by attribute


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source, self.draft = source, GraphDraft(source)
        self.tokens: Iterator[re.Match[str]] = _TOKEN.finditer(source.text)
        self.token, self.place = "", 0
        self.subgraphs: dict[str, list[int]] = {}
        self.edge_of: dict[tuple[int, int], int] = {}  # in a strict graph
        self.labelled = False
        self.advance()
        self.strict = self.takes("strict")
        self.directed = self.takes("digraph")
        if not (self.directed or self.takes("graph")):
            raise self.unexpected("graph or digraph")

    def advance(self) -> str:
        taken, match = self.token, next(self.tokens, None)
        self.token, self.place = (match[1], match.start(1)) if match else ("", self.place)
        return taken

    def takes(self, word: str) -> bool:
        found = self.token.lower() == word
        if found:
            self.advance()
        return found

    def expect(self, mark: str) -> None:
        if not self.takes(mark):
            raise self.unexpected(mark)

    @property
    def line(self) -> int:
        return self.source.line_at(self.place)

    def unexpected(self, wanted: str) -> InputError:
        found = repr(shorten(self.token)) if self.token else "the end of the file"
        return self.source.error(
            self.line, f"expected {wanted} but found {found}. Check the brackets and quotes."
        )

    def name(self) -> str:
        first = self.token[:1]
        if self.token in _NOT_NAMES or not (first.isalnum() or first in '_.-"<' or first > "\x7f"):
            raise self.unexpected("a name")
        text = self.advance()
        if first == '"':
            parts = [text]
            while self.takes("+"):
                if len(self.token) < 2 or self.token[0] != '"':
                    raise self.unexpected("quoted text")
                parts.append(self.advance())
            return "".join(p[1:-1] for p in parts).replace("\\\n", "").replace('\\"', '"')
        return text[1:-1] if first == "<" else text

    def graph(self) -> GraphData:
        if self.token != "{":
            self.name()
        self.body({}, {}, 0)
        self.takes(";")
        if self.token:
            raise self.source.error(self.line, "more follows the graph. Keep one graph a file.")
        if self.labelled and all(edge[2] == 1 for edge in self.draft.edges):
            self.draft.notes.append("Edges weigh 1: their labels were not taken for weights.")
        return self.draft.graph(self.directed)

    def body(self, node: _Weights, edge: _Weights, depth: int) -> list[int]:
        """The statements between braces, under the given defaults. Returns their vertices."""
        if depth > _DEEPEST:
            raise self.source.error(
                self.line, f"subgraphs nest over {_DEEPEST} deep. Flatten them."
            )
        self.expect("{")
        members: list[int] = []
        while self.token != "}":
            if self.token in (";", ","):
                self.advance()
            elif self.token.lower() not in ("node", "edge", "graph"):
                members += self.statement(node, edge, depth)
            elif self.takes("node"):
                node = node | self.attributes()
            elif self.takes("edge"):
                edge = edge | self.attributes()
            else:
                self.advance()
                self.attributes()
        self.advance()
        return list(dict.fromkeys(members))

    def statement(self, node: _Weights, edge: _Weights, depth: int) -> list[int]:
        ends = [self.operand(node, edge, depth)]
        while self.token in ("->", "--"):
            if (self.token == "->") != self.directed:
                raise self.source.error(self.line, "a digraph's edges are ->, and a graph's --.")
            self.advance()
            ends.append(self.operand(node, edge, depth))
        own = self.attributes()
        if len(ends) == 1 and "weight" in own:
            self.draft.vertex_weights.update(dict.fromkeys(ends[0], own["weight"]))
        for tails, heads in pairwise(ends):
            self.connect(tails, heads, own, edge)
        return [vertex for end in ends for vertex in end]

    def operand(self, node: _Weights, edge: _Weights, depth: int) -> list[int]:
        if self.takes("subgraph") and self.token != "{":
            members = self.subgraphs.setdefault(self.name(), [])
            if self.token == "{":
                members[:] = dict.fromkeys(members + self.body(node, edge, depth + 1))
            return members
        if self.token == "{":
            return self.body(node, edge, depth + 1)
        vertices: list[int] = []
        while True:
            label = self.name()
            if self.token == "=":  # an attribute of the graph
                self.advance()
                self.name()
                return vertices
            if "weight" in node and label not in self.draft.index:
                self.draft.vertex_weights[len(self.draft.index)] = node["weight"]
            vertices.append(self.draft.vertex(label))
            while self.token == ":":  # a port
                self.advance()
                self.name()
            if self.token != ",":
                return vertices
            self.advance()

    def connect(self, tails: list[int], heads: list[int], own: _Weights, default: _Weights) -> None:
        edges, given = self.draft.edges, own or default
        if len(tails) * len(heads) > 1:  # {a b} -> {c d} multiplies
            check_graph_size(self.source, None, 0, len(edges) + len(tails) * len(heads))
        weight = next(given[key] for key in EDGE_WEIGHT_KEYS if key in given) if given else 1
        for tail, head in product(tails, heads):
            if self.strict:
                ends = (tail, head) if self.directed or tail < head else (head, tail)
                if (earlier := self.edge_of.setdefault(ends, len(edges))) < len(edges):
                    edges[earlier] = (tail, head, weight) if own else edges[earlier]
                    continue
            edges.append((tail, head, weight))

    def attributes(self) -> _Weights:
        weights: _Weights = {}
        while self.token == "[":
            self.advance()
            while not self.takes("]"):
                key = self.name().lower()
                value = self.name() if self.takes("=") else "true"
                if key in EDGE_WEIGHT_KEYS and value:
                    weights[key] = self.weight(key, value)
                self.labelled |= key == "label" and value[:1].isdigit()
                if self.token in (",", ";"):
                    self.advance()
        return weights

    def weight(self, key: str, value: str) -> Number:
        try:
            return self.draft.number(value, f"the {key}")
        except InputError:  # only now is the line worth counting
            return self.draft.number(value, f"the {key}", self.line)


def _sniff(source: Source) -> int:
    return CERTAIN if _OPENING.match(source.text[:20_000]) else NO


def _read(source: Source) -> GraphData:
    check_graph_size(source, None, 0, max(source.text.count("->"), source.text.count("--")))
    return _Parser(source).graph()


FORMAT = Format(
    title="Graphviz DOT",
    problems=("maxcut", "partition"),
    extensions=(".dot", ".gv"),
    sniff=_sniff,
    read=_read,
)
