import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from engine import InputError
from engine.formats import edge_table, vertex_table
from engine.formats.detect import read_instance
from engine.formats.solutions import read_solution
from engine.formats.source import Source
from engine.formats.table import read_table, write_table
from engine.maxcut.instance import MaxCutInstance

NAMES = st.text("ab1 #%/'\"=+-@,;|.é<", min_size=1, max_size=6).filter(str.strip)


def source(text, name="graph.csv"):
    return Source.from_bytes(text.encode(), name)


def edges(text):
    graph = edge_table.FORMAT.read(source(text))
    rows = zip(graph.tails, graph.heads, graph.weights.tolist(), strict=True)
    return [(graph.labels[tail], graph.labels[head], weight) for tail, head, weight in rows]


@pytest.mark.parametrize(
    "text",
    [
        "source,target,cost\na,b,1.5\nb,c,2\n",
        "\ufeffFrom;To;Weight\r\na;b;1,5\r\nb;c;2\r\n;;\r\n",
        "sep=;\nsrc;dst;w\na;b;1,5\nb;c;2",
        "a b 1.5\n  b \t c   2  # the last\n",
        "a b 1,5\nb c 2,0\n",
        "a\tb\t1.5\n\nb\tc\t2\t\n",
        '"a","b","1,5"\n"b", "c", "2"\n',
        "My network\nexported today\n\nEdge cost (kB),Target,Source\n1.5,b,a\n2,c,b\n",
        "# made by hand, with care\n% twice\na,b,1.5\n# b,d,9\nb,c,2\n",
        "# from to weight\na b 1.5\nb c 2\n",
        "```csv\na,b,１．５\nb,c,2\n```\n",
        "left,right,strength\na,b,1.5\nb,c,2\n",
        ",source,target,weight,colour\n0,a,b,1.5,red\n1,b,c,2,blue\n",
    ],
)
def test_every_way_of_saving_gives_the_same_edges(text):
    assert edges(text) == [("a", "b", 1.5), ("b", "c", 2)]
    assert read_instance(source(text)).edges == 2


def test_spaces_beside_tabs_separate_numbers_but_not_names():
    assert edges("1 2\t5\n2 3\t6\n") == [("1", "2", 5), ("2", "3", 6)]
    assert edges("New York\tRome\t5\n") == [("New York", "Rome", 5)]


def test_names_that_look_alike_are_joined_if_equal_and_else_noted():
    assert edges("a;Zoe\u0308;1 200,5\n")[0] == ("a", "Zoë", 1200.5)
    assert "'Bob' and 'bob'" in read_instance(source("from,to\na,Bob\nbob,c\n")).notes[0]


def test_a_hash_in_a_name_is_no_comment():
    assert edges("source,target\nC#,F#\n#go,C#\n") == [("C#", "F#", 1), ("#go", "C#", 1)]


def test_a_first_edge_is_not_mistaken_for_a_header():
    assert len(edges("u,v\nv,w\n")) == len(edges("start,a\na,end\n")) == 2


def test_a_row_without_a_target_gives_a_vertex_its_weight():
    graph = edge_table.FORMAT.read(source("source,target,cost,weight\na,b,4,\nb,,,2.5\nc,,,\n"))
    assert graph.labels == ("a", "b", "c")
    assert (graph.weights.tolist(), graph.vertex_weights.tolist()) == ([4], [1, 2.5, 1])
    assert graph.notes == ()


@pytest.mark.parametrize(
    ("rows", "column", "line"), [("a,b,4,\nb,c,1,7\n", 4, 3), ("a,,3,2\na,b,4,\n", 3, 2)]
)
def test_a_value_in_the_wrong_kind_of_row_is_ignored_with_a_note(rows, column, line):
    [note] = edge_table.FORMAT.read(source(f"source,target,cost,weight\n{rows}")).notes
    assert note.startswith(f"Column {column} is for")
    assert note.endswith(f"ignored in the other rows, as on line {line}.")


def test_the_order_of_rows_and_of_ends_leaves_the_fingerprint_alone():
    texts = "a,b,1\nb,c,2\n", "c,b,2\nb,a,1\n", "a,b,2\nb,c,1\n"
    first, same, other = (read_instance(source(text)).fingerprint for text in texts)
    assert first == same != other


def test_an_edge_given_both_ways_is_one_edge_of_the_summed_weight():
    instance = read_instance(source("source,target,cost\na,b,1\nb,a,5\n"), "maxcut")
    assert instance.graph.weights.tolist() == [6]
    assert "merged" in instance.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target,cost\na,b,1\n\nb,c,nan\n", "line 4: column 3 is 'nan'"),
        ("source,target,cost\na,b,1e999\n", "line 2: column 3"),
        ("source,target,cost\na,b,1,5\n", "line 2: this row has 4 cells"),
        ("source,target\n,b\n", "line 2: the source is empty"),
        ('source,target\na,b\n"b,c\nc,d\n', "line 3: a quote is never closed"),
        ("source\ttarget\tcost\na\tb\t1,234\n", "line 2: the comma in 1,234 could"),
        ("source,target,weight\na,,1\na,,2\n", "line 2: a later row"),
        ("a,b,NaN\nb,c,1\nc,d,1\nd,e,1\ne,f,1\n", "the first row could be a header"),
        ("source,target\n", "no edges"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read_instance(source(text))


def test_a_written_name_is_never_a_formula():
    assert write_table(["name"], [["=1+1"], ["-3"], [-3]]) == 'name\n"\'=1+1"\n"-3"\n-3\n'


@given(st.lists(NAMES.map(str.strip), min_size=1, max_size=5))
def test_a_written_table_reads_back(names):
    text = write_table(["name", "value"], [(name, 0.1) for name in names])
    table = read_table(source(text), {"name", "value"})
    assert table.cells(0) == names
    assert table.numbers(1).tolist() == [0.1] * len(names)


@example([" 1 "])
@given(st.lists(NAMES, min_size=1, max_size=5, unique_by=str.strip))
def test_a_written_solution_reads_back(names):
    instance = MaxCutInstance(labels=names, tails=[], heads=[], weights=[])
    solution = np.arange(len(names)) % 2
    text = vertex_table.SOLUTION_FORMAT.write(instance, solution)
    assert read_solution(source(text), instance)[0].tolist() == solution.tolist()


@pytest.mark.parametrize("text", ["b,0\na,1\n", "side;node\n1;a\n-1;b\n", "1\n0\n"])
def test_a_solution_is_read_as_people_write_it(text):
    instance = MaxCutInstance(labels="ab", tails=[0], heads=[1], weights=[1])
    assert read_solution(source(text), instance)[0].tolist() == [1, 0]


def test_a_spreadsheets_total_is_no_vertex_unless_the_graph_uses_it():
    plain = "source,target,weight\na,b,1\nb,c,2\n"
    graph = edge_table.FORMAT.read(source(plain + "Total,,3\n"))
    assert (graph.labels, graph.vertex_weights) == (("a", "b", "c"), None)
    assert "Line 4 was taken for a total, not a vertex." in graph.notes
    for rest in ("Total,,\n", "c,Total,1\nTotal,,3\n", "a,,2\nTotal,,3\n"):
        assert "Total" in edge_table.FORMAT.read(source(plain + rest)).labels
