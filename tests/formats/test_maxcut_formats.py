import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.core.known import best_known
from engine.formats.detect import read_instance
from engine.formats.source import Source
from tests.maxcut.graphs import brute_force

SDPA = '"A path\n2 = m\n1\n2\n{+1.0,+1.0}\n0 1 1 1 0.75\n0 1 1 2 -0.75\n0 1 2 2 0.75\n'
SDPA += "1 1 1 1 1\n2 1 2 2 1\n"
FILES = {
    "signed.txt": ("4 3\n1 2 2\n1 3 -1\n2 3 -3\n", 4, 1),
    "from-zero.txt": ("3 2\n0 1 1.5\n1 2 2\n", 3, 3.5),
    "stray.txt": ("3 4 1\n1 2 1\n2 3 1\n3 1 1\n2 1 1\n", 3, 3),
    "unweighted.txt": ("4 2\n1 2\n2 3\n", 4, 2),
    "no-edges.txt": ("3 0\n", 3, 0),
    "triangle.sparse": ("2 3\n1 1 -3\n1 2 -2\n2 2 1\n", 2, -6),
    "whole.sparse": ("2 4\n1 1 -3\n1 2 -2\n2 1 -2\n2 2 1\n", 2, -6),
    "path.dat-s": (SDPA, 2, 3),
    "clauses.wcnf": ("c hello\np wcnf 3 3\n4 1 0\n2 -1  -2 0 3 -1\n2 0\n", 3, 7),
    "new.wcnf": ("4 1 0\n2 -1 -2 0\n3 -1 2 0\n", 2, 7),
    "plain.cnf": ("p cnf 2 3\n1 2 0\n-1 0\n-2 -2 0\n%\n0\n", 2, 2),
    "table.csv": ('source,target,cost\na,"b",1.5\nb,c,2\n', 3, 3.5),
}


def read(text, name):
    return read_instance(Source.from_bytes(text.encode(), name), "maxcut")


@pytest.mark.parametrize("name", FILES)
def test_a_small_file_has_its_size_and_optimum(name):
    text, n, optimum = FILES[name]
    instance = read(text, name)
    assert (instance.n, brute_force(instance)) == (n, optimum)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", "3 3\n1 2 1\n2 3 1\n", "line 3: the first line promises 3 edges"),
        ("a.txt", "3 2\n1 2 1\n2 4 1\n", "line 3: there is no vertex 4"),
        ("a.txt", "3 3\n1 2 1\n1 3 1\n2 3\n", "line 4: this row has 2 entries"),
        ("a.txt", "3 2\n1 2 1\n2 3 inf\n", "line 3: column 3"),
        ("a.txt", "9000000000 1\n1 2 1\n", "beyond the limit"),
        ("a.dat-s", SDPA.removesuffix("2 1 2 2 1\n"), "constraints are missing"),
        ("a.dat-s", SDPA + "1 1 1 2 1\n", "line 11: this row is no part"),
        ("a.dat-s", "2\n2\n2 2\n1 1\n0 1 1 1 1\n", "not a Max-Cut relaxation"),
        ("a.wcnf", "p wcnf 3 1\n1 1 2 3 0\n", "line 2: this clause has 3 literals"),
        ("a.wcnf", "p wcnf 2 1 9\n9 1 2 0\n", "line 2: this clause is hard"),
        ("a.wcnf", "p wcnf 2 1\n1 1 3 0\n", "line 2: a literal"),
        ("a.wcnf", "p wcnf 2 2\n1 1 2 0\n", "promises 2 clauses"),
        ("a.wcnf", "c only a comment\n", "there are no clauses"),
        ("a.wcnf", "p wcnf 9000000000 1\n1 1 2 0\n", "beyond the limit"),
    ],
)
def test_a_fault_is_named(name, text, message):
    with pytest.raises(engine.InputError, match=message):
        read(text, name)


@settings(max_examples=600)
@given(
    st.sampled_from(list(FILES)),
    st.integers(0, 90),
    st.integers(0, 5),
    st.sampled_from(["", " ", "\n", "-", "0", ".", ",", '"', "#", "e999", "9" * 25, "²", "x"]),
)
def test_a_mutated_file_loads_or_is_refused(name, place, removed, inserted):
    text = FILES[name][0]
    place %= len(text)
    try:
        instance = read(text[:place] + inserted + text[place + removed :], name)
    except engine.InputError as error:
        assert name in str(error)
    else:
        assert instance.objective([0] * instance.n) is not None


def test_the_public_sets_are_recognised_by_content_and_by_fingerprint(data):
    rows = csv.DictReader((data / "known.csv").read_text("utf-8").splitlines())
    rows = [row for row in rows if row["file"].startswith("maxcut/")]
    assert len(rows) > 30
    for row in rows:
        name = "renamed.sparse" if row["problem"] == "qubo" else "renamed"
        instance = read_instance(Source.from_bytes((data / row["file"]).read_bytes(), name))
        assert instance.n == int(row["size"])
        assert row["kind"] == "sdp_bound" or best_known(instance).value == int(row["value"])
