"""Size and threads

Instances come from the generators with seed 0: `grid` for the QAP, `type-c` for Max-Cut, `uniform`
cities, and `random` or `banded` task graphs.
"""

import multiprocessing
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import engine
from benchmarks.harness import alone, run, spread, table, timed, verdict
from engine.core import registry
from engine.core.blas import one_blas_thread
from engine.core.instance import Instance
from engine.landscape.cases import landscape_of
from engine.landscape.model import Model

FACTORS = (1, 3, 10)
USUAL = {"qap": 100, "maxcut": 2000, "tsp": 1000, "partition": 1000}
GENERATORS = {"qap": "grid", "maxcut": "type-c", "tsp": "uniform", "partition": "random"}
THREAD_TARGET = 1.7

Work = Callable[[Any], object]


def generate(problem: str, n: int, generator: str = "") -> Instance:
    return registry.problem(problem).generator(generator or GENERATORS[problem]).generate(n=n)


def scipy_faq(instance: Any) -> object:
    from scipy.optimize import quadratic_assignment

    return quadratic_assignment(instance.a, instance.b, "faq")


def dwave_annealer(instance: Any) -> object:
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    graph = instance.graph
    couplings = graph.tails, graph.heads, graph.weights
    model = dimod.BQM.from_numpy_vectors(np.zeros(instance.n), couplings, 0, "SPIN")
    return SimulatedAnnealingSampler().sample(model, num_reads=1, num_sweeps=1000, seed=0)


def forecast(instance: Instance) -> object:
    return Model(landscape_of(instance).statistics).solve()


def ours(method: str, **budget: float) -> Work:
    return partial(engine.solve, method=method, **budget)


def measure_sizes(problem: str, work: Work, generator: str) -> list[str]:
    """In a process of its own. The sizes ascend, so each peak so far is that size's."""
    cells = []
    with one_blas_thread():
        work(generate(problem, USUAL[problem] // 2, generator))
        for factor in FACTORS:
            instance = generate(problem, factor * USUAL[problem], generator)
            _, seconds = timed(partial(work, instance))
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
            cells.append(f"{seconds:.3g} s, {megabytes:.0f} MB")
    return cells


def size_table(problem: str, works: dict[str, Work], generator: str = "") -> None:
    rows = []
    for name, work in works.items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            rows.append([name, *fresh.submit(measure_sizes, problem, work, generator).result()])
    family = f"{problem}, {generator or GENERATORS[problem]}"
    table([family, *(f"n = {factor * USUAL[problem]:,}" for factor in FACTORS)], rows)


def sizes() -> None:
    """Time and peak memory at one, three and ten times the usual size

    Each is one whole call, from the instance to the result. The memory is the peak of a process
    that does nothing else, with Python, the libraries and the instance. A peer's row is there for
    scale: its work is not the same.
    """
    auto = {"`auto`, given 2 s": ours("auto", seconds=2)}
    size_table(
        "qap",
        auto
        | {
            "`oscillator`, 100 steps": ours("oscillator", steps=100),
            "`oscillator-mcmc`, 1,000 iterations": ours("oscillator-mcmc", steps=1000),
            "`replicator`, 100 steps": ours("replicator", steps=100),
            "`tabu`, 1,000 moves": ours("tabu", steps=1000),
            "SciPy's FAQ, one start": scipy_faq,
        },
    )
    size_table(
        "maxcut",
        auto
        | {
            "`gw`, to its end": ours("gw"),
            "`annealing`, 1,000 sweeps": ours("annealing", steps=1000),
            "dwave-samplers' annealer, 1,000 sweeps": dwave_annealer,
        },
    )
    size_table(
        "tsp",
        auto
        | {
            "`two-opt`, 100 scans": ours("two-opt", steps=100),
            "μ, σ, ρ and the paper's forecast": forecast,
        },
    )
    size_table(
        "partition",
        auto
        | {
            "`kernighan`": ours("kernighan"),
            "`block-annealing`, 100,000 steps": ours("block-annealing", steps=100_000),
        },
    )
    size_table("partition", {"`exact`, to its end": ours("exact")}, "banded")


@alone
def threads() -> None:
    """`--threads 2` against one thread

    The method is the one that `auto` chooses at the usual size, with the steps that it takes in
    2 s. Two threads take those steps each, so the ratio of work is twice the ratio of the times.
    Mean and range of three pairs.
    """
    rows = []
    for problem, n in USUAL.items():
        instance = generate(problem, n)
        chosen = engine.solve(instance, seconds=2)
        again = partial(engine.solve, instance, chosen.method, steps=chosen.steps, **chosen.params)
        ratios = [2 * timed(again)[1] / timed(partial(again, threads=2))[1] for _ in range(3)]
        met = verdict(np.mean(ratios) >= THREAD_TARGET)
        rows.append(
            [problem, f"`{chosen.method}`", spread(ratios, ".2f"), f"≥ {THREAD_TARGET}", met]
        )
    table(["problem", "method", "work of two threads", "target", ""], rows)


if __name__ == "__main__":
    run(sizes, threads)
