"""The QAP

A gap is the percentage above the best known cost, given as the mean over seeds and its range. All
runs are of `auto` on one thread, and end early on reaching the best known cost. The instances are
QAPLIB's; its settings were chosen on several of them, so the last table uses generated ones.
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize import quadratic_assignment

import engine
from benchmarks import harness
from benchmarks.harness import DATA, run, standing, table, verdict
from benchmarks.limits import KernelRow, bandwidth, best_seconds, integer_operations, kernel_table
from engine.core import driver, rng
from engine.core.jit import tight
from engine.core.known import best_known, gap
from engine.core.run import Run
from engine.qap import annealing, cooling, direct, field, generators, tabu
from engine.qap.instance import QapInstance
from engine.qap.twins import kinds_of

SEEDS = range(5)
LARGE_TARGETS = {"sko100a": 0.015, "wil100": 0.005, "tho150": 0.05, "tai100a": 0.6}
UNEVEN_TARGETS = {"tai80b": 0.15, "tai100b": 0.15, "tai256c": 0.15}
# Table 1 of Nishiyama, Tsuchiya and Tsujita: the mean gap of ten runs.
PAPER_MEANS = {"sko90": 0.030, "sko100a": 0.019, "sko100b": 0.0070, "sko100f": 0.047}
PAPER_MEANS |= {"wil100": 0.0056, "tho150": 0.090, "tai100a": 0.21}


class Outcome(NamedTuple):
    method: str
    gap: float
    seconds: float


class ReachedError(Exception):
    """Ends a run that has nothing more to find."""


def read(name: str) -> QapInstance:
    return engine.read(DATA / "qaplib" / f"{name}.dat")


def attempt(name: str, seconds: float, seed: int) -> Outcome:
    instance = read(name)  # afresh, so that every run pays for examining it
    target, reached = best_known(instance).value, []

    def watch(going: Run) -> None:
        if going.stepper.readings()["best"] <= target:
            reached.append((going.stepper, time.perf_counter() - started))
            raise ReachedError

    engine.solve(read(name), steps=30_000 if seed == 0 else 0)  # compiles
    started = time.perf_counter()
    with suppress(ReachedError):
        result = driver.solve(instance, "auto", {}, seed, driver.Budget(seconds), watch=watch)
        return Outcome(result.method, result.gap, result.seconds)
    stepper, taken = reached[0]
    cost = instance.objective(stepper.solution())
    return Outcome(stepper.name, gap(instance, cost, target), taken)


def spread(gaps: Sequence[float]) -> str:
    return harness.spread(gaps, ".4f")


def hits(outcomes: Sequence[Outcome]) -> str:
    times = [outcome.seconds for outcome in outcomes if outcome.gap <= 0]
    after = f", after {min(times):.2f} to {max(times):.2f} s" if times else ""
    return f"{len(times)} of {len(outcomes)}{after}"


def restarted_faq(instance: QapInstance, seconds: float, seed: int) -> float:
    options = {"P0": "randomized", "rng": np.random.default_rng(seed)}
    deadline, best = time.perf_counter() + seconds, np.inf
    while time.perf_counter() < deadline:
        found = quadratic_assignment(instance.a, instance.b, "faq", options).col_ind
        best = min(best, instance.objective(found))
    return best


def beside_scipy(targets: dict[str, float], seconds: float) -> None:
    rows = []
    for name, target in targets.items():
        instance, outcomes = read(name), [attempt(name, seconds, seed) for seed in SEEDS]
        ours, known = [outcome.gap for outcome in outcomes], best_known(instance).value
        theirs = [gap(instance, restarted_faq(instance, seconds, s), known) for s in SEEDS[:3]]
        ratio = np.mean(ours) / np.mean(theirs)
        found = outcomes[0].method, spread(ours), hits(outcomes)
        judged = f"≤ {target}: {verdict(np.mean(ours) <= target)}"
        rows.append([name, *found, judged, spread(theirs), f"{ratio:.3f}", standing(ratio <= 1)])
    header = ["instance", "chosen", "gap, %", "best known reached", "target", "SciPy's gap, %"]
    table([*header, "ratio", ""], rows)


def large() -> None:
    """Large instances in 10 s

    Five seeds, beside three of SciPy's `quadratic_assignment` (FAQ), restarted for as long.
    """
    beside_scipy(LARGE_TARGETS, 10)


def uneven() -> None:
    """Very uneven flows, and twins, in 10 s

    Five seeds, beside three of SciPy's `quadratic_assignment` (FAQ), restarted for as long.
    """
    beside_scipy(UNEVEN_TARGETS, 10)


def beside_paper(names: Sequence[str], seeds: range = SEEDS) -> None:
    rows = []
    for name in names:
        outcomes = [attempt(name, 60, seed) for seed in seeds]
        gaps, theirs = [outcome.gap for outcome in outcomes], PAPER_MEANS[name]
        judge = standing if name == "tai100a" else verdict
        found = outcomes[0].method, spread(gaps), hits(outcomes)
        rows.append([name, *found, theirs, judge(np.mean(gaps) <= theirs)])
    table(["instance", "chosen", "gap, %", "best known reached", "the paper's mean", ""], rows)


def paper() -> None:
    """The oscillator paper's Table 1 in 60 s: the instances of up to 100

    Five seeds. The target is the paper's mean gap, from runs of 30 minutes.
    """
    beside_paper(["sko90", "sko100a", "sko100b", "sko100f", "wil100"])


def paper_tho150() -> None:
    """The oscillator paper's Table 1 in 60 s: tho150

    Five seeds. The paper's gap is from the best cost then known, which was 0.001% higher.
    """
    beside_paper(["tho150"])


def paper_tai100a() -> None:
    """The oscillator paper's Table 1 in 60 s: tai100a

    Two seeds, and no target. The paper's gap is from the best cost then known, 21,125,314; from
    today's, as ours is, it would be 0.59%.
    """
    beside_paper(["tai100a"], range(2))


def small() -> None:
    """Every instance with n ≤ 64 but the tai..a, in 10 s

    Five seeds. The target is the best known cost in four of them. Instances on which every run
    takes under 0.1 s share a row.
    """
    rows, quick = [], []
    for name in sorted(path.stem for path in (DATA / "qaplib").glob("*.dat")):
        if read(name).n > 64 or (name.startswith("tai") and name.endswith("a")):
            continue
        outcomes = [attempt(name, 10, seed) for seed in SEEDS]
        if all(outcome.gap <= 0 and outcome.seconds < 0.1 for outcome in outcomes):
            quick.append(name)
        else:
            rows.append([name, hits(outcomes), verdict(sum(o.gap <= 0 for o in outcomes) >= 4)])
    if quick:
        rows.append([", ".join(quick), "5 of 5 each", verdict(True)])
    table(["instance", "best known reached", ""], rows)


def unseen() -> None:
    """Generated instances in 1 s

    Three seeds of each method, and of SciPy's FAQ restarted for as long. The gap is from the best
    cost of any of these runs. The ratio is `auto`'s mean gap to SciPy's.
    """
    methods, rows = ("auto", "annealing", "tabu"), []
    for instance in (
        generators.grid(11, 120, 0.3),
        generators.grid(12, 400, 0.05),
        generators.clustered(13, 90, 0.4, 7),
        generators.uniform(14, 70),
    ):
        for method in methods:
            engine.solve(instance, method, steps=30_000)  # compiles
        costs = [
            [engine.solve(instance, method, seconds=1, seed=seed).objective for seed in SEEDS[:3]]
            for method in methods
        ]
        costs.append([restarted_faq(instance, 1, seed) for seed in SEEDS[:3]])
        gaps = 100 * (np.array(costs) / np.min(costs) - 1)
        ratio = gaps[0].mean() / gaps[-1].mean()
        rows.append([instance.name, *map(spread, gaps), f"{ratio:.3f}", standing(ratio <= 1)])
    table(["instance", *(f"{name}, %" for name in (*methods, "SciPy")), "ratio", ""], rows)


@tight
def _field_swaps(
    weights: field.Weights, placement: field.Placement, random: rng.State, count: int
) -> None:
    n = len(placement.p)
    for _ in range(count):
        r = rng.below(random, n)
        field.swap(weights, placement, r, (r + 1 + rng.below(random, n - 1)) % n)


def _kernel_rows(name: str, count: int = 20_000) -> list[KernelRow]:
    """Four kernels, each with the bytes that it must move and the lanes that it must compute."""
    instance, random = read(name), rng.new_state(0)
    n, weights = instance.n, field.weights_of(instance)
    placement, size = field.place_at_random(instance, random), weights.left.itemsize
    search = tabu.Tabu(instance)
    frozen = annealing.Annealing(instance, {"hot": 1e-9, "cold": 1e-9, "length": 10**9})
    tables = direct.tabulate(instance, kinds_of(instance.a))
    quick, entry = cooling.Cooling(tables), tables.flows.itemsize

    def settle() -> None:
        """From a local optimum, so that every swap is tried once and none is made."""
        for _ in range(count // n):
            quick.begin(quick.state.p.copy(), 1.0, 1.0, 0)
            quick.advance(random, 10**9)

    def row(kernel, work, seconds, compiled, width, operations, moved, held):
        needs = {integer_operations(8 * width): operations, bandwidth(held): moved}
        return KernelRow(kernel, f"{work}, {name}, {8 * width} bits", seconds, needs, compiled)

    cells, area = n * n, size * n * n
    update = best_seconds(lambda: _field_swaps(weights, placement, random, count)) / count
    move = best_seconds(lambda: search.advance(count)) / count
    trial = best_seconds(lambda: frozen.advance(count)) / (count * n / 2)
    dot = best_seconds(settle) / (count // n * n * (n - 1) / 2)
    pair = 2 * entry * n  # the bytes of two rows
    return [
        row("field update", "a swap", update, field.swap, size, 2 * cells, 2 * area, area),
        row("swap scan", "a tabu move", move, tabu._search, size, 4.5 * cells, 3 * area, 2 * area),
        row("annealer", "a trial", trial, annealing._anneal, size, 6, 2 * 64, area),
        row("memetic anneal", "a trial", dot, cooling._cool, entry, 4 * n, pair, n * pair),
    ]


def kernels() -> None:
    """The swap kernels

    A field update reads and writes the field. A tabu move does that and the same to half the matrix
    of changes; it also recomputes 2n changes and tests the leaders one by one, which the limit
    leaves out. The annealer's trial is scalar: it reads two scattered cache lines of the field, so
    there is nothing for vectors to do. The memetic search's trial is a dot product, for which two
    rows must be fetched.
    """
    kernel_table([row for name in ("sko100a", "tai100a") for row in _kernel_rows(name)])


if __name__ == "__main__":
    run(large, uneven, paper, paper_tho150, paper_tai100a, small, unseen, kernels)
