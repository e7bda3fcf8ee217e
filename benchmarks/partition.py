"""Partitioning

The graphs are generated unless a file is named. Heuristics are judged on three seeds that no
default was chosen on, and a figure with a range in brackets is the mean over them.
"""

import csv
import tracemalloc
from collections import defaultdict
from functools import partial

import engine
from benchmarks.harness import DATA, run, spread, standing, table, timed, verdict
from benchmarks.limits import LEVELS, KernelRow, best_seconds, kernel_table, look_ups
from engine.core.run import Run
from engine.partition import block_annealing, breaks, compound, lattice
from engine.partition.annealing import Annealing
from engine.partition.block_annealing import BlockAnnealing
from engine.partition.branch_and_bound import BranchAndBound
from engine.partition.exact import Exact
from engine.partition.generators import banded, parallel, random_dag
from engine.partition.kernighan import Kernighan
from engine.partition.line_beam import LineBeam
from engine.partition.tabu import Tabu

SEEDS = (101, 102, 103)
# Edges cut by dagP (Herrmann, Özkaya, Uçar, Kaya and Çatalyürek) at imbalance 1.03, by parts.
DAGP = {2: 200, 4: 3272, 8: 8438, 16: 12783, 32: 15442}


def exact():
    """The exact method on the thesis's two chains (Table 7.5)"""
    engine.solve(parallel(0, 10), "exact")
    rows = []
    for n in range(50, 301, 50):
        result = engine.solve(parallel(0, n), "exact")
        met = result.optimal and result.objective == n // 10
        rows.append([n, n // 10, result.objective, f"{result.seconds:.4f}", verdict(met)])
    table(["n", "thesis", "ours", "seconds", ""], rows)


def highs():
    """`exact` and `auto` against HiGHS

    Random graphs at capacity 5. HiGHS solves the integer programme of the method `milp`, and its
    time includes cvxpy's translation. At 18 vertices both prove the optimum, and the target is a
    hundredfold speed. At 40, the most that `milp` takes, each gets at most 5 s.
    """
    for method in ("exact", "auto", "milp"):
        engine.solve(random_dag(0, 8), method, capacity=5)
    rows = []
    for graph in (random_dag(seed, 18) for seed in SEEDS):
        ours, peer = (engine.solve(graph, method, capacity=5) for method in ("exact", "milp"))
        ratio, agree = peer.seconds / ours.seconds, ours.objective == peer.objective
        times = f"{ours.seconds:.4f}", f"{peer.seconds:.2f}", f"{ratio:,.0f}"
        judged = standing(agree and ratio >= 1), verdict(agree and ratio >= 100)
        rows.append([graph.name, f"{ours.objective} / {peer.objective}", *times, *judged])
    table(["graph", "cost: exact / HiGHS", "exact, s", "HiGHS, s", "ratio", "", "target"], rows)
    rows = []
    for graph in (random_dag(seed, 40) for seed in SEEDS):
        ours, peer = (engine.solve(graph, m, seconds=5, capacity=5) for m in ("auto", "milp"))
        found = (
            f"{r.objective}, {'proven' if r.optimal else 'unproven'}, in {r.seconds:.2f} s"
            for r in (ours, peer)
        )
        ratio = ours.objective / peer.objective
        rows.append([graph.name, *found, f"{ratio:.3f}", standing(ratio <= 1)])
    table(["graph", "auto", "HiGHS", "ratio of costs", ""], rows)


def heuristics():
    """One second on 1,000 vertices

    First the percentage above the optimum, where `exact` can find it. Then random graphs, where it
    cannot, beside the thesis's annealing (Prog1) and tabu search.
    """
    rows = []
    for family, make in {
        "two chains": partial(parallel, n=1000),
        "two chains, 100 across": partial(parallel, n=1000, cross=100),
        "two chains, 100 across, costs 1-10": partial(parallel, n=1000, cross=100, max_cost=10),
        "banded": partial(banded, n=1000),
    }.items():
        gaps = defaultdict(list)
        for seed in SEEDS:
            graph = make(seed)
            optimum = engine.solve(graph, "exact").objective
            for method in ("auto", "block-annealing"):
                cost = engine.solve(graph, method, seconds=1, seed=seed).objective
                gaps[method].append(100 * (cost / optimum - 1))
        cells = [spread(values, ".2f") for values in gaps.values()]
        rows.append([family, *cells, verdict(max(map(max, gaps.values())) <= 1 + 1e-9)])
    table(["target: 1% above", "auto", "without exact: block-annealing", ""], rows)
    rows = []
    for seed in SEEDS:
        graph = random_dag(seed, 1000)
        ours, prog1, tabu = (
            engine.solve(graph, method, seconds=1, seed=seed).objective
            for method in ("auto", "annealing", "tabu")
        )
        below = 100 * (1 - ours / prog1)
        rows.append([graph.name, ours, prog1, tabu, f"{below:.1f}%", verdict(below >= 3)])
    table(["target: 3% below", "auto", "Prog1", "tabu", "below Prog1", ""], rows)


def line_balancing():
    """Line balancing against the published station counts

    A run of `line-beam` stops on reaching the count, or after 10 s. Beyond 83 tasks the target
    allows one station more, and a run also stops there after 0.5 s.
    """
    with (DATA / "known.csv").open() as file:
        cases = [row for row in csv.DictReader(file) if row["problem"].startswith("salbp1")]
    outcomes = defaultdict(list)
    for case in cases:
        graph, known = engine.read(DATA / case["file"]), int(case["value"])
        capacity = int(case["problem"].partition("=")[2])
        search = Run(graph, LineBeam, {"capacity": capacity, "objective": "stations"})
        allowed = int(graph.n > 83)
        for _ in search.slices(seconds=10):
            if search.stepper.stations <= known + (allowed if search.seconds > 0.5 else 0):
                break
        outcomes[graph.name, graph.n, allowed].append(
            (search.stepper.stations - known, search.seconds)
        )
    rows = []
    for (name, n, allowed), results in outcomes.items():
        over, seconds = zip(*results, strict=True)
        matched = f"{sum(excess <= 0 for excess in over)} of {len(over)}"
        rows.append(
            [name, n, matched, max(over), f"{max(seconds):.2f}", verdict(max(over) <= allowed)]
        )
    table(["graph", "tasks", "matched", "most stations over", "longest, s", ""], rows)


def large_blocks():
    """Large blocks against dagP's published cuts

    `auto` for 10 s on 2mm_10_20_30_40.dot, at capacity ⌊1.03 n / parts⌋. dagP fixes the number of
    parts. Ours is free, so it may use more blocks of the same capacity.
    """
    engine.read("bicycle")
    graph, seconds = timed(lambda: engine.read(DATA / "dag/2mm_10_20_30_40.dot"))
    print(f"Read in {seconds:.2f} s (target 2 s): {verdict(seconds <= 2)}.\n")
    rows = []
    for parts, theirs in DAGP.items():
        capacity = int(1.03 * graph.n / parts)
        results = [engine.solve(graph, seconds=10, seed=seed, capacity=capacity) for seed in SEEDS]
        cuts, blocks = [r.objective for r in results], [r.details["blocks"] for r in results]
        ratio = sum(cuts) / len(cuts) / theirs
        ours = spread(cuts, ",.0f"), spread(blocks, ".0f")
        rows.append([parts, f"{theirs:,}", *ours, f"{ratio:.2f}", verdict(ratio <= 1)])
    table(["parts", "dagP's cut", "our cut", "our blocks", "ratio", ""], rows)


def _finish(graph, method, params):
    search = Run(graph, method, params)
    search.advance(2**40)


def _peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def scaling():
    """From 100,000 vertices to a million

    Banded graphs, at capacity 10 unless stated. Ten times the vertices may cost 15 times the time
    and memory.
    """
    graphs = [banded(0, n) for n in (100_000, 1_000_000)]
    rows = []
    for label, method, params in (
        ("kernighan", Kernighan, {}),
        ("kernighan, B = 5,000", Kernighan, {"capacity": 5000}),
        ("branch-and-bound, level-order", BranchAndBound, {"strategy": "level-order"}),
        ("branch-and-bound, best-first", BranchAndBound, {}),
        ("block-annealing, 2 rounds", BlockAnnealing, {"length": 2}),
    ):
        works = [partial(_finish, graph, method, params) for graph in graphs]
        memory = [_peak_bytes(work) for work in [works[0], *works]][1:]
        seconds = [min(timed(work)[1] for _ in range(2)) for work in works]
        ratios = seconds[1] / seconds[0], memory[1] / memory[0]
        cells = f"{seconds[1]:.3f}", f"{memory[1] / 1e6:.0f}", *(f"{r:.1f}" for r in ratios)
        rows.append([label, *cells, verdict(max(ratios) <= 15)])
    table(["at a million", "seconds", "MB", "time ratio", "memory ratio", ""], rows)
    result, whole = timed(partial(engine.solve, graphs[1], "kernighan"))
    print(
        f"kernighan on a million vertices (target 0.2 s): {result.seconds:.3f} s,"
        f" {verdict(result.seconds <= 0.2)}. The whole call, which also checks the answer and"
        f" names it vertex by vertex, takes {whole:.2f} s.\n"
    )


def _stepping(method, graph, params):
    """A finished run, and the least time that its steps took."""
    fresh = [method(graph, params) for _ in range(6)]
    last = fresh[0]
    return last, best_seconds(lambda: fresh.pop().advance(2**40))


def kernels():
    """The partition kernels against the machine's limit

    These kernels follow edges one at a time, so their limit is the rate of scalar look-ups in the
    L1 cache. They need four for a (cut, block) pair. Kernighan's table needs one for each edge and
    each candidate, or with the tree one for each level of each update. A compound move adds two
    passes over the graph to the table, and a round of block annealing ten. What keeps them from the
    limit is branching on the data: the same code is nearer to it on chains, whose degrees repeat,
    than on random graphs.
    """
    limit, rows = look_ups(LEVELS["L1"]), []

    def add(name, work, seconds, needed, compiled):
        rows.append(KernelRow(name, work, seconds, {limit: needed}, compiled))

    stepper, seconds = _stepping(Exact, banded(SEEDS[0], 1000), {})
    add("lattice", "a pair, banded", seconds / stepper.details()["pairs"], 4, lattice.relax)
    graph = banded(SEEDS[0], 100_000)
    degree, levels = graph.edges / graph.n, graph.n.bit_length()
    for how, capacity, needed in (("scan", 10, 10 + degree), ("tree", 5000, (2 + degree) * levels)):
        seconds = _stepping(Kernighan, graph, {"capacity": capacity})[1] / graph.n
        add(f"Kernighan's {how}", f"a vertex, B = {capacity:,}", seconds, needed, breaks.fill)
    graphs = {"chains": parallel(SEEDS[0], 1000, cross=100), "random": random_dag(SEEDS[0], 1000)}
    for method, passes, compiled in (
        (Tabu, 2, compound._run_stages),
        (Annealing, 2, compound._run_stages),
        (BlockAnnealing, 10, block_annealing._round),
    ):
        for family, graph in graphs.items():
            seconds = _stepping(method, graph, {"length": 300})[1] / 300
            needed = graph.limit * graph.n + graph.edges + passes * (graph.n + graph.edges)
            add(method.name, f"a step, 1,000 vertices, {family}", seconds, needed, compiled)
    kernel_table(rows)


if __name__ == "__main__":
    run(exact, highs, heuristics, line_balancing, large_blocks, scaling, kernels)
