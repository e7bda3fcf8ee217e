"""Each question is answered afresh from its printed text alone, by another route than its own."""

import itertools
import math
import re

import networkx
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import entropy

import engine
from engine import InputError
from engine.experiments.teaching.questions import KINDS, draw
from engine.experiments.teaching.questions.question import Question, rounded

SOLVERS = {}


def solves(solver):
    SOLVERS[solver.__name__.replace("_", "-")] = solver


def numbers(text, after="", before="\0"):
    part = text[text.index(after) + len(after) :].partition(before)[0]
    return [float(found) for found in re.findall(r"-?\d+(?:\.\d+)?", part)]


def matrices(text):
    bodies = re.findall(r"begin{pmatrix}(.*?)\\end", text)
    return [np.reshape(numbers(body), (3, 3)) for body in bodies]


def edges(text):
    return [(u, v, int(weight)) for u, v, weight in re.findall(r"(\w)[–→](\w): (\d+)", text)]


def crossing(text, block_of):
    return sum(weight for u, v, weight in edges(text) if block_of[u] != block_of[v])


def chains(text):
    lengths = numbers(text, "chains, of", "jobs")
    paths = [networkx.path_graph(int(length), networkx.DiGraph) for length in lengths]
    return networkx.disjoint_union_all(paths)


@solves
def assignment_cost(text):
    (a, b), p = matrices(text), [int(place) - 1 for place in numbers(text, "go to locations")]
    return (a * b[np.ix_(p, p)]).sum()


@solves
def swap_change(text):
    def cost(order):
        return 2 * sum(flow * abs(order.index(u) - order.index(v)) for u, v, flow in edges(text))

    r, s = re.search(r"if (\w) and (\w) swap", text).groups()
    return cost("ABCD".translate(str.maketrans(r + s, s + r))) - cost("ABCD")


@solves
def phase_strength(text):
    return math.cos(math.radians(numbers(text)[0]) / 2) ** 2


@solves
def growth_rate(text):
    [x], alpha0 = matrices(text), numbers(text, r"\alpha_0 =")[0]
    i, j = (int(index) - 1 for index in numbers(text, "in row"))
    return 1 - 2 * x[i, j] - alpha0 / 2 * (x[i].sum() + x[:, j].sum() - 2 * x[i, j])


@solves
def uniform_state(text):
    n, alpha0 = numbers(text)[0], numbers(text, r"\alpha_0 =")[0]
    return brentq(lambda x: 1 - x - alpha0 / 2 * (2 * n - 2) * x, 0, 1)


@solves
def row_entropy(text):
    return entropy(numbers(text, "strengths"))


@solves
def pitchfork_arm(text):
    mu1, mu2, delta = (numbers(text, name)[0] for name in (r"\mu_1 =", r"\mu_2 =", r"\delta ="))
    return brentq(lambda u: mu1 * delta + mu2 * u * u, 0, 9)


@solves
def cut_weight(text):
    side = re.search(r"Put (\w) and (\w)", text).groups()
    return crossing(text, {vertex: vertex in side for vertex in "ABCDE"})


@solves
def coin_flips(text):
    tosses = itertools.product((0, 1), repeat=5)
    return np.mean([crossing(text, dict(zip("ABCDE", toss, strict=True))) for toss in tosses])


@solves
def separation_chance(text):
    u, v = (np.array(numbers(vector)) for vector in re.findall(r"\((.*?)\)", text))
    assert u @ u == v @ v == 9
    return math.atan2(np.linalg.norm(np.cross(u, v)), u @ v) / math.pi


@solves
def ring_relaxation(text):
    n, weight = numbers(text)[:2]
    laplacian = networkx.laplacian_matrix(networkx.cycle_graph(int(n))).toarray()
    return weight * n / 4 * np.linalg.eigvalsh(laplacian)[-1]  # exact where all vertices are alike


@solves
def expected_cut(text):
    directions = np.array(numbers(text, "origin, at", "The"))
    sides = (np.cos(np.radians(directions - normal)) > 0 for normal in range(15, 360, 30))
    return np.mean([crossing(text, dict(zip("ABC", side, strict=True))) for side in sides])


@solves
def two_opt_change(text):
    def length(points):
        return np.abs(points - np.roll(points, 1, 0)).sum()

    points = np.reshape(numbers(text, "", "returns"), (6, 2))
    first, last = map("ABCDEF".index, re.search(r"from (\w) to (\w)", text).groups())
    order = [*range(first), *range(last, first - 1, -1), *range(last + 1, 6)]
    return length(points[order]) - length(points)


@solves
def neighbour_mean(text):
    mean, rho, cost = numbers(text)
    return rho * cost + (1 - rho) * mean


@solves
def forgetting_time(text):
    rho, level = numbers(text)
    return next(moves for moves in itertools.count() if rho**moves < level)


@solves
def restarts_needed(text):
    hits, wanted = numbers(text)
    return next(k for k in itertools.count() if 1 - (1 - hits / 100) ** k >= wanted / 100)


@solves
def blocks_cost(text):
    blocks = text.partition("the blocks")[2].split("|")
    return crossing(text, {v: k for k, block in enumerate(blocks) for v in block})


@solves
def best_breaks(text):
    graph = networkx.DiGraph()
    graph.add_weighted_edges_from(edges(text))
    return engine.solve(graph, "exact", capacity=numbers(text, "at most")[0]).objective


@solves
def count_orders(text):
    return sum(1 for _ in networkx.all_topological_sorts(chains(text)))


@solves
def count_cuts(text):
    return sum(1 for _ in networkx.antichains(chains(text)))


@pytest.mark.parametrize("kind", KINDS)
def test_the_answer_follows_from_the_text_and_nothing_else_is_marked_right(kind):
    for seed in range(25):
        question = draw(kind, seed)
        truth = SOLVERS[kind](question.text)
        assert question.answer == pytest.approx(truth, abs=1e-8), question.text
        assert question.is_right(f"{truth:.2f}")
        assert not question.is_right(f"{truth + 0.02:.2f}")


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_gives_one_question_and_other_seeds_others(kind):
    assert draw(kind, 7) == draw(kind, 7)
    assert len({draw(kind, seed).text for seed in range(20)}) >= 8


@pytest.mark.parametrize("typed", ["0.75", " 0,75 ", "3/4", "75%", ".75", "0.754"])
def test_a_number_may_be_written_in_the_usual_ways(typed):
    assert rounded("", 0.75, "").is_right(typed)


def test_thousands_and_a_typographers_minus_are_understood():
    assert Question("", -1099, "").is_right("−1,099")


@pytest.mark.parametrize("typed", ["", "%", "many", "1/0", "nan", "inf", "2+2"])
def test_what_is_no_number_is_not_marked(typed):
    with pytest.raises(InputError, match="is not a number"):
        Question("", 4, "").is_right(typed)
