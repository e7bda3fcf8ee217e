"""The landscape and the travelling salesman"""

import random
import statistics
from collections import defaultdict
from functools import partial

import numpy as np

import engine
from benchmarks.harness import DATA, run, spread, standing, table, timed, verdict
from engine.core.instance import Instance
from engine.landscape.cases import landscape_of
from engine.landscape.descents import Sample, Stream, stream
from engine.landscape.forecast import Forecast, judge
from engine.landscape.model import Model, rounded
from engine.landscape.pilots import Pilots
from engine.landscape.predictors import DEFAULT, PREDICTORS, Evidence, pilot_forecast, predict
from engine.landscape.survey import Survey
from engine.landscape.walk import Walk

INSTANCES = {
    "tsplib/{}.tsp": "att48 eil51 berlin52 brazil58 eil76 gr96 kroA100"
    " eil101 ch150 si175 a280 pcb442",
    "qaplib/{}.dat": "rou20 scr20 tai20b chr25a bur26a nug30 kra30a ste36a"
    " tho40 sko42 tai50a wil50",
    "maxcut/{}": "G1.txt G6.txt G11.txt G14.txt G22.txt G43.txt g05_60.0 g05_100.0 pm1s_100.0"
    " w05_100.0 be100.1.sparse bqp250-1.sparse",
}
PILOT_SETS = 20


def _sample(instance: Instance, size: int, use: Stream = Stream.SAMPLE) -> Sample:
    sample = Sample(landscape_of(instance), stream(0, use), size)
    sample.advance(2**60)
    return sample


def speed() -> None:
    """Speed on eil101, one thread (median of five)"""
    instance = engine.read(DATA / "tsplib/eil101.tsp")
    landscape = landscape_of(instance)

    def seconds(work) -> float:
        work()
        return statistics.median(timed(work)[1] for _ in range(5))

    walk = seconds(lambda: Walk(landscape, stream(0, Stream.WALK)).advance(10**6))
    descents = seconds(lambda: _sample(instance, 1000))
    model = seconds(lambda: Model(rounded(landscape.statistics)).solve())
    rows = [
        ("walk with autocorrelation", f"{1 / walk:.1f} million steps/s", "≥ 10", walk <= 0.1),
        ("1,000 descents", f"{descents:.3f} s", "≤ 0.5", descents <= 0.5),
        ("the paper's model", f"{1000 * model:.1f} ms", "≤ 20", model <= 0.02),
    ]
    table(("work", "measured", "target", ""), [(*row, verdict(met)) for *row, met in rows])


def against_python_tsp() -> None:
    """2-opt descents on eil101 against python-tsp's

    python-tsp takes the first improving move, and ours the best. The lengths are the mean and
    standard deviation of 20 of its descents and 1,000 of ours; ours trail if their mean is longer
    by more than two standard errors.
    """
    from python_tsp.heuristics import solve_tsp_local_search

    instance = engine.read(DATA / "tsplib/eil101.tsp")
    distances = landscape_of(instance).roads.distances
    _sample(instance, 1)
    sample, our_seconds = timed(lambda: _sample(instance, 1000))
    random.seed(0)
    descend = partial(solve_tsp_local_search, distances, perturbation_scheme="two_opt")
    theirs, their_seconds = timed(lambda: np.array([descend()[1] for _ in range(20)]))
    ours, ratio = sample.costs, (their_seconds / 20) / (our_seconds / 1000)
    level = ours.mean() <= theirs.mean() + 2 * theirs.std(ddof=1) / np.sqrt(len(theirs))
    times = f"{our_seconds:.3f}", f"{1000 * their_seconds / 20:.0f}", f"{ratio:,.0f} times faster"
    lengths = [f"{costs.mean():.0f} ± {costs.std(ddof=1):.0f}" for costs in (ours, theirs)]
    table(
        ("", "ours", "python-tsp", "ratio", "target", ""),
        [
            ("ms a descent", *times, "≥ 1,000", verdict(ratio >= 1000)),
            ("tour length", *lengths, f"{ours.mean() / theirs.mean():.3f}", "", standing(level)),
        ],
    )


def paper() -> None:
    """The paper's example, eil101"""
    survey = Survey(engine.read(DATA / "tsplib/eil101.tsp"), {"descents": 4000})
    survey.advance(10**9)
    report = survey.report()
    model, real = report["predicted"]["paper-rounded"], report["empirical"]
    rows = [
        ("μ", report["mean"], 3425.52, 0.005),
        ("σ", report["sd"], 137.82, 0.005),
        ("ρ", report["rho"], 0.979794, 5e-7),
        ("model's mean cost, paper's inputs", model["cost_mean"], 886, 0.5),
        ("model's moves", model["steps_mean"], 50.4, 0.05),
        ("real mean cost", real["cost_mean"], 684, 1),
        ("real standard deviation", real["cost_sd"], 12, 0.5),
        ("real moves", real["steps_mean"], 90.6, 0.3),
    ]
    table(
        ("quantity", "measured", "target", ""),
        [
            (name, f"{value:.6g}", f"{goal} ± {within:g}", verdict(abs(value - goal) <= within))
            for name, value, goal, within in rows
        ],
    )


def forecasts() -> None:
    """Forecasts on 36 instances, each against 500 fresh descents"""
    errors, default_errors, coverages = defaultdict(list), [], []
    for pattern, names in INSTANCES.items():
        for name in names.split():
            instance = engine.read(DATA / pattern.format(name))
            landscape, fresh = landscape_of(instance), _sample(instance, 500)
            pilots = Pilots(landscape, stream(0, Stream.PILOTS), 10)
            pilots.advance(2**60)
            for predictor in PREDICTORS:
                forecast = predict(predictor, Evidence(landscape, pilots, 1.22, 0))
                if isinstance(forecast, Forecast):
                    error = judge(forecast, fresh.costs, fresh.moves)["error_in_sd"]
                    errors[predictor, instance.problem].append(abs(error))
            more = _sample(instance, 10 * PILOT_SETS, Stream.PILOTS)
            for group in np.split(np.arange(more.size), PILOT_SETS):
                forecast = pilot_forecast(more.costs[group], more.moves[group])
                judged = judge(forecast, fresh.costs, fresh.moves)
                default_errors.append(abs(judged["error_in_sd"]))
                coverages.append(judged["coverage"])

    rows = []
    for label, stride in (("one set of pilots", PILOT_SETS), (f"{PILOT_SETS} sets", 1)):
        error, coverage = np.median(default_errors[::stride]), np.mean(coverages[::stride])
        rows += [
            (f"median error, {label}", f"{error:.2f} sd", "≤ 0.35", verdict(error <= 0.35)),
            (f"coverage, {label}", f"{coverage:.1%}", "87–93%", verdict(0.87 <= coverage <= 0.93)),
        ]
    table((f"default forecast ({DEFAULT})", "measured", "target", ""), rows)
    problems = ("tsp", "qap", "maxcut")
    table(
        ("error in real sd: median (worst)", *problems),
        [
            (
                name,
                *(
                    f"{np.median(errors[name, p]):.2f} ({max(errors[name, p]):.1f})"
                    for p in problems
                ),
            )
            for name in PREDICTORS
        ],
    )


def tours() -> None:
    """Gap to the optimum in % after one second: mean and range of five seeds"""
    rows = []
    for name in ("eil101", "a280", "att532", "pr1002"):
        instance, cells = engine.read(DATA / f"tsplib/{name}.tsp"), []
        for method in ("two-opt", "auto"):
            gaps = [engine.solve(instance, method, seconds=1, seed=seed).gap for seed in range(5)]
            cells.append(spread(gaps, ".2f"))
        rows.append((name, *cells))
    table(("instance", "`two-opt`", "`auto`"), rows)


if __name__ == "__main__":
    run(speed, against_python_tsp, paper, forecasts, tours)
