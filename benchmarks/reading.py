"""Reading files

The files are generated, and read from memory.
"""

import gzip
import io
import json
import time
from collections.abc import Callable, Iterator

import numpy as np
from openpyxl import Workbook

from benchmarks.harness import run, table, verdict
from engine.core.errors import InputError
from engine.formats.detect import read_instance
from engine.formats.source import Source


def edges(m: int) -> Iterator[tuple[int, int, int]]:
    """A graph with m edges and m / 5 + 5 vertices."""
    return ((k // 5 + 1, k // 5 + 2 + k % 5, k % 97 + 1) for k in range(m))


def vertices(m: int) -> range:
    return range(1, m // 5 + 6)


def lines(pattern: str, m: int) -> str:
    return "".join(pattern.format(*edge) for edge in edges(m))


def matrix(entries: int, separator: str) -> str:
    n = int(entries**0.5)
    values = np.random.default_rng(0).integers(0, 100, (n, n)).tolist()
    return "".join(separator.join(map(str, row)) + "\n" for row in values)


def workbook(entries: int) -> bytes:
    book, output = Workbook(write_only=True), io.BytesIO()
    for title in "AB":
        sheet = book.create_sheet(title)
        for row in matrix(entries, " ").splitlines():
            sheet.append([int(cell) for cell in row.split()])
    book.save(output)
    return output.getvalue()


def node_link(m: int) -> str:
    links = [{"source": u, "target": v, "weight": w} for u, v, w in edges(m)]
    return json.dumps({"nodes": [{"id": v} for v in vertices(m)], "links": links})


def graphml(m: int) -> str:
    nodes = "".join(f'<node id="{v}"/>\n' for v in vertices(m))
    body = lines('<edge source="{}" target="{}"><data key="weight">{}</data></edge>\n', m)
    return f"<graphml><graph>{nodes}{body}</graph></graphml>"


def gml(m: int) -> str:
    nodes = "".join(f"node [ id {v} ]\n" for v in vertices(m))
    return "graph [\n" + nodes + lines("edge [ source {} target {} weight {} ]\n", m) + "]"


def tsplib(n: int) -> str:
    points = "".join(f"{k + 1} {k * 37 % 1009} {k * 91 % 997}\n" for k in range(n))
    return f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{points}"


MTX = "%%MatrixMarket matrix coordinate integer general\n{0} {0} {1}\n"
# name -> the larger size, its unit, and the file of a size
FILES: dict[str, tuple[int, str, Callable[[int], str | bytes]]] = {
    "QAPLIB": (10**6, "entries", lambda k: f"{int(k**0.5)}\n" + 2 * matrix(k, " ")),
    "two matrices, CSV": (10**6, "entries", lambda k: 2 * matrix(k, ",")),
    "two matrices, xlsx": (10**5, "entries", workbook),
    "TSPLIB": (10**4, "cities", tsplib),
    "edge list, CSV": (10**6, "edges", lambda m: "from,to,weight\n" + lines("{},{},{}\n", m)),
    "Gset": (10**6, "edges", lambda m: f"{len(vertices(m))} {m}\n" + lines("{} {} {}\n", m)),
    "DIMACS": (
        10**6,
        "edges",
        lambda m: f"p edge {len(vertices(m))} {m}\n" + lines("e {} {} {}\n", m),
    ),
    "Matrix Market": (
        10**6,
        "edges",
        lambda m: MTX.format(len(vertices(m)), m) + lines("{} {} {}\n", m),
    ),
    "node-link JSON": (10**6, "edges", node_link),
    "DOT": (10**6, "edges", lambda m: "graph {\n" + lines("{} -- {} [weight={}]\n", m) + "}"),
    "GML": (10**6, "edges", gml),
    "GraphML": (10**6, "edges", graphml),
}


def as_bytes(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def seconds_to_read(data: bytes) -> float:
    started = time.perf_counter()
    read_instance(Source.from_bytes(data, "file"))
    return time.perf_counter() - started


def growth() -> None:
    """Reading a file, and one ten times as large"""
    rows = []
    for name, (size, unit, make) in FILES.items():
        small, large = as_bytes(make(size // 10)), as_bytes(make(size))
        short, long = min(seconds_to_read(small) for _ in range(2)), seconds_to_read(large)
        measured = f"{len(large) / 1e6:.1f}", f"{short:.2f}", f"{long:.2f}", f"{long / short:.1f}"
        rows.append([name, f"{size:,} {unit}", *measured, verdict(long / short <= 15)])
    table(["format", "larger file", "MB", "a tenth, s", "whole, s", "ratio", "ratio ≤ 15"], rows)


def refusal() -> None:
    """Refusing a file past a limit"""
    many = 4 * 10**6
    files: dict[str, Callable[[], str | bytes]] = {
        "1 GB of zeros, gzipped": lambda: gzip.compress(b"0" * 2**24) * 64,
        "QAPLIB, n = 3,000": lambda: "3000\n" + 2 * matrix(9 * 10**6, " "),
        "two matrices, CSV, n = 3,000": lambda: 2 * matrix(9 * 10**6, ","),
        "TSPLIB, a million cities": lambda: tsplib(10**6),
        "a million points, CSV": lambda: "x,y\n" + "1.5,2.5\n" * 10**6,
        "edge list, 4 million edges": lambda: "from,to\n" + "1,2\n" * many,
        "DOT, 4 million edges": lambda: "graph {" + "1--2\n" * many + "}",
        "GML, 4 million edges": lambda: (
            "graph [ node [ id 1 ]" + "edge[source 1 target 1]\n" * many
        ),
        "GraphML, 3.1 million edges": lambda: (
            "<graphml>" + '<edge source="1" target="2"/>' * 3_100_000
        ),
        "JSON, 4 million edges": lambda: (
            '{"nodes": [1, 2], "links": [' + "[1,2]," * many + "[1,2]]}"
        ),
        "JSON nested 10 million deep": lambda: '{"nodes": ' + "[" * 10**7,
        "XML nested 10 million deep": lambda: "<graphml>" + "<graph>" * 10**7,
    }
    rows = []
    for name, make in files.items():
        data, started = as_bytes(make()), time.perf_counter()
        try:
            seconds_to_read(data)
            outcome = "**was read**"
        except InputError:
            outcome = verdict(time.perf_counter() - started <= 2)
        rows.append(
            [name, f"{len(data) / 1e6:.0f}", f"{time.perf_counter() - started:.2f}", outcome]
        )
    table(["file", "MB", "seconds", "within 2 s"], rows)


if __name__ == "__main__":
    run(growth, refusal)
