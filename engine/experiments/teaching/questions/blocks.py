"""Questions on sequential partitions, and on the size of the search for one."""

import math
from random import Random

from engine.experiments.teaching.questions.question import Question, listed, summed

Edges = dict[tuple[int, int], int]


def _graph(random: Random, n: int) -> Edges:
    """A chain and two longer edges, on the vertices from 1."""
    skips = random.sample([(u, u + gap) for gap in (2, 3) for u in range(1, n + 1 - gap)], 2)
    pairs = sorted([(u, u + 1) for u in range(1, n)] + skips)
    return {pair: random.randint(1, 9) for pair in pairs}


def _spelt(edges: Edges) -> str:
    return listed(f"{u}→{v}: {cost}" for (u, v), cost in edges.items())


def blocks_cost(random: Random) -> Question:
    edges, ends = _graph(random, 6), sorted(random.sample(range(1, 6), 2))
    runs = [range(y + 1, x + 1) for y, x in zip([0, *ends], [*ends, 6], strict=True)]
    cut = {(u, v): c for (u, v), c in edges.items() if any(u <= end < v for end in ends)}
    return Question(
        f"Six jobs have these edges and costs: {_spelt(edges)}. What is the cost of the blocks"
        f" {' | '.join(' '.join(map(str, run)) for run in runs)}?",
        sum(cut.values()),
        f"The edges between different blocks are {_spelt(cut)}. Each counts once, however far it"
        f" leads: ${summed(cut.values())} = {sum(cut.values())}$.",
    )


def best_breaks(random: Random) -> Question:
    n, capacity = 5, random.choice((2, 3))
    edges, table, lines = _graph(random, n), [0], []
    for x in range(1, n + 1):
        candidates = [
            (table[y], sum(cost for (u, v), cost in edges.items() if y < u <= x < v))
            for y in reversed(range(max(0, x - capacity), x))
        ]
        table.append(min(map(sum, candidates)))
        lines.append(rf"- $T({x}) = \min({listed(map(summed, candidates))}) = {table[x]}$")
    return Question(
        f"Five jobs stay in the order 1 to 5, and a block holds at most {capacity} of them. The"
        f" edges and costs are {_spelt(edges)}. What is the least cost of a partition?",
        table[n],
        "Start from $T(0) = 0$. Each candidate is an earlier $T$ plus the edges that leave the last"
        " block, with the shortest last block first.\n\n" + "\n".join(lines),
    )


def _chains(random: Random, count: int, longest: int) -> tuple[list[int], str]:
    lengths = sorted(random.randint(2, longest) for _ in range(count))
    return lengths, (
        f"A graph consists of {count} separate chains, of {listed(lengths[:-1])} and {lengths[-1]}"
        " jobs. Within a chain, each job must follow the one before."
    )


def count_orders(random: Random) -> Question:
    (short, long), story = _chains(random, 2, 6)
    orders = math.comb(short + long, short)
    return Question(
        f"{story} In how many orders can all the jobs be done?",
        orders,
        f"An order is settled by which {short} of its {short + long} places go to the first chain:"
        rf" $\binom{{{short + long}}}{{{short}}} = {orders}$.",
    )


def count_cuts(random: Random) -> Question:
    lengths, story = _chains(random, 3, 9)
    choices = [length + 1 for length in lengths]
    product = r" \cdot ".join(map(str, choices))
    return Question(
        f"{story} How many cuts has it, counting the empty one and the full one?",
        math.prod(choices),
        "A cut says how far each chain has got: anywhere from no job to all of them. The chains are"
        f" independent, so there are ${product} = {math.prod(choices)}$.",
    )


KINDS = (blocks_cost, best_breaks, count_orders, count_cuts)
