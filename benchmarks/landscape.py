"""The landscape lab: speed beside python-tsp, and how good the forecasts are."""

import json
import statistics
import subprocess
import tempfile
import tracemalloc
import venv
from collections import defaultdict
from pathlib import Path

import numpy as np

import engine
from benchmarks.harness import DATA, run, table, timed, verdict
from engine.core.instance import Instance
from engine.landscape.cases import landscape_of
from engine.landscape.descents import Sample, Stream, stream
from engine.landscape.forecast import Forecast, judge
from engine.landscape.model import Model, rounded
from engine.landscape.pilots import Pilots
from engine.landscape.predictors import DEFAULT, PREDICTORS, Evidence, pilot_forecast, predict
from engine.landscape.survey import Survey
from engine.landscape.walk import Walk
from engine.tsp.generators import uniform

INSTANCES = {
    "tsplib/{}.tsp": "att48 eil51 berlin52 brazil58 eil76 gr96 kroA100"
    " eil101 ch150 si175 a280 pcb442",
    "qaplib/{}.dat": "rou20 scr20 tai20b chr25a bur26a nug30 kra30a ste36a"
    " tho40 sko42 tai50a wil50",
    "maxcut/{}": "G1.txt G6.txt G11.txt G14.txt G22.txt G43.txt g05_60.0 g05_100.0 pm1s_100.0"
    " w05_100.0 be100.1.sparse bqp250-1.sparse",
}
PILOT_SETS = 20
PEER = """
import json, random, sys, time
import numpy as np
from python_tsp.heuristics import solve_tsp_local_search
distances, runs = np.array(json.load(sys.stdin)), []
for seed in range(5):
    random.seed(seed)
    started = time.perf_counter()
    _, cost = solve_tsp_local_search(distances, perturbation_scheme="two_opt")
    runs.append((time.perf_counter() - started, float(cost)))
print(json.dumps(runs))
"""


def _sample(instance: Instance, size: int, use: Stream = Stream.SAMPLE) -> Sample:
    sample = Sample(landscape_of(instance), stream(0, use), size)
    sample.advance(2**60)
    return sample


def _python_tsp(distances: list[list[int]]) -> list[float]:
    """Its mean seconds and cost. It pins an old NetworkX, so it gets an environment of its own."""
    with tempfile.TemporaryDirectory() as folder:
        builder = venv.EnvBuilder(with_pip=True)
        builder.create(folder)
        python = builder.ensure_directories(Path(folder)).env_exe
        subprocess.run([python, "-m", "pip", "install", "-qq", "python-tsp==0.5.0"], check=True)
        output = subprocess.check_output([python, "-c", PEER], input=json.dumps(distances).encode())
    return list(np.mean(json.loads(output), axis=0))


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
    peer, peer_cost = _python_tsp(landscape.roads.distances.tolist())
    ratio, cost = peer / (descents / 1000), _sample(instance, 1000).costs.mean()
    rows = [
        ("walk with autocorrelation", f"{1 / walk:.1f} million steps/s", "≥ 10", walk <= 0.1),
        ("1,000 descents", f"{descents:.3f} s", "≤ 0.5", descents <= 0.5),
        ("the paper's model", f"{1000 * model:.1f} ms", "≤ 20", model <= 0.02),
        ("a descent against python-tsp's", f"{ratio:,.0f} times faster", "≥ 1,000", ratio >= 1000),
    ]
    table(("work", "measured", "target", ""), [(*row, verdict(met)) for *row, met in rows])
    print(
        f"python-tsp takes {peer:.2f} s a descent and ends at {peer_cost:.0f} (mean of five). It"
        f" takes the first improving move; ours takes the best, and ends at {cost:.0f}.\n"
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
    """Gap to the optimum after one second (mean of three seeds)"""
    rows = []
    for name in ("eil101", "a280", "att532", "pr1002"):
        instance = engine.read(DATA / f"tsplib/{name}.tsp")
        gaps = [
            np.mean([engine.solve(instance, method, seconds=1, seed=s).gap for s in range(3)])
            for method in ("two-opt", "auto")
        ]
        rows.append((name, *(f"{gap:.2f}%" for gap in gaps)))
    table(("instance", "two-opt", "auto"), rows)


def sizes() -> None:
    """Uniform cities, up to the limit"""
    rows = []
    for n in (100, 1000, 10_000):
        instance = uniform(0, n)
        tracemalloc.start()
        exact, setup = timed(lambda i=instance: landscape_of(i).statistics)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        _, descent = timed(lambda i=instance: _sample(i, 1))
        _, model = timed(lambda s=exact: Model(s).solve())
        rows.append(
            (f"{n:,}", f"{setup:.3g} s", f"{peak:.0f} MB", f"{descent:.3g} s", f"{model:.3g} s")
        )
    table(("cities", "distances and statistics", "peak memory", "one descent", "the model"), rows)


if __name__ == "__main__":
    run(speed, paper, forecasts, tours, sizes)
