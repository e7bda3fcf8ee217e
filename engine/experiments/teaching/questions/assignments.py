"""Questions on the cost of an assignment."""

import itertools
from random import Random

from engine.experiments.teaching.questions.question import Question, listed, matrix, summed

_NAMES = "ABCD"
Pair = tuple[int, int]


def assignment_cost(random: Random) -> Question:
    pairs = list(itertools.combinations(range(3), 2))
    a, b = ([[0] * 3 for _ in range(3)] for _ in range(2))
    for table in (a, b):
        for (j, k), entry in zip(pairs, random.sample(range(1, 10), 3), strict=True):
            table[j][k] = table[k][j] = entry
    p = random.choice(list(itertools.permutations(range(3)))[1:])
    terms = [(a[j][k], b[p[j]][p[k]]) for j, k in pairs]
    cost = 2 * sum(flow * distance for flow, distance in terms)
    return Question(
        f"Three facilities have the flows $A$, and three locations the distances $B$:\n\n"
        f"$A = {matrix(a)}$ and $B = {matrix(b)}$\n\n"
        f"Facilities 1, 2 and 3 go to locations {listed(place + 1 for place in p)}, in that order."
        " What is the cost $L$? Count each pair in both directions.",
        cost,
        "The pairs of facilities (1, 2), (1, 3) and (2, 3) end up at the locations"
        f" {listed((p[j] + 1, p[k] + 1) for j, k in pairs)}. Flow times distance, both ways,"
        f" gives $L = 2\\,({_products(terms)}) = {cost}$.",
    )


def swap_change(random: Random) -> Question:
    pairs = sorted(random.sample(list(itertools.combinations(range(4), 2)), 4))
    flows = dict(zip(pairs, random.sample(range(1, 10), 4), strict=True))
    r, s = sorted(random.sample(range(4), 2))
    after = [{r: s, s: r}.get(j, j) for j in range(4)]
    moved = [(j, k) for j, k in pairs if (j in (r, s)) != (k in (r, s))]
    terms = [(flows[j, k], abs(after[j] - after[k]) - (k - j)) for j, k in moved]
    change = 2 * sum(flow * stretch for flow, stretch in terms)
    return Question(
        "Facilities A, B, C and D stand in that order along a corridor, one step apart. The flows"
        f" are {listed(f'{_name(pair)}: {flow}' for pair, flow in flows.items())}; other pairs have"
        f" none. By how much does the cost change if {_NAMES[r]} and {_NAMES[s]} swap places?"
        " Count each pair in both directions, and write a fall as a negative number.",
        change,
        f"Only a pair with exactly one end in the swap can change: {listed(map(_name, moved))}."
        " Each flow times the change in its distance, both ways, gives"
        f" $2\\,({_products(terms)}) = {change}$.",
    )


def _name(pair: Pair) -> str:
    return "–".join(_NAMES[j] for j in pair)


def _products(terms: list[Pair]) -> str:
    return summed(rf"{x} \cdot {y if y >= 0 else f'({y})'}" for x, y in terms)


KINDS = (assignment_cost, swap_change)
