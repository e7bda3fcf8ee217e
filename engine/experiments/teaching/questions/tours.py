"""Questions on local search and the statistics of its landscape."""

import itertools
import math
from random import Random

from engine.experiments.teaching.questions.question import Question, listed


def two_opt_change(random: Random) -> Question:
    points = random.sample(list(itertools.product(range(8), repeat=2)), 6)
    at = dict(zip("ABCDEF", points, strict=True))
    first = random.randint(1, 3)
    last = random.randint(first + 1, 4)
    a, b, c, d = ("ABCDEF"[k] for k in (first - 1, first, last, last + 1))
    new, other_new, old, other_old = (
        abs(at[u][0] - at[v][0]) + abs(at[u][1] - at[v][1])
        for u, v in ((a, c), (b, d), (a, b), (c, d))
    )
    change = new + other_new - old - other_old
    return Question(
        f"A tour visits {listed(f'{name} {point}' for name, point in at.items())} and returns to A."
        " Distances are walked along a street grid: the difference in $x$ plus that in $y$. By how"
        f" much does the length change if the stretch from {b} to {c} is reversed? Write a fall as"
        " a negative number.",
        change,
        f"The stretch keeps its own length. The edges {a}{b} and {c}{d} go, and {a}{c} and {b}{d}"
        f" come: ${new} + {other_new} - {old} - {other_old} = {change}$.",
    )


def neighbour_mean(random: Random) -> Question:
    mean, rho = 100 * random.randint(20, 60), random.choice((0.9, 0.92, 0.95, 0.96, 0.98))
    cost = 100 * random.randint(5, 15)
    answer = round(mean + rho * (cost - mean))
    return Question(
        rf"A landscape of tours has $\mu = {mean}$ and $\rho = {rho}$. What is the mean length of"
        f" the neighbours of a tour of length $c = {cost}$?",
        answer,
        rf"$\mu + \rho\,(c - \mu) = {mean} - {rho} \cdot {mean - cost} = {answer}$. A random move"
        f" makes this good tour {answer - cost} longer on average.",
    )


def forgetting_time(random: Random) -> Question:
    rho, level = random.randint(80, 98) / 100, random.choice((0.5, 0.25, 0.1))
    return _first_power(
        rf"Neighbours have the correlation $\rho = {rho}$. After how many random moves is the"
        f" correlation with the start first below {level}?",
        rho,
        level,
        "After $k$ moves the correlation is",
    )


def restarts_needed(random: Random) -> Question:
    hits, wanted = random.randint(2, 30), random.choice((90, 95, 99))
    return _first_power(
        f"One descent reaches a target with a chance of {hits}%. How many independent descents make"
        f" it at least {wanted}% sure that one of them does?",
        (100 - hits) / 100,
        (100 - wanted) / 100,
        "All of $k$ descents miss with the chance",
    )


def _first_power(text: str, base: float, level: float, meaning: str) -> Question:
    exact = math.log(level) / math.log(base)
    return Question(
        text,
        math.ceil(exact),
        rf"{meaning} ${base}^k$. That is {level} at $k = \ln {level} / \ln {base} = {exact:.3f}$,"
        f" so it takes {math.ceil(exact)}.",
    )


KINDS = (two_opt_change, neighbour_mean, forgetting_time, restarts_needed)
