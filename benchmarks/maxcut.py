"""Max-Cut

The graphs named G are from the Gset collection. Cuts are means over five seeds, with the least and
the greatest in brackets.
"""

import csv
import multiprocessing
import resource
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np

import engine
from benchmarks import limits
from benchmarks.harness import DATA, alone, run, spread, standing, table, timed, verdict
from benchmarks.limits import KernelRow, bandwidth, best_seconds, integer_operations, multiply_adds
from engine.core import driver, rng
from engine.core.blas import one_blas_thread
from engine.maxcut import annealing, crossover, generators, replicas, tabu, vectors
from engine.maxcut.goemans_williamson import GoemansWilliamson
from engine.maxcut.packs import WIDTH
from engine.maxcut.textbook import solve_program

SEEDS = range(5)
LONG_SECONDS, ANNEALER_SECONDS, TABU_SECONDS = 10.0, 2.0, 1.0
SHORTFALLS = {"G1": 1, "G11": 1, "G14": 2, "G22": 1, "G43": 1}  # allowed, from the best known


def read(name: str):
    return engine.read(next((DATA / "maxcut").glob(f"{name}.*")))


def certify(instance, tolerance):
    """From the instance to the proven bound, without the rounding."""
    stepper = GoemansWilliamson(instance, {"tolerance": tolerance})
    while not stepper.relaxation.finished:
        stepper.advance(1)
    return stepper.relaxation


def certify_alone(name, tolerance):
    """Seconds, relative gap and peak megabytes, for a process that does nothing else."""
    with one_blas_thread():
        certify(read("G43"), 1e-2), certify(read("G55"), 1e-2)  # loads the kernels
        instance = read(name)
        solved, seconds = timed(lambda: certify(instance, tolerance))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return seconds, solved.proven / solved.value() - 1, megabytes


def large_relaxations() -> None:
    """The certified relaxation of large graphs

    From the graph to the proven bound, in a process that does nothing else. The tolerance is 1e-6
    for G22 and 1e-4 for G81.
    """
    rows = []
    for name, tolerance, limit in (("G22", 1e-6, 1), ("G81", 1e-4, 5)):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            seconds, gap, megabytes = fresh.submit(certify_alone, name, tolerance).result()
        met = seconds <= limit and megabytes <= 1024 and gap <= 1.05 * tolerance
        figures = f"{gap:.1e}", f"{seconds:.2f}", f"{megabytes:.0f}"
        rows.append((name, *figures, f"{limit} s, 1 GB", verdict(met)))
    table(("graph", "proven gap", "seconds", "peak MB", "target", ""), rows)


def relaxation_against_cvxpy() -> None:
    """The certified relaxation against cvxpy with SCS

    Ours is the median of 201 solves to a tolerance of 1e-6, proof included. SCS has its defaults.
    """
    solve_program(engine.read("c5").graph)
    instance = read("mcp250-3")
    ours = statistics.median(timed(lambda: certify(instance, 1e-6))[1] for _ in range(201))
    _, theirs = timed(lambda: solve_program(instance.graph))
    figures = f"{1000 * ours:.2f} ms", f"{theirs:.2f} s", f"{theirs / ours:,.0f}"
    row = ("mcp250-3", *figures, standing(ours <= theirs), "1,000", verdict(theirs >= 1000 * ours))
    table(("graph", "ours", "cvxpy", "ratio", "", "target", ""), [row])


def published_sdp_values() -> None:
    """The proven bound (tolerance 1e-6) against reference SDP values"""
    rows = []
    for row in csv.DictReader((DATA / "known.csv").read_text("utf-8").splitlines()):
        if row["kind"] == "sdp_bound" and "SDPLIB" in row["source"]:
            instance = engine.read(DATA / row["file"])
            bound = certify(instance, 1e-6).proven
            error = abs(bound / float(row["value"]) - 1)
            figures = row["value"], f"{bound:.4f}", f"{error:.1e}"
            rows.append((instance.name, *figures, "1e-5", verdict(error <= 1e-5)))
    table(("graph", "published", "ours", "relative difference", "target", ""), rows)


class ReachedError(Exception):
    """Ends a run early."""


def progress(instance, seconds, seed, enough=np.inf):
    """Rows of (seconds, best cut so far) of a run of `auto`, which ends on reaching `enough`."""
    rows = []

    def watch(run):
        rows.append((run.seconds, run.stepper.readings()["best"]))
        if rows[-1][1] >= enough:
            raise ReachedError

    with suppress(ReachedError):
        driver.solve(instance, "auto", {}, seed, driver.Budget(seconds), watch=watch)
    return np.array(rows)


def auto() -> None:
    """`auto` at 10 s

    The relaxation and its proof take their share of the 10 s. A run ends as soon as it reaches the
    best known cut. The target is how far the mean may fall short of that.
    """
    rows = []
    for name in (*SHORTFALLS, "G55"):
        instance = read(name)
        known = engine.solve(instance, "random", steps=0).best_known
        times, cuts = np.array([progress(instance, LONG_SECONDS, s, known)[-1] for s in SEEDS]).T
        short, allowed = known - cuts.mean(), SHORTFALLS.get(name)
        reached = f"{np.count_nonzero(cuts >= known)} of {len(cuts)}"
        goal = (allowed, verdict(short <= allowed)) if allowed else ("", "")
        figures = spread(cuts, ".1f"), reached, spread(times, ".2f"), f"{short:.1f}"
        rows.append((name, known, *figures, *goal))
    table(("graph", "best known", "cut", "reached", "seconds", "short by", "target", ""), rows)


def sampled(sampler, instance, **settings):
    """The cut of one read by a sampler of dwave-samplers, and its seconds."""
    import dimod

    graph = instance.graph
    model = dimod.BQM.from_numpy_vectors(
        [0] * graph.n, (graph.tails, graph.heads, graph.weights), 0, "SPIN"
    )
    samples, seconds = timed(lambda: sampler.sample(model, num_reads=1, **settings))
    return round((graph.total_weight - samples.first.energy) / 2), seconds


def dwave_annealer(instance):
    """Each seed's cut and the mean seconds, with as many sweeps as fill the time."""
    from dwave.samplers import SimulatedAnnealingSampler

    def sample(sweeps, seed=0):
        return sampled(SimulatedAnnealingSampler(), instance, num_sweeps=sweeps, seed=seed)

    pilot = 100 + 2_000_000 // instance.n
    short, long = sample(100)[1], sample(100 + pilot)[1]
    sweeps = 100 + max(0, int(pilot * (ANNEALER_SECONDS - short) / (long - short)))
    cuts, times = zip(*(sample(sweeps, seed) for seed in SEEDS), strict=True)
    return cuts, statistics.mean(times)


def time_to_reach(runs, goal):
    """When the mean of the runs' best cuts first reaches the goal."""
    for moment in np.sort(np.concatenate([rows[:, 0] for rows in runs])):
        cuts = [rows[rows[:, 0] <= moment, 1].max(initial=-np.inf) for rows in runs]
        if statistics.mean(cuts) >= goal:
            return moment
    return np.inf


def against_dwave_annealer() -> None:
    """`auto` against dwave-samplers' annealer

    The annealer makes one read of about 2 s, with its default temperatures. `auto` is given a third
    of the time that it took. The share is the time at which the mean of our five runs reaches the
    mean of its five, over its time. The target is a third; the last four graphs have none.
    """
    others = read("G55"), read("G81"), generators.type_b(0, 500), generators.type_c(0, 20_000)
    rows = []
    for instance in (*map(read, SHORTFALLS), *others):
        theirs, seconds = dwave_annealer(instance)
        runs = [progress(instance, seconds / 3, seed) for seed in SEEDS]
        ours, share = [r[-1, 1] for r in runs], time_to_reach(runs, np.mean(theirs)) / seconds
        cuts = spread(theirs, ".1f"), f"{seconds:.2f}", spread(ours, ".1f")
        ratio = f"{sum(ours) / sum(theirs):.5f}", standing(sum(ours) >= sum(theirs))
        shown = f"{share:.3f}" if share < np.inf else "over a third"
        goal = verdict(share <= 1 / 3) if instance.name in SHORTFALLS else ""
        rows.append((instance.name, *cuts, *ratio, shown, goal))
    table(("graph", "its cut", "its seconds", "our cut", "ratio", "", "share", ""), rows)


def against_dwave_tabu() -> None:
    """`tabu` and `auto` against dwave-samplers' tabu search

    It makes one read with a limit of 1 s, which leaves out its setting up. Ours have 1 s in all.
    """
    from dwave.samplers import TabuSampler

    rows, limit = [], int(1000 * TABU_SECONDS)
    for name in SHORTFALLS:
        instance = read(name)
        theirs = [sampled(TabuSampler(), instance, timeout=limit, seed=seed)[0] for seed in SEEDS]
        for method in ("tabu", "auto"):
            results = (engine.solve(instance, method, seconds=TABU_SECONDS, seed=s) for s in SEEDS)
            ours = [result.objective for result in results]
            ratio = f"{sum(ours) / sum(theirs):.5f}", standing(sum(ours) >= sum(theirs))
            rows.append((name, spread(theirs, ".1f"), f"`{method}`", spread(ours, ".1f"), *ratio))
    table(("graph", "its cut", "method", "our cut", "ratio", ""), rows)


def vector_kernels(graph, name):
    """Every edge is read from both ends."""
    n, entries, rank = graph.n, 2 * len(graph.weights), 32
    generator, random = np.random.default_rng(0), rng.new_state(0)
    points = vectors.unit_rows(generator.normal(size=(n, rank)))
    single, normals = points.astype(np.float32), generator.random((rank, WIDTH), np.float32)
    sides = replicas.random_sides(graph, 0)
    sums = {
        integer_operations(8): WIDTH * 2 * entries,
        bandwidth(sides.nbytes + 5 * entries): (WIDTH + 5) * entries + WIDTH * n,
    }
    mixing = {
        multiply_adds(64): rank * (entries + 5 * n),
        bandwidth(points.nbytes + 12 * entries): (8 * rank + 12) * entries + points.nbytes,
    }
    planes = {multiply_adds(32): n * rank * WIDTH}
    work = (
        ("Mixing sweep", f"{rank} dimensions", mixing, vectors._mix),
        ("rounding: sides", f"{WIDTH} planes", planes, replicas._split),
        ("rounding: weights", f"{WIDTH} cuts", sums, replicas._add_all_gains),
        ("`memetic` sweep", f"{WIDTH} cuts", sums, replicas._sweeps),
    )
    calls = (
        lambda: vectors.mix(graph, points, 0.8),
        lambda: replicas.sides_of_planes(single, normals),
        lambda: replicas.weigh(graph, sides),
        lambda: replicas.sweep(graph, sides, 0.5, random, 1),
    )
    for (kernel, piece, needs, compiled), call in zip(work, calls, strict=True):
        yield KernelRow(kernel, f"{name}, {piece}", best_seconds(call, 30), needs, compiled)


def branching_kernels(instance):
    """The flips of a cooling are counted in a run of their own."""
    graph, name, sweeps, moves = instance.graph, instance.name, 500, 20_000
    entries = 2 * len(graph.weights)
    cache = bandwidth(24 * graph.n + 12 * entries)
    flip_bytes = 28 * entries / graph.n  # a neighbour's index and weight, and its field in and out

    def cooling():
        return annealing.Annealing(instance, {"length": sweeps, "cycles": 1})

    counted = cooling()
    flips = statistics.mean(counted.advance(1) or counted.flipped for _ in range(sweeps))
    seconds = best_seconds(lambda: cooling().advance(sweeps)) / sweeps
    needs = {cache: 24 * graph.n + flips * flip_bytes}
    yield KernelRow("`annealing` sweep", f"{name}, one cut", seconds, needs, annealing.anneal)

    search = tabu.Tabu(instance)
    seconds = best_seconds(lambda: search.advance(moves)) / moves
    needs = {cache: flip_bytes + 24 * (graph.n / tabu._GROUP + 3 * tabu._GROUP)}
    yield KernelRow("`tabu` move", name, seconds, needs, tabu._search)

    sides, pupils = replicas.random_sides(graph, 0), iter(range(1, WIDTH))
    seconds = best_seconds(lambda: crossover.cross(graph.adjacency, sides, next(pupils), 0))
    needs = {cache: 2 * sides.nbytes + 15 * entries}
    yield KernelRow("crossover", f"{name}, unrelated cuts", seconds, needs, crossover.cross)


def kernels() -> None:
    """The kernels against the machine's limits

    G22 has 2,000 vertices of degree 20, and G81 is a grid of 20,000. Bytes are those that the
    kernel loads, at the rate for its whole working set. The last three kernels of each graph go
    where the data lead them, so mispredicted branches and waiting for loads hold them far from
    either limit. That is why `memetic`, whose sweep has no such branch, does the work of `auto`.
    """
    rows = []
    for name in ("G22", "G81"):
        instance = read(name)
        rows += [*vector_kernels(instance.graph, name), *branching_kernels(instance)]
    limits.kernel_table(rows)


@alone
def sphere() -> None:
    """The live sphere in Chromium without a graphics card, at the page's own speed"""
    from tests.browser.driving import Viewer, chromium, dashboard

    rows = []
    with dashboard("--data", DATA) as (address, _), chromium() as browser:
        for name in ("G1", "G81"):
            viewer = Viewer(browser, address).open(f"maxcut?instance=library:maxcut/{name}.txt")
            picture = viewer.chart("main").locator(".live-chart")
            picture.locator("canvas").press("ArrowLeft")
            viewer.press("Play")
            viewer.wait_for("step", "> 10")
            camera, frames = picture.get_attribute("data-camera"), viewer.read("frames")
            _, seconds = timed(lambda: time.sleep(10))
            rate = (viewer.read("frames") - frames) / seconds
            kept = picture.get_attribute("data-camera") == camera
            goal = ("20", verdict(rate >= 20 and kept)) if name == "G1" else ("", "")
            rows.append((name, f"{rate:.1f}", "kept" if kept else "lost", *goal))
            viewer.page.close()
    table(("graph", "frames a second", "camera", "target", ""), rows)


if __name__ == "__main__":
    run(
        auto,
        against_dwave_annealer,
        against_dwave_tabu,
        large_relaxations,
        relaxation_against_cvxpy,
        published_sdp_values,
        kernels,
        sphere,
    )
