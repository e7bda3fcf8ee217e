import csv
import dataclasses
import io
import shlex

import numpy as np
import pytest

from dashboard.figures import style
from dashboard.figures.assignment import matrix_figure
from dashboard.figures.data import figure_as_csv
from dashboard.lab.script import script
from engine.core.run import Run
from engine.formats.export import export, export_name
from engine.formats.samples import samples
from engine.landscape.survey import Survey
from engine.qap.generators import uniform
from engine.qap.tabu import Tabu
from tests.dashboard.test_views import MODULES


@pytest.mark.parametrize(("n", "last"), [(3, "department 3"), (30, "30")])
def test_an_assignments_table_has_whole_names_or_counts_from_one(n, last):
    names = tuple(f"department {k + 1}" for k in range(n))
    instance = dataclasses.replace(uniform(0, n), facilities=names)
    table = figure_as_csv(matrix_figure(instance, {"z": np.eye(n)}, []))
    assert list(csv.reader(io.StringIO(table)))[-1][1:4] == [last, str(n), "1.0"]


def test_a_figures_table_has_its_numbers_and_users_text_as_text():
    names = style.literals(["=1+1", "<b>x</b>"])
    figure = style.figure(
        [
            {"type": "heatmap", "z": np.array([[1.5, np.nan]])},
            style.line(np.array([0, 1, np.nan]), [5, 6, None], "best", hovertext=names, yaxis="y2"),
        ],
        xaxis={"ticktext": names},
        yaxis2=style.axis("cost"),
        shapes=[style.paths(np.array([[0, 2]]), np.array([[1, -3]]), "red", 1)],
    )
    assert list(csv.reader(io.StringIO(figure_as_csv(figure))))[1:] == [
        ["1.", "'=1+1", "0", "1.5", ""],
        ["1.", "<b>x</b>", "0", "", ""],
        ["2. cost best", "0.0", "5", "", "'=1+1"],
        ["2. cost best", "1.0", "6", "", "<b>x</b>"],
        ["shape 1.1", "0.0", "1.0", "", ""],
        ["shape 1.1", "2.0", "-3.0", "", ""],
    ]


def repeated(run, reference, cli_json, capsys):
    """What the script's Python and its command give."""
    text, names = script(run, reference), {}
    exec(text, names)
    capsys.readouterr()
    [command] = [line for line in text.splitlines() if line.startswith("# optiscope")]
    return names["result"], cli_json(*shlex.split(command)[2:])


@pytest.mark.parametrize(
    ("lab", "view"),
    [
        pytest.param(module.LAB, view, id=f"{module.LAB.key}-{view.method.name}")
        for module in MODULES
        for view in module.LAB.views
        if view.method is not Survey
    ],
)
def test_the_script_and_its_command_repeat_each_labs_run(lab, view, cli_json, capsys):
    run = Run(samples()[lab.sample].load(), view.method, view.opening, seed=4)
    run.advance(12)
    by_python, by_command = repeated(run, lab.sample, cli_json, capsys)
    assert by_python.solution == by_command["solution"] == run.result().solution
    assert by_python.steps == by_command["steps"] == run.steps


@pytest.mark.parametrize("changed", [False, True])
def test_an_own_instance_or_a_change_needs_the_run_file(
    changed, cli_json, capsys, monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    run = Run(uniform(1, 12), Tabu)
    run.advance(3)
    if changed:
        run.change({"tabu_length": 0})
    run.advance(200)
    run.result().save("uniform-12-1-run.json")
    by_python, by_command = repeated(run, "own:x", cli_json, capsys)
    assert by_python.solution == by_command["solution"] == run.result().solution


def test_the_script_repeats_a_survey(cli_json, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    run = Run(uniform(1, 12), Survey, {"descents": 30}, seed=2)
    run.advance(10**9)
    (tmp_path / export_name(run.instance)).write_text(export(run.instance))
    by_python, by_command = repeated(run, "own:x", cli_json, capsys)
    assert by_python["empirical"] == by_command["empirical"] == run.stepper.report()["empirical"]
