"""Questions on the competing cells of the oscillator and replicator models."""

import math
from random import Random

from engine.experiments.teaching.questions.question import (
    Question,
    listed,
    matrix,
    rounded,
    summed,
)


def phase_strength(random: Random) -> Question:
    degrees = random.choice((-1, 1)) * random.randrange(30, 166, 15)
    cosine = math.cos(math.radians(degrees))
    strength = (1 + cosine) / 2
    return rounded(
        rf"An oscillator's phase is $\theta = {degrees}^\circ$ from the pacemaker's. What is its"
        " strength $X$?",
        strength,
        rf"$\cos\theta = {cosine:.3f}$, so $X = (1 + \cos\theta)/2 = {strength:.3f}$.",
    )


def growth_rate(random: Random) -> Question:
    x = [[random.randint(0, 3) / 10 for _ in range(3)] for _ in range(3)]
    i, j, alpha0 = random.randrange(3), random.randrange(3), random.choice((2.2, 2.4, 3, 4))
    x[i][j] = random.randint(1, 4) / 10
    others = [x[i][k] for k in range(3) if k != j] + [x[k][j] for k in range(3) if k != i]
    rate = round(1 - 2 * x[i][j] - alpha0 / 2 * sum(others), 9) + 0.0
    fate = "grows" if rate > 0 else "shrinks" if rate < 0 else "rests"
    return rounded(
        f"The strengths are\n\n$X = {matrix(x)}$\n\n"
        rf"With $\gamma = 2$, $\alpha_0 = {alpha0}$ and $\alpha_1 = 0$, what is the growth rate $f$"
        f" of the cell in row {i + 1}, column {j + 1}?",
        rate,
        f"Its rivals add up to $R = {summed(f'{v:g}' for v in others)} = {sum(others):g}$. So"
        rf" $f = 1 - 2 \cdot {x[i][j]:g} - {alpha0 / 2:g} \cdot {sum(others):g} = {rate:g}$,"
        f" and the cell {fate}.",
    )


def uniform_state(random: Random) -> Question:
    n, alpha0 = random.randint(3, 7), random.randint(1, 9) / 10
    strength = 1 / (1 + alpha0 * (n - 1))
    return rounded(
        rf"In the replicator model with $n = {n}$, $\alpha_0 = {alpha0}$ and $\alpha_1 = 0$, all"
        " cells rest at the same strength $X$. What is it?",
        strength,
        f"A cell has {n - 1} rivals in its row and {n - 1} in its column, so $R = {2 * n - 2}X$. At"
        rf" rest $f = 1 - X - {alpha0} \cdot {n - 1}X = 0$, which gives $X = {strength:.3f}$.",
    )


def row_entropy(random: Random) -> Question:
    counts = [random.randint(1, 6) for _ in range(3)] + [0]
    random.shuffle(counts)
    total = sum(counts)
    living = [count for count in counts if count]
    terms = [-count / total * math.log(count / total) for count in living]
    return rounded(
        f"One row of $X$ holds the strengths {listed(f'{count / 10:g}' for count in counts)}."
        " What is its entropy, with natural logarithms?",
        sum(terms),
        f"As shares of their sum, the living cells are {listed(f'{c}/{total}' for c in living)}; a"
        rf" dead one adds nothing. Summing $-q \ln q$ over the shares $q$ gives"
        f" ${summed(f'{term:.3f}' for term in terms)} = {sum(terms):.3f}$. Four equal cells would"
        rf" give $\ln 4 = {math.log(4):.3f}$.",
    )


def pitchfork_arm(random: Random) -> Question:
    mu1, mu2, before = random.randint(1, 6), random.randint(1, 4), random.randint(1, 9) / 100
    square = mu1 * before / mu2
    return rounded(
        rf"Near its death a cell obeys $\dot u = (\mu_1 \delta + \mu_2 u^2)\,u$, with"
        rf" $\mu_1 = -{mu1}$ and $\mu_2 = -{mu2}$. At which $u > 0$ does it rest when"
        rf" $\delta = -{before}$?",
        math.sqrt(square),
        rf"At rest with $u > 0$ the bracket is 0, so $u^2 = -\mu_1 \delta / \mu_2 = {square:.4f}$"
        rf" and $u = {math.sqrt(square):.3f}$. For $\delta > 0$ there is no such $u$: the cell is"
        " dead.",
    )


KINDS = (phase_strength, growth_rate, uniform_state, row_entropy, pitchfork_arm)
