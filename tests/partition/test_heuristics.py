"""The heuristics against a plain transcription of their rules, the optimum and the thesis."""

import csv
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.core.run import Run
from engine.partition.annealing import Annealing, plateaus
from engine.partition.block_annealing import BlockAnnealing
from engine.partition.bound import fewest_possible, lower_bound
from engine.partition.breaks import best_breaks
from engine.partition.generators import banded, parallel, random_dag
from engine.partition.network import cost_of
from engine.partition.splicing import splice
from engine.partition.tabu import Tabu
from tests.partition.graphs import brute_force, graph_of, small_problems, solve


def plain_sweep(blocks, cost, capacity, score, is_tabu):
    """Tabu search's right sweep on lists of unit vertices. Returns the vertices moved."""
    moved = []
    for number in range(len(blocks) - 1):
        own, following = blocks[number], blocks[number + 1]
        later = [v for block in blocks[number + 1 :] for v in block]
        options = []
        for place, v in enumerate(own):
            if is_tabu(v) or any((v, u) in cost for u in own):
                continue
            nearest = next((k for k, u in enumerate(later) if (v, u) in cost), len(later))
            run = following if score == "delta" else later[nearest : nearest + capacity - 1]
            change = sum(cost.get((u, v), 0) for u in own) - sum(cost.get((v, u), 0) for u in run)
            options.append((change, place, nearest))
        if options:
            _, place, nearest = min(options)
            moved.append(own.pop(place))
            following.insert(nearest, moved[-1])
    return moved


@pytest.mark.parametrize("score", ["delta", "epsilon"])
@pytest.mark.parametrize("tenure", [0, 1, 3])
def test_tabu_search_follows_its_rules_stage_by_stage(score, tenure):
    graph = random_dag(tenure, 40).configured({"capacity": 6})
    run = Run(graph, Tabu, {"score": score, "tenure": tenure, "by_stage": True})
    edges = zip(graph.tails.tolist(), graph.heads.tolist(), graph.costs.tolist(), strict=True)
    forward = {(tail, head): cost for tail, head, cost in edges}
    backward = {(head, tail): cost for (tail, head), cost in forward.items()}
    order, sweeps = list(range(graph.n)), []
    for _ in range(25):
        number = best_breaks(graph.network, np.array(order))
        blocks = [[v for v in order if number[v] == b] for b in range(number.max() + 1)]
        for cost in (forward, backward):
            banned = {v for moved in sweeps[::-1][::2][:tenure] for v in moved}
            sweeps.append(plain_sweep(blocks, cost, 6, score, banned.__contains__))
            blocks = [block[::-1] for block in blocks[::-1]]
            upright = blocks if cost is backward else [block[::-1] for block in blocks[::-1]]
            run.advance(1)
            frame, order = run.stepper.frame(), [v for block in upright for v in block]
            assert frame["order"].tolist() == order
            assert all((frame["current"][block] == b).all() for b, block in enumerate(upright))
            assert set(frame["moved"]) == set(sweeps[-1])
        run.advance(1)


@pytest.mark.parametrize("method", ["tabu", "annealing"])
def test_three_stages_make_one_move(method):
    graph = random_dag(2, 60)
    by_stage = solve(graph, method, steps=300, by_stage=True)
    assert by_stage.solution == solve(graph, method, steps=100).solution


def test_restart_and_swap_only_add_to_the_plain_search():
    gains = []
    for seed in range(8):
        graph = random_dag(seed, 150)
        plain = solve(graph, "tabu", steps=4).objective
        assert solve(graph, "tabu", steps=6, restart=True).objective <= plain
        gains.append(plain - solve(graph, "tabu", steps=4, swap=True).objective)
    assert min(gains) >= 0
    assert max(gains) > 0


def test_table_7_1_and_7_2_a_middling_tenure_is_best_and_memory_rescues_none():
    graph, fixed = random_dag(1, 300), {"capacity": 30, "score": "delta", "steps": 1500}
    costs = [solve(graph, "tabu", tenure=tenure, **fixed).objective for tenure in (0, 6, 100)]
    assert costs[1] < costs[2] < costs[0]
    assert solve(graph, "tabu", tenure=0, bias=1, **fixed).objective < 0.9 * costs[0]


def test_the_schedule_of_the_thesis():
    params = Annealing.prepare(random_dag(0, 10), {"preset": "thesis"})[1]
    assert (len(plateaus(params)[0]), params["length"]) == (29, 14_510)


def test_table_7_6_and_figure_7_12():
    graph = random_dag(1, 300)
    run = Run(graph, Annealing, {"preset": "thesis"})
    run.advance(100)
    assert 0.75 < run.stepper.readings()["acceptance"] < 0.9
    run.advance(10**6)
    assert 0.03 < run.stepper.readings()["acceptance"] < 0.2
    others = [solve(graph, "annealing", preset="thesis", variant=f"prog{k}") for k in (2, 3, 4)]
    prog2, prog3, prog4 = (result.objective for result in others)
    assert run.result().objective < prog3 < prog2 < prog4


def test_any_vertex_helps_on_parallel_chains():
    graph = parallel(0, 300)
    plain, free = (solve(graph, "annealing", any_vertex=on).objective for on in (False, True))
    assert 30 <= free <= 32 < 36 <= plain


@given(small_problems(), st.sampled_from(["prog1", "prog2", "prog3", "prog4"]), st.booleans())
def test_every_heuristic_stays_feasible_on_awkward_graphs(problem, variant, switch):
    graph, params = problem
    optimum = brute_force(graph, **params)
    for method, own in (
        ("annealing", {"variant": variant, "any_vertex": switch}),
        ("tabu", {"restart": switch, "swap": True, "bias": 1}),
        ("smoothed-annealing", {"hot": 1e300 if switch else 1e-300}),
    ):
        assert solve(graph, method, steps=30, **params, **own).objective >= optimum


@given(small_problems())
def test_block_annealing_solves_small_graphs(problem):
    graph, params = problem
    result = solve(graph, "block-annealing", steps=500, **params)
    assert result.objective == brute_force(graph, **params)


@pytest.mark.parametrize(
    "graph", [parallel(7, 300, 2, 30, 10), banded(7, 300)], ids=["chains", "band"]
)
def test_block_annealing_comes_within_a_percent_of_the_optimum(graph):
    optimum = solve(graph, "exact").objective
    assert solve(graph, "block-annealing", steps=4000).objective <= 1.01 * optimum


def test_smoothed_orders_beat_dagp_on_its_own_graph(data):
    graph = engine.read(data / "dag/2mm_10_20_30_40.dot")
    result = solve(graph, "auto", capacity=int(1.03 * graph.n / 4), steps=20)
    assert result.method == "smoothed-annealing"
    assert result.objective <= 3272


@settings(max_examples=150)
@given(small_problems())
def test_the_lower_bounds_never_exceed_the_optimum(problem):
    graph, params = problem
    graph = graph.configured(params)
    assert graph.in_file_units(lower_bound(graph.network)) <= brute_force(graph, **params)
    assert fewest_possible(graph.network) <= brute_force(graph, **params, objective="stations")


def test_the_lower_bound_is_exact_on_a_chain_and_counts_edges_that_must_be_cut():
    chain = [(v, v + 1, cost) for v, cost in enumerate([4, 9, 2, 7, 7, 1, 8], 1)]
    for edges in (chain, [*chain, (1, 8, 100)]):
        graph = graph_of(8, edges).configured({"capacity": 3})
        assert graph.in_file_units(lower_bound(graph.network)) == brute_force(graph, 3)


@given(small_problems())
def test_the_fewest_stations_match_brute_force(problem):
    graph, params = problem
    params |= {"objective": "stations"}
    for method in ("exact", "line-beam", "all-orders", "milp", "auto"):
        result = solve(graph, method, **params)
        assert (result.objective, result.optimal) == (brute_force(graph, **params), True)


@pytest.mark.parametrize("seed", range(10))
def test_the_beam_agrees_with_the_general_lattice_on_longer_lines(seed):
    shape, weights = banded(seed, 70, 1, 6), np.random.default_rng(seed).integers(1, 20, 70)
    edges = [(tail + 1, head + 1, 0) for tail, head in zip(shape.tails, shape.heads, strict=True)]
    graph = graph_of(70, edges, weights.tolist())
    fewest = solve(graph, "exact", capacity=25, block_cost=1).objective
    for method in ("exact", "line-beam"):
        result = solve(graph, method, capacity=25, objective="stations")
        assert (result.objective, result.optimal) == (fewest, True)
    narrow = solve(graph, "line-beam", capacity=25, objective="stations", width=1)
    assert narrow.bound <= fewest <= narrow.objective


def test_published_station_counts_are_reached_and_recognised(data):
    with (data / "known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["problem"].startswith("salbp1")]
    assert len(rows) > 100
    for row in rows:
        params = {"capacity": int(row["problem"].partition("=")[2]), "objective": "stations"}
        small = int(row["size"]) <= 83
        result = solve(
            engine.read(data / row["file"]), "line-beam", width=512 if small else 16, **params
        )
        assert result.bound <= result.best_known == int(row["value"])
        assert result.objective - result.best_known in ((0,) if small else (0, 1)), row


def test_jackson_as_a_cut_problem(data):
    result = solve(engine.read(data / "dag/JACKSON.IN2"), "exact", capacity=10)
    assert (result.objective, result.details["cuts"]) == (8, 52)


@given(st.integers(0, 999), st.sampled_from([0, 7]))
def test_splicing_finds_the_cheapest_chain_through_the_cuts_that_both_share(seed, block_cost):
    graph = banded(seed, 40, 1, 4).configured({"capacity": 3, "block_cost": block_cost})
    runs = [Run(graph, BlockAnnealing, {"hot": 100, "cold": 100}, seed + k) for k in (0, 1)]
    for run in runs:
        run.advance(2)
    first, second = (run.stepper.frame()["current"] for run in runs)

    def cost_up_to_each_cut(block):
        cut_costs = graph.costs * (block[graph.tails] != block[graph.heads])
        return {
            frozenset(np.flatnonzero(block < b)): cut_costs[block[graph.tails] < b].sum()
            + b * block_cost
            for b in range(block.max() + 2)
        }

    ways = cost_up_to_each_cut(first), cost_up_to_each_cut(second)
    shared = sorted(ways[0].keys() & ways[1].keys(), key=len)
    expected = sum(min(way[b] - way[a] for way in ways) for a, b in itertools.pairwise(shared))
    best = first, np.array([cost_of(graph.network, first)])
    order = np.argsort(second, kind="stable").astype(np.uint32)
    splice(graph.network, best, order, second, np.empty_like(second))
    assert graph.objective(first) == graph.in_file_units(best[1][0]) == expected
