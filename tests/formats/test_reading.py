"""What holds for every format: encodings, compression, limits, questions, damage and export."""

import csv
import gzip
import io
import json
import tracemalloc
import zipfile

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.core import registry
from engine.core.known import best_known
from engine.formats import decoding
from engine.formats.detect import _detect, formats
from engine.formats.export import export, export_name
from engine.formats.named_solutions import write_named_solution
from engine.formats.samples import samples
from engine.formats.sheets import sheets_of, to_csv
from engine.formats.solutions import read_solution
from engine.formats.source import AmbiguousInput, Source
from engine.formats.templates import TEMPLATES
from tests.formats.saved import read, xlsx
from tests.formats.test_graph_formats import WRITERS
from tests.test_contract import cases_of

_PATH = nx.DiGraph([(1, 2, {"weight": 3}), (2, 3, {"weight": 0.5}), (1, 3, {"weight": 2})])
EXAMPLES = {
    **{name: WRITERS[name](_PATH) for name in ("gml", "graphml", "links", "dimacs", "dot")},
    **{f"{problem} template": to_csv(sheets) for problem, sheets in TEMPLATES.items()},
    "mtx": WRITERS["mtx"](_PATH).decode(),
    "qaplib": "2\n0 1\n1 0\n0 2\n2 0\n",
    "flows and points": "from,to,flow\na,b,2\nb,c,1\n\nname,x,y\np,0,0\nq,1,2\nr,4,4\n",
    "adjacency": ",a,b,c\na,0,1,0\nb,1,0,2\nc,0,2,0\n",
    "gset": "4 3\n1 2 1\n2 3 -1\n3 4 2\n",
    "wcnf": "p wcnf 3 2\n2 1 -2 0\n1 3 0\n",
    "sdplib": "3\n1\n3\n{+1.0,+1.0,+1.0}\n0 1 1 1 0.25\n0 1 1 2 -0.25\n0 1 2 2 0.25\n"
    "1 1 1 1 1\n2 1 2 2 1\n3 1 3 3 1\n",
    "tsplib": "TYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
    "1 0 0\n2 3 4\n3 6 0\nEOF\n",
    "explicit": "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
    "EDGE_WEIGHT_SECTION\n1 2\n3\n",
    "in2": "3\n4\n5\n6\n1,2\n2,3\n-1,-1\n",
    "alb": "<number of tasks>\n2\n<cycle time>\n9\n<task times>\n1 4\n2 5\n"
    "<precedence relations>\n1,2\n<end>\n",
    "stg": "2\n0 0 0\n1 4 1 0\n2 5 1 1\n3 0 1 2\n",
    "dax": '<adag><job id="a" runtime="1.5"/><job id="b" runtime="2"/>\n'
    '<child ref="b"><parent ref="a"/></child></adag>',
    "wfcommons": '{"workflow": {"tasks": [{"name": "a", "runtime": 1, "children": ["b"]},\n'
    '{"name": "b", "runtime": 2}]}}',
    "ours": '{"format": "optiscope-instance", "version": 1, "problem": "qap",\n'
    '"a": [[0, 1], [2, 0]], "b": [[0, 3], [4, 0]], "facilities": ["p", "q"]}',
}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "empty lines": lambda text: (text.replace("\n", "\n\n") + "\n \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def test_the_examples_cover_every_format():
    assert {_detect(Source("x", text), None) for text in EXAMPLES.values()} == set(formats())


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_way_of_saving_makes_no_difference(example):
    clean = read(EXAMPLES[example], "mine")
    for name, save in SAVINGS.items():
        assert read(save(EXAMPLES[example]), "mine.txt").fingerprint == clean.fingerprint, name


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ("Zürich", "Gießen")),
        ("cp1252", ("Hélène", "élève")),
        ("cp1252", ("Bob’s", "Ä")),
        ("cp932", ("A棟", "駅")),
        ("cp932", ("東京", "大阪")),
        ("utf-16-le", ("Łódź", "b")),
    ],
)
def test_names_survive_their_encoding(encoding, names):
    graph = read(f"from,to\n{names[0]},{names[1]}\n".encode(encoding))
    assert graph.labels == names
    assert any("was read as" in note for note in graph.notes) == (encoding != "utf-16-le")


def test_shift_jis_bytes_that_look_like_backslashes_do_not_break_json():
    text = '{"nodes": ["息鎮表ィオズェ", "b"], "links": []}'
    assert read(text.encode("cp932")).labels[0] == "息鎮表ィオズェ"


def test_a_stated_encoding_wins_and_the_name_inside_a_gz_gives_the_hint():
    assert read("from,to\nМир,b\n".encode("cp1251"), encoding="cp1251").labels[0] == "Мир"
    assert read(gzip.compress(b"2 2\n1 1 -3\n1 2 1\n"), "q.sparse.gz").form == "qubo"


@pytest.mark.parametrize(
    ("content", "question", "outcomes"),
    [
        ('from,to,weight\na,b,"1,250"\n', "comma", {"decimal": 1.25, "thousands": 1250}),
        ("3 4\n1 1 -1\n2 2 -1\n3 3 -1\n1 2 5\n", "form", {"qubo": 7, "graph": 2}),
        ("a,b,x\na,c,1\nb,c,2\n", "first_row", {"header": 3}),
        (xlsx(Old=[["a", "b", 1]], New=[["a", "b", 2]]), "sheet", {"Old": 1, "New": 2}),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isidentifier() else "",
)
def test_an_ambiguous_file_names_the_option_that_settles_it(
    content, question, outcomes, cli, tmp_path
):
    (path := tmp_path / "mine").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    code, _, message = cli("info", path)
    assert code == 2
    for answer, total_weight in outcomes.items():
        assert f"--read {question}={answer}" in message
        assert cli("info", path, "--read", f"{question}={answer}")[0] == 0
        assert engine.read(path, **{question: answer}).weights.sum() == total_weight
    assert "Choose from" in cli("info", path, "--read", f"{question}=other")[2]


def _edited_workbook(old, new):
    output, book = io.BytesIO(), zipfile.ZipFile(io.BytesIO(xlsx(S=[["a", "b", 1]])))
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as edited:
        for name in book.namelist():
            edited.writestr(name, book.read(name).replace(old, new))
    return output.getvalue()


ENTITIES = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
OVERSIZED = {
    "qaplib": "900000\n1 2\n",
    "short qaplib": "1000\n1 2\n",
    "qap table": ("1," * 1001 + "\n") * 3,
    "gset": "900000000 900000000\n1 2 1\n",
    "dimacs": "p edge 900000000 1\ne 1 2\n",
    "mtx": "%%MatrixMarket matrix coordinate real general\n9 9 900000000\n1 2 1\n",
    "short mtx": "%%MatrixMarket matrix array real general\n2000 2000\n1\n",
    "tsplib": "DIMENSION: 900000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n",
    "short tsplib": "DIMENSION: 10000\nEDGE_WEIGHT_SECTION\n1 0 0\n",
    "wcnf": "p wcnf 900000000 1\n1 1 0\n",
    "sdplib": "900000000\n1\n900000000\n{+1.0}\n0 1 1 2 -0.25\n",
    "in2": "900000000\n4\n5\n1,2\n-1,-1\n",
    "stg": "900000000\n0 0 0\n1 4 1 0\n",
    "json": '{"nodes": ' + "[" * 100_000,
    "gml": "graph [ directed 1 " + "a [ " * 20_000,
    "dot": "digraph " + "{" * 100_000,
    "xml": "<graphml>" + "<graph>" * 100_000,
    "entities": f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{ENTITIES}]><graphml>&e9;</graphml>',
    "xlsx columns": xlsx(S=[[1] * 1100]),
    "xlsx row": _edited_workbook(b'<row r="1"', b'<row r="900000000"'),
}


@pytest.mark.parametrize("case", OVERSIZED)
def test_a_claim_past_the_limits_is_refused_before_memory_is_taken(case):
    problem = "qap" if case == "qap table" else None
    with pytest.raises(engine.InputError):  # once untraced, for the imports
        read(OVERSIZED[case], "mine", problem)
    tracemalloc.start()
    try:
        with pytest.raises(engine.InputError, match=r"^mine"):
            read(OVERSIZED[case], "mine", problem)
        assert tracemalloc.get_traced_memory()[1] < 20 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(b"1 2\n" * 10**5),
        _edited_workbook(b"<sheetData>", b" " * 10**5 + b"<sheetData>"),
    ],
    ids=["gzip", "xlsx"],
)
def test_the_size_limit_counts_after_decompression(content, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_BYTES", 50_000)
    assert len(content) < 50_000
    with pytest.raises(engine.InputError, match="after decompression"):
        read(content)


NOISE = [b"", b"\n", b" ", b",", b";", b'"', b"-", b"0", b"9" * 30, b"nan", b"1e999", b"[", b"]"]
NOISE += [b"{", b"}", b"<", b"#", b"\xff", b"\x00", b"null", b"x,y\n", "²".encode(), b"\\ud800"]
BINARY = {"xlsx": xlsx(A=[[0, 1], [1, 0]], B=[[0, 2], [2, 0]]), "gz": gzip.compress(b"a,b\nb,c\n")}


@pytest.mark.parametrize("example", [*EXAMPLES, *BINARY])
@settings(max_examples=120)
@given(
    edits=st.lists(
        st.tuples(
            st.integers(0, 9999), st.sampled_from([0, 1, 2, 7, 9999]), st.sampled_from(NOISE)
        ),
        min_size=1,
        max_size=3,
    ),
    named=st.booleans(),
)
def test_a_damaged_file_loads_or_raises_our_error_and_nothing_else(example, edits, named):
    data = BINARY.get(example) or EXAMPLES[example].encode()
    problem = read(data, "mine").problem if named else None
    for start, length, noise in edits:
        start %= len(data) + 1
        data = data[:start] + noise + data[start + length :]
    try:
        instance = read(data, "mine", problem)
    except engine.InputError as error:
        assert str(error).startswith("mine")
    else:
        assert len(instance.fingerprint) == 20
        json.dumps(instance.fields(), ensure_ascii=False, allow_nan=False).encode()


def _instances():
    yield from (sample.load() for sample in samples().values())
    yield from (read(text, "mine") for text in EXAMPLES.values())
    for problem in registry.problem_names():
        for instance, params in cases_of(problem).CASES.values():
            yield registry.problem(problem).methods[0].prepare(instance, params)[0]
        yield from (generator.generate(3) for generator in registry.problem(problem).generators)


def test_an_export_and_the_editors_tables_read_back_to_the_same_fingerprint():
    for instance in _instances():
        again = read(export(instance), export_name(instance))
        assert again.fingerprint == instance.fingerprint, (instance.name, export(instance)[:200])
        if getattr(instance, "form", "cut") in ("cut", "dicut") and instance.n > 1:
            tables = to_csv(sheets_of(instance))
            assert read(tables, problem=instance.problem).fingerprint == instance.fingerprint, (
                tables
            )


@pytest.mark.parametrize("name", ["=1+1", "<b>x</b>", "[a](b)", "$x$", "@me", "# 1", 'a,"b"', "-3"])
@pytest.mark.parametrize("problem", TEMPLATES)
def test_a_name_stays_text_through_spreadsheets(problem, name):
    first, *others = TEMPLATES[problem]
    old = first.rows[1][0]
    renamed = first.with_rows(
        [[name if cell == old else cell for cell in row] for row in first.rows]
    )
    instance = read(to_csv([renamed, *others]))
    assert name in (
        getattr(instance, "labels", None) or instance.fields().get("cities") or instance.facilities
    )
    files = [to_csv(sheets_of(instance))]
    if problem in ("qap", "tsp"):
        solution = np.roll(np.arange(instance.n), 1)
        files.append(write_named_solution(instance, solution))
        np.testing.assert_equal(read_solution(Source("s.csv", files[1]), instance), (solution, []))
    for text in files:
        cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
        assert name in cells or f"'{name}" in cells
        assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_export_writes_a_file_and_never_replaces_one(cli, tmp_path):
    code, out, _ = cli("export", "hospital", "--out", tmp_path)
    assert (code, engine.read(out.strip()).fingerprint) == (0, engine.read("hospital").fingerprint)
    assert "exists already" in cli("export", "hospital", "--out", tmp_path)[2]


def test_every_public_file_loads_under_any_name_and_exports(data):
    problems = {"qaplib": "qap", "tsplib": "tsp", "maxcut": "maxcut", "dag": "partition"}
    paths = [path for path in sorted(data.glob("*/*")) if path.suffix not in (".sln", ".tour")]
    assert len(paths) > 120
    for path in paths:
        instance = engine.read(path)
        assert instance.problem == problems[path.parent.name], path
        if path.stat().st_size > 150_000:
            continue
        try:
            renamed = read(path.read_bytes(), "mine")
        except AmbiguousInput:
            renamed = read(path.read_bytes(), "mine", form="qubo")
        assert renamed.fingerprint == instance.fingerprint, path
        exported = read(export(instance), export_name(instance))
        assert (exported.fingerprint, best_known(exported)) == (
            instance.fingerprint,
            best_known(instance),
        ), path
