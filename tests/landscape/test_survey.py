import json

import numpy as np
import pytest

import engine
from engine.core import rng
from engine.landscape.cases import landscape_of
from engine.landscape.descents import Descent, Sample
from engine.landscape.forecast import Forecast, Spread, judge
from engine.landscape.pilots import Pilots
from engine.landscape.predictors import PREDICTORS, pilot_forecast
from engine.landscape.restarts import RestartPlan, plan_restarts
from engine.landscape.survey import Survey
from engine.tsp.generators import uniform
from tests.landscape.test_cases import KINDS, random_instance

QUICK = {"descents": 30, "walk": 3000}


def finished(instance, seed=0, **params):
    survey = Survey(instance, QUICK | params, seed)
    survey.advance(10**6)
    return survey


def test_the_command_reproduces_the_paper_and_its_miss_on_eil101(cli_json, data):
    report = cli_json("landscape", data / "tsplib/eil101.tsp")
    real, predicted = report["empirical"], report["predicted"]
    assert (report["mean"], report["sd"], report["rho"]) == pytest.approx(
        (3425.52, 137.8165, 0.979794), rel=1e-6
    )
    assert (real["cost_mean"], real["cost_sd"], real["steps_mean"]) == pytest.approx(
        (684.4, 11.6, 90.6), abs=1.2
    )
    assert predicted.keys() == PREDICTORS.keys()
    paper = predicted["paper-rounded"]
    assert (paper["cost_mean"], paper["steps_mean"]) == pytest.approx((886.1, 50.36), abs=0.1)
    assert paper["verdict"].startswith("Far off")
    for name in (report["default"], "structural", "measured-kernel"):
        assert abs(predicted[name]["error_in_sd"]) < 1
    assert abs(predicted["partial-descents"]["error_in_sd"]) < 3
    assert predicted["fitted-xi"]["cost_mean"] == pytest.approx(
        predicted["pilots"]["cost_mean"], abs=0.1
    )
    assert "not a forecast" in predicted["fitted-xi"]["verdict"]


def test_the_plain_report_names_every_predictor_and_the_target(cli):
    code, out, _ = cli("landscape", "hospital", "--descents", 40, "--target", 10**9)
    assert code == 0
    assert all(f"\n{name} " in out for name in PREDICTORS)
    assert "40 of 40 descents reached the target" in out


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--descents", 1], "out of range"),
        (["--set", "xi=2.1"], "out of range"),
        (["--target", "nan"], "finite"),
    ],
)
def test_bad_options_are_refused(cli, options, reason):
    code, _, err = cli("landscape", "towns", *options)
    assert code == 2
    assert reason in err


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("kind", KINDS[:4])
def test_tiny_instances_get_forecasts_or_reasons_and_never_nan(kind, n):
    report = finished(random_instance(kind, n, 1), walk=50).report()
    json.dumps(report, allow_nan=False)
    assert report["predicted"].keys() | report["unavailable"].keys() == PREDICTORS.keys()
    assert "pilots" in report["predicted"]
    modelled = report["rho"] is not None and 0 < report["rho"] < 1
    assert ("paper" in report["predicted"]) == modelled
    assert modelled or report["unavailable"]["paper"] in report["notes"]


def test_a_flat_landscape_is_explained():
    report = finished(engine.read(np.full((8, 8), 0.1), "tsp")).report()
    assert (report["sd"], report["rho"], report["empirical"]["steps_mean"]) == (0, None, 0)
    assert "flat" in report["notes"][0]
    assert "exact" in report["predicted"]["pilots"]["verdict"]


def test_pilots_are_not_among_the_descents_that_judge_them():
    instance = uniform(0, 40)
    survey = finished(instance)
    starts = [trail[0] for trail in (*survey.pilots.trails, *survey.sample.trails)]
    assert len(set(starts)) == len(starts)
    np.testing.assert_equal(finished(instance, pilots=3).sample.costs, survey.sample.costs)


def test_chunks_copies_and_onlookers_change_nothing():
    whole, pieces = (Survey(uniform(0, 30), QUICK, 3) for _ in range(2))
    whole.advance(10**6)
    pieces.advance(70)
    frame, twin = pieces.frame(), pieces.copy()
    seen = frame["costs"].copy()
    for survey in (pieces, twin):
        while not survey.done:
            survey.advance(97)
            survey.frame()
        assert (survey.steps, survey.report()) == (whole.steps, whole.report())
    np.testing.assert_equal(frame["costs"], seen)


def test_xi_moves_the_model_and_nothing_else():
    survey = finished(uniform(0, 30))
    before = survey.frame()
    survey.change({"xi": 1.5})
    assert survey.frame()["paper"].cost.mean < before["paper"].cost.mean
    assert survey.frame()["pilots"].summary() == before["pilots"].summary()


def test_a_partial_descent_stops_when_a_tenth_of_the_improving_moves_are_left():
    landscape = landscape_of(uniform(2, 50))
    pilots, descent = Pilots(landscape, rng.new_state(5), 2), Descent(landscape, rng.new_state(5))
    pilots.advance(10**6)
    first = improving = (landscape.changes(descent.position) < 0).sum()
    while improving > first / 10:
        descent.advance(1)
        improving = (landscape.changes(descent.position) < 0).sum()
    gain = pilots.trails[0][descent.moves] - pilots.trails[0][descent.moves + 1]
    assert pilots.partials[0] == pytest.approx((descent.cost, gain, improving, descent.moves))


@pytest.mark.parametrize("kind", KINDS[:3])
def test_the_pilots_interval_holds_nine_fresh_descents_in_ten(kind):
    sample = Sample(
        landscape_of(random_instance(kind, 200 if kind == "cut" else 25, 0)), rng.new_state(0), 3000
    )
    sample.advance(10**9)
    groups = zip(
        sample.costs[:2000].reshape(-1, 10), sample.moves[:2000].reshape(-1, 10), strict=True
    )
    shares = [pilot_forecast(*group).cost.covers(sample.costs[2000:]) for group in groups]
    assert np.mean(shares) == pytest.approx(0.9, abs=0.03)


def test_a_verdict_gives_direction_size_and_width():
    costs, moves = np.array([90.0, 100, 110]), np.array([20, 20, 20])
    forecast = Forecast(Spread.gaussian(50, 40), Spread.gaussian(25, 0))
    assert judge(forecast, costs, moves)["verdict"] == (
        "Far off: 5.0 real standard deviations too low, and 4.0 times too wide; 25% too many moves."
    )


def test_a_plan_has_the_exact_binomial_interval():
    plan = RestartPlan(descents=100, hits=10, seconds_each=0.5)
    assert plan.chance == pytest.approx((0.1, 0.16372, 0.05526), abs=1e-5)
    assert plan.restarts == [29, 17, 53]
    assert plan.seconds[0] == 14.5
    unseen = RestartPlan(descents=100, hits=0, seconds_each=0.5)
    assert unseen.restarts[::2] == [None, None]
    assert "at least 100 restarts" in unseen.in_words()[0]


@pytest.mark.parametrize("kind", ["tsp", "cut"])
def test_real_restarts_need_what_the_plan_says(kind):
    instance = random_instance(kind, 40, 1)
    survey = finished(instance, seed=1, descents=1000)
    target = survey.landscape.sign * np.quantile(survey.sample.costs, 0.1)
    *_, (progress, plan) = plan_restarts(instance, target, 1000, seed=1)
    restarts = np.arange(1, 40)
    assert (progress, len(plan.waits)) == (1, 200)
    assert plan.hits == np.count_nonzero(survey.sample.costs <= survey.landscape.sign * target)
    assert plan.observed_within(restarts) == pytest.approx(
        plan.chance_within(restarts)[0], abs=0.12
    )
