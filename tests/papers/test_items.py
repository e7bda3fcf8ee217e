"""Every item, at a token size: what it computes, draws and links to."""

import dataclasses
import importlib
import json
from urllib.parse import parse_qsl

import plotly.graph_objects as go
import pytest

from dashboard.lab import url
from dashboard.lab.lab import Visit
from dashboard.live import wire
from dashboard.live.player import Player
from dashboard.live.timeline import Timeline
from dashboard.views import papers as views
from engine.core.blas import one_blas_thread
from engine.core.run import Run
from engine.experiments.papers.catalogue import ITEMS
from engine.experiments.papers.checks import Verdict
from engine.experiments.papers.item import reproduce
from engine.formats.library import FOLDER_VARIABLE
from engine.formats.public import CACHE_VARIABLE
from engine.formats.samples import samples
from engine.maxcut.coin_flips import CoinFlips
from engine.qap.replicator import stability

TOKEN = {"iterations": 30, "moves": 40, "largest_size": 24, "vertices": 500, "planes": 10_000}
TOKEN |= {"starts": 3, "samples": 500, "descents": 50}
# What holds at any size, since it is a theorem, an exact value or a gross miss.
CERTAIN = {
    "oscillator-figure-2": Verdict.REPRODUCED,
    **{f"replicator-figure-{k}": Verdict.REPRODUCED for k in (1, 3, 4)},
    **{f"maxcut-figure-{k}": Verdict.REPRODUCED for k in range(1, 7)},
    "maxcut-table-2-outlier": Verdict.NOT_REPRODUCED,
    "landscape-statistics": Verdict.REPRODUCED,
    "landscape-nu": Verdict.TREND_ONLY,
    "landscape-figure-1": Verdict.REPRODUCED,
    "landscape-figure-2": Verdict.NOT_REPRODUCED,
    "landscape-figure-3": Verdict.REPRODUCED,
}


@pytest.fixture(autouse=True)
def empty_cache_and_one_thread(monkeypatch, tmp_path):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "cache"))
    with one_blas_thread():
        yield


def token(item):
    sizes = {name: (TOKEN.get(name, 1), full) for name, (_, full) in item.sizes.items()}
    return dataclasses.replace(item, sizes=sizes)


def outcome_of(item):
    *_, (_, outcome) = reproduce(item, True)
    return outcome


def scene_with(notebook):
    scene = Player(Timeline(Run(samples()["c5"].load(), CoinFlips)), speed=1).scene()
    return dataclasses.replace(scene, selection={"notebook": notebook})


@pytest.mark.parametrize("name", ITEMS)
def test_an_item_is_judged_drawn_and_opens_its_lab_at_the_same_setting(name, request, monkeypatch):
    item, notebook = token(ITEMS[name]), views.Notebook()
    if item.needs(item.size(True)):
        monkeypatch.setenv(FOLDER_VARIABLE, str(request.getfixturevalue("data")))
    [chart] = views.detail(item, True, True).charts
    scene = scene_with(notebook)
    assert all(0 <= progress <= 1 for progress, _ in chart.study(scene))
    outcome = notebook.outcome(item, True)
    assert outcome.verdict == CERTAIN.get(name, outcome.verdict) != Verdict.MISSING
    assert json.dumps(outcome.to_dict(), allow_nan=False)

    figure = chart.draw(scene)
    assert wire.encode(figure)
    assert go.Figure(figure).data if chart.renderer == "plot" else figure["names"]

    path, _, query = outcome.link.partition("?")
    visit, lab = Visit(), importlib.import_module(f"dashboard.views.{path}").LAB
    setup, ours = url.from_query(lab, visit, dict(parse_qsl(query))), outcome.finding.setting
    assert visit.errors == []
    assert setup.instance.fingerprint == ours.subject.instance.fingerprint
    assert (setup.view.method, setup.seed) == (ours.method, ours.seed)
    assert ours.method.prepare(setup.instance, setup.given)[1] == ours.start().stepper.params


def test_a_quick_form_is_smaller_and_says_how():
    for item in ITEMS.values():
        for quick, full in item.sizes.values():
            assert quick < full
            assert f"{quick:,} instead of {full:,}" in item.reduction
        assert (item.procedure(True) != item.procedure(False)) == bool(item.sizes)


def test_ours_is_computed_and_not_copied_from_the_paper(monkeypatch):
    item = ITEMS["partition-table-7-5"]
    monkeypatch.setitem(item.published, "exact", [5, 10, 15, 20, 25, 31])
    outcome = outcome_of(item)
    assert [check.ours for check in outcome.checks[:6]] == [5, 10, 15, 20, 25, 30]
    assert outcome.verdict == Verdict.NOT_REPRODUCED
    assert "n = 300, exact = 30 (paper: 31" in outcome.reason


def test_a_file_with_the_right_name_and_other_content_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    (tmp_path / "nug20.dat").write_text("2\n0 1\n1 0\n0 2\n2 0\n")
    outcome = outcome_of(ITEMS["oscillator-figure-1"])
    assert (outcome.verdict, outcome.missing, outcome.link) == (Verdict.MISSING, ["nug20"], None)
    assert "not that of nug20" in outcome.reason


def test_the_cache_serves_without_a_folder_and_a_damaged_copy_is_missing(data, tmp_path):
    item, cached = token(ITEMS["landscape-figure-3"]), tmp_path / "cache/eil101.tsp"
    cached.parent.mkdir()
    cached.write_bytes((data / "tsplib/eil101.tsp").read_bytes())
    assert "instance=public:eil101" in outcome_of(item).link
    cached.write_bytes(cached.read_bytes()[:300])
    assert "The cached eil101 was passed over" in outcome_of(item).reason


def test_work_begun_for_one_chart_is_finished_by_another():
    items, shelf = [ITEMS["maxcut-figure-4"], ITEMS["oscillator-figure-1"]], views.Shelf()
    notebook = views.Notebook(shelf)
    alone = notebook.work_on(items[:1], True)
    while next(alone)[0] < 0.5:
        pass
    together = list(notebook.work_on(items, True))
    assert together[0][0] > 0.25
    assert [outcome.verdict for outcome in together[-1][1]] == ["reproduced", "missing"]
    assert list(alone)[-1][1] == views.Notebook(shelf).outcomes(items, True)


def test_a_false_stability_condition_would_be_caught(monkeypatch):
    true_conditions = stability.paper_conditions

    def too_bold(*arguments):
        shifts = {"a": 1, "b": 1, "d": 1, "g": -1, "h": -1.9}
        return {key: alpha0 + shifts[key] for key, alpha0 in true_conditions(*arguments).items()}

    monkeypatch.setattr(stability, "paper_conditions", too_bold)
    outcome = outcome_of(token(ITEMS["replicator-figure-1"]))
    assert [check.passed for check in outcome.checks] == [False] * 5
