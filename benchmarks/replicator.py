"""The replicator

The instances are those of the paper's Table 1, on which the defaults were partly chosen. A gap is
the percentage above the best known cost.
"""

from collections import deque
from functools import partial
from statistics import mean

import numpy as np

import engine
from benchmarks import harness
from benchmarks.harness import DATA, spread, table, timed, verdict
from benchmarks.limits import KernelRow, best_seconds, kernel_table, multiply_adds
from engine.core import known
from engine.core.jit import tight
from engine.qap.replicator import branches, stability, support
from engine.qap.replicator.annealing import Replicator
from engine.qap.replicator.dynamics import Knobs
from engine.qap.replicator.equilibria import Model

# The costs in Table 1 of Tsuchiya, Nishiyama and Tsujita.
PAPER = {
    "bur26a": 5439285,
    "had20": 6970,
    "nug20": 2588,
    "nug24": 3490,
    "rou20": 730710,
    "sko56": 34502,
    "sko100a": 152502,
    "tai50a": 5051386,
    "tai50b": 459975270,
    "tai80a": 13733524,
    "tai80b": 821025553,
    "tai100a": 21557766,
    "tai100b": 1193847431,
    "tho30": 151256,
    "tho40": 241192,
    "tho150": 8158137,
    "wil50": 48892,
    "wil100": 273294,
}
SEEDS = range(5)


def _read(name):
    return engine.read(DATA / f"qaplib/{name}.dat")


def quality():
    """Table 1 with the default settings

    Mean gaps over five seeds. *Polished* is the [polish](replicator.md#the-anneal) of fifty
    roundings; 2-opt on the end state alone would miss its target.
    """
    gaps = {}
    for name, paper in PAPER.items():
        instance = _read(name)
        best = known.best_known(instance).value
        runs = [engine.solve(instance, "replicator", seed=seed, polish=True) for seed in SEEDS]
        gaps[name] = [
            [known.gap(instance, cost, best) for cost in (paper, *costs)]
            for costs in (
                [run.details[key] for key in ("unpolished", "polished_end", "polished")]
                for run in runs
            )
        ]
    by_seed = np.mean(list(gaps.values()), axis=0)
    rows = []
    for name, runs in [*gaps.items(), ("mean", by_seed)]:
        paper, *ours = np.transpose(runs)
        rows.append([name, f"{paper[0]:.2f}", *(spread(column, ".2f") for column in ours)])
    table(["instance", "paper", "unpolished", "2-opt of the end state", "polished"], rows)
    targets = ("unpolished", by_seed[:, 1], 0.68), ("polished", by_seed[:, 3], 0.55)
    rows = [
        [label, spread(values, ".3f"), f"≤ {target}", verdict(mean(values) <= target)]
        for label, values, target in targets
    ]
    table(["mean gap", "measured (range over seeds)", "target", ""], rows)


@tight
def _fourfold_step(a, b, x, rate, alpha0, alpha1, dt):
    """One Euler step with the growth rate summed as the paper writes it."""
    n = len(x)
    for i in range(n):
        for j in range(n):
            rivals = cost = 0.0
            for k in range(n):
                rivals += x[i, k] + x[k, j]
                for m in range(n):
                    cost += (a[j, m] * b[i, k] + a[m, j] * b[k, i]) * x[k, m]
            rate[i, j] = 1 - x[i, j] - alpha0 / 2 * (rivals - 2 * x[i, j]) - alpha1 / 2 * cost
    for i in range(n):
        for j in range(n):
            x[i, j] *= (1 + dt * rate[i, j]) ** 2


def speed():
    """The time of an anneal

    Three seeds. The last row sets a step against the paper's O(n⁴) sum, which is compiled too.
    """
    wil50 = _read("wil50")
    engine.solve(wil50, "replicator", steps=200)
    rows = []
    for name, limit in (("sko100a", 3), ("tho150", 10)):
        runs = [engine.solve(_read(name), "replicator", seed=seed) for seed in SEEDS[:3]]
        seconds = [run.seconds for run in runs]
        measured = f"{spread(seconds, '.2f')} s for {mean(run.steps for run in runs):,.0f} steps"
        rows.append([name, measured, f"≤ {limit} s", verdict(max(seconds) <= limit)])

    run = engine.solve(wil50, "replicator")
    x = np.full((50, 50), 1 / 50)
    arguments = wil50.a / wil50.a.max(), wil50.b / wil50.b.max(), x, x.copy(), 0.5, 0.01, 0.8
    _fourfold_step(*arguments)
    literal = 100 / timed(lambda: [_fourfold_step(*arguments) for _ in range(100)])[1]
    ours = run.steps / run.seconds
    measured = f"{ours:,.0f} against {literal:,.0f} compiled: {ours / literal:,.0f} times"
    rows.append(["steps a second, n = 50", measured, "≥ 50 times", verdict(ours >= 50 * literal)])
    table(["work", "measured", "target", ""], rows)


def kernels():
    """The replicator's step against the machine's limit

    Three moments of an anneal of sko100a. A dense step needs 2n³ multiply-adds. A step on the
    support needs 2n for each of its cells, and a fiftieth of a dense step for the reviews. It uses
    each number that it loads only once, so it waits on the cache where the dense one does not.
    """
    stepper, rows = Replicator(_read("sko100a")), []
    n, living, count = stepper.instance.n, stepper.support, support.REVIEW_STEPS
    for steps in (3000, 12_000, 21_000):
        stepper.advance(steps)
        knobs = Knobs(stepper.alpha0, stepper.params["alpha1"], stepper.dt, stepper.floor)
        state = stepper.coupling, stepper.cells, living, knobs
        seconds = best_seconds(partial(support.relax, *state, count, False), 20) / count
        name, work, needed = "dense step", "all cells", 2 * n**3
        if living.tally[support.SIZE]:
            cells = int((living.stop - living.start).sum())
            name, work = "step on the support", f"{cells / n**2:.0%} of the cells"
            needed = 2 * n * cells + needed / count
        rows.append(KernelRow(name, work, seconds, {multiply_adds(32): needed}, support.relax))
    kernel_table(rows)


def analysis():
    """The exact analysis

    At n = 5, on the paper scale: the slowest of the three samples.
    """

    def diagram(instance):
        model = Model.of(instance, "paper", 0.1)
        optimum = stability.all_permutations(instance)[0][0]
        deque(branches.follow_up(model, 0.05), 0)
        deque(branches.follow_down(model, optimum, 0.05), 0)

    def regions(instance):
        axes = np.linspace(0, 2.5, 60), np.linspace(0, 0.4, 60)
        deque(stability.stability_map(instance, "paper", *axes), 0)

    samples = [engine.read(name) for name in ("near-miss", "smooth-birth", "sudden-jump")]
    diagram(samples[0])
    rows = []
    for label, work in (("annealed and optimal branches", diagram), ("60 × 60 map", regions)):
        seconds = max(timed(lambda w=work, s=sample: w(s))[1] for sample in samples)
        rows.append([label, f"{seconds:.2f} s", "≤ 1 s", verdict(seconds <= 1)])
    table(["work", "measured", "target", ""], rows)


if __name__ == "__main__":
    harness.run(quality, speed, kernels, analysis)
