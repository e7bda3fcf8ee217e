from engine.formats import library
from engine.formats.qaplib import write_instance
from engine.qap.generators import uniform


def test_each_file_is_offered_to_its_own_problems_alone(tmp_path, monkeypatch):
    files = {
        "large.dat": write_instance(uniform(0, 200)),
        "large.sln": "3 10\n1 2 3\n",
        "sub/graph.dat": "3 2\n1 2 1\n2 3 1\n",
        "line.IN2": "2\n1\n1\n1,2\n-1,-1\n",
        "notes.md": "from,to\na,b\n",
        ".hidden/towns.tsp": "",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setenv(library.FOLDER_VARIABLE, str(tmp_path))
    assert "large.dat" in library.library("qap")
    assert list(library.library("maxcut")) == ["sub/graph.dat"]
    assert list(library.library("partition")) == ["line.IN2"]
    assert list(library.library("tsp")) == []
