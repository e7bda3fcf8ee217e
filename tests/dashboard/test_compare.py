import gc
from dataclasses import replace
from urllib.parse import parse_qsl

import plotly.graph_objects as go
import pytest

import engine
from dashboard.compare.links import link_to
from dashboard.figures import verdict
from dashboard.lab import references, url
from dashboard.lab.lab import Visit
from dashboard.live import wire
from dashboard.live.idle import Idle
from dashboard.live.player import Player
from dashboard.live.timeline import Timeline
from dashboard.views import compare as views
from dashboard.views import maxcut, oscillator, partition, replicator
from engine.core.driver import Budget
from engine.core.errors import InputError
from engine.core.run import Run
from engine.experiments.compare.parameter_map import MapPlan, axis_over
from engine.experiments.compare.race import Race, Standings, judge, run_race
from engine.experiments.compare.trials import Setting, Trial
from engine.experiments.compare.tuning import TuningPlan
from engine.qap.annealing import Annealing
from engine.qap.generators import grid
from engine.qap.tabu import Tabu

LABS = oscillator.LAB, replicator.LAB, maxcut.LAB, partition.LAB
KEYBOARD, STEPS = engine.read("keyboard"), Budget(steps=20)


def last(study):
    *_, (_, result) = study
    return result


def followed(lab, link):
    """The run that the lab shows on opening the link."""
    page, _, text = link.partition("?")
    visit, query = Visit(), dict(parse_qsl(text))
    setup = url.from_query(lab, visit, query)
    run = setup.run()
    run.advance(setup.step)
    assert (page, visit.errors) == (lab.key, [])
    return run.record()


@pytest.mark.parametrize(
    ("lab", "view"),
    [
        pytest.param(lab, view, id=f"{lab.key}-{view.method.name}")
        for lab in LABS
        for view in lab.views
        if view.opening or view is lab.views[0]
    ],
)
def test_a_link_opens_the_very_run_whatever_the_lab_opens_with(lab, view):
    instance, settings = engine.read(lab.sample), (Setting(view.method),)
    race = Race(instance=instance, settings=settings, seeds=[4], budget=Budget(seconds=0.02))
    [[trial]] = last(run_race(race)).trials
    record = followed(lab, link_to(lab.sample, trial))
    assert (record.params, record.seed) == (trial.params, 4)
    assert (record.objective, record.steps) == (trial.objective, trial.steps)


def test_an_upload_is_lent_to_another_page_only_while_its_owner_keeps_it():
    instance = grid(1, 9, 0.5)
    reference = references.for_another_page("own:mine", instance)
    assert references.load(oscillator.LAB, Visit(), reference) is instance
    del instance
    gc.collect()
    with pytest.raises(InputError, match="page that has closed"):
        references.load(oscillator.LAB, Visit(), reference)


def standings(*finals):
    trials = tuple(
        tuple(Trial(seed=k, objective=v, steps=1, seconds=1) for k, v in enumerate(values))
        for values in finals
    )
    labels = tuple(f"<b>{place}" for place in range(len(finals)))
    return Standings(labels=labels, trials=trials, maximise=False, best_known=None)


def mapping(*axes):
    return MapPlan(instance=KEYBOARD, setting=Setting(Tabu), axes=axes, seeds=[0, 1], budget=STEPS)


LENGTHS, JITTERS = axis_over(Tabu.parameters[0], 3, 0, 9), axis_over(Tabu.parameters[1], 2, 0, 2)
RACE = Race(
    instance=KEYBOARD, settings=(Setting(Tabu), Setting(Annealing)), seeds=[0, 1], budget=STEPS
)
TUNING = TuningPlan(
    instance=KEYBOARD,
    defaults=Setting(Tabu),
    names=("jitter",),
    candidates=2,
    first_seed=0,
    fresh_seeds=2,
    budget=STEPS,
)


def scene_of(**selection):
    chosen = {"axis": "seconds", "target": None, "reference": "keyboard"} | selection
    return replace(Player(Timeline(Run(KEYBOARD, Idle)), 1).scene(), selection=chosen)


@pytest.mark.parametrize(
    ("panel", "selection"),
    [
        (views.RACE, {"race": RACE}),
        (views.RACE, {"race": RACE, "axis": "steps", "target": 0}),
        (views.MAP, {"map": mapping(LENGTHS, JITTERS)}),
        (views.MAP, {"map": mapping(JITTERS)}),
        (views.TUNING, {"tuning": TUNING}),
        (views.SWEEP, {"sweep": standings([1, 2], [3])}),
    ],
)
def test_every_stage_of_every_chart_is_a_valid_figure(panel, selection):
    scene = scene_of(**selection)
    for result in dict.fromkeys([None, *(result for _, result in panel.charts[0].study(scene))]):
        for chart in panel.charts:
            figure = chart.draw(replace(scene, study=result))
            assert wire.encode(figure)
            if chart.renderer == "plot":
                go.Figure(figure)
                assert "<b>" not in str(figure)


def test_a_click_on_a_cell_opens_the_run_whose_value_it_shows():
    chart, scene = views.MAP.charts[0], scene_of(map=mapping(LENGTHS, JITTERS))
    scene = replace(scene, study=last(chart.study(scene)))
    record = followed(oscillator.LAB, chart.on_click(scene, {"index": [0, 2]}).link)
    assert record.params == {"tabu_length": 9, "jitter": 0}
    assert record.objective == chart.draw(scene)["data"][0]["z"][0, 2]
    assert chart.on_click(scene, {"index": [1, 2]}) is None


LOW, HIGH = list(range(10)), [20 + 2 * k for k in range(10)]


@pytest.mark.parametrize(
    ("finals", "headline"),
    [
        ((HIGH, LOW), "<b>1 (B) wins."),
        ((LOW, LOW[::-1]), "The data cannot tell these settings apart."),
        ((LOW, LOW, HIGH), "No single winner."),
        ((LOW[:5], HIGH[:5]), "Too few seeds for a verdict."),
        ((LOW,), "There is nothing to compare."),
    ],
)
def test_the_verdict_says_no_more_than_the_data_do(finals, headline):
    assert verdict.of_race(last(judge(standings(*finals))))["lead"][0] == headline
