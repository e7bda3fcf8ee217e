"""Questions on cuts, random planes and the relaxation."""

import itertools
import math
from random import Random

from engine.experiments.teaching.questions.question import Question, listed, rounded, summed

Edges = dict[tuple[str, str], int]


def _graph(random: Random) -> Edges:
    pairs = sorted(random.sample(list(itertools.combinations("ABCDE", 2)), 7))
    return {pair: random.randint(1, 9) for pair in pairs}


def _spelt(edges: Edges) -> str:
    return listed(f"{u}–{v}: {weight}" for (u, v), weight in edges.items())


def cut_weight(random: Random) -> Question:
    edges, side = _graph(random), sorted(random.sample("ABCDE", 2))
    cut = {(u, v): w for (u, v), w in edges.items() if (u in side) != (v in side)}
    return Question(
        f"A graph has these edges and weights: {_spelt(edges)}. Put {side[0]} and {side[1]} on one"
        " side and the rest on the other. What does the cut weigh?",
        sum(cut.values()),
        f"The edges with one end on each side are {_spelt(cut)}. Together: {sum(cut.values())}.",
    )


def coin_flips(random: Random) -> Question:
    edges = _graph(random)
    total = sum(edges.values())
    return Question(
        f"A graph has these edges and weights: {_spelt(edges)}. A fair coin picks each vertex's"
        " side. What does the cut weigh on average?",
        total / 2,
        "Wherever one end of an edge lands, the other lands opposite with chance 1/2. Averages add"
        f" up, so the mean cut is half the total weight: ${total}/2 = {total / 2:g}$.",
    )


def separation_chance(random: Random) -> Question:
    # All of these have length 3.
    signed = [tuple(random.choice((-x, x)) for x in shape) for shape in ((1, 2, 2), (2, 1, 2))]
    u, v = signed if random.random() < 0.5 else (signed[0][::-1], signed[1])
    dot = sum(x * y for x, y in zip(u, v, strict=True))
    angle = math.acos(dot / 9)
    return rounded(
        rf"The ends of an edge are at the unit vectors $\tfrac13 {u}$ and $\tfrac13 {v}$. What is"
        " the chance that a random plane through the origin separates them?",
        angle / math.pi,
        rf"Their dot product is $\cos\theta = {dot}/9$, so $\theta ="
        rf" {math.degrees(angle):.1f}^\circ$. The chance is that share of $180^\circ$:"
        f" ${angle / math.pi:.3f}$.",
    )


def ring_relaxation(random: Random) -> Question:
    n, weight = random.choice((3, 7, 9, 11, 13)), random.randint(1, 5)
    angle = math.pi * (n - 1) / n
    value = n * weight * (1 - math.cos(angle)) / 2
    return rounded(
        f"A ring has {n} vertices, and each edge weighs {weight}. In the best placement every edge"
        rf" spans the angle $\theta = {n - 1}\pi/{n}$. What is the relaxation's value $P$?",
        value,
        rf"$P = {n} \cdot {weight} \cdot (1 - \cos\theta)/2$ with $\cos\theta ="
        f" {math.cos(angle):.5f}$, which is ${value:.3f}$. The best cut leaves one edge out and"
        f" weighs {(n - 1) * weight}, so $P$ overshoots it.",
    )


def expected_cut(random: Random) -> Question:
    directions = sorted(random.sample(range(0, 360, 30), 3))
    edges = {(u, v): random.randint(1, 9) for u, v in itertools.combinations("ABC", 2)}
    angles = [min(y - x, 360 - y + x) for x, y in itertools.combinations(directions, 2)]
    terms = list(zip(edges.values(), angles, strict=True))
    mean = sum(weight * angle for weight, angle in terms) / 180
    products = summed(rf"{weight} \cdot {angle}" for weight, angle in terms)
    return rounded(
        f"Vertices A, B and C lie on a circle round the origin, at"
        f" {listed(f'{d}°' for d in directions)}. The edges and weights are {_spelt(edges)}."
        " What is the mean cut $E$ of a random plane?",
        mean,
        f"The edges span {listed(f'{a}°' for a in angles)}, the short way round. So"
        f" $E = ({products})/180 = {mean:.3f}$.",
    )


KINDS = (cut_weight, coin_flips, separation_chance, ring_relaxation, expected_cut)
