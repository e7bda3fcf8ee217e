"""The best of two partitions, stretch by stretch.

Wherever both have dealt with the same set of vertices, what comes before is independent of what
comes after, if each edge is charged to its tail. So each stretch between two such cuts can be
taken from whichever partition is cheaper there. A long graph gains most: its far parts no longer
have to be lucky in the same round.
"""

from engine.core.arrays import Ints
from engine.core.jit import inline, tight
from engine.partition.network import Indices, Network
from engine.partition.search import Best


@tight
def splice(network: Network, best: Best, order: Indices, block: Ints, spare: Ints) -> None:
    """Improve `best` with the partition `block`, whose blocks are runs of `order`.

    `spare` is an array of n to work in.
    """
    held, size, n = best[0], spare, len(order)
    for number in range(n):
        size[number] = 0
    for v in range(n):
        size[held[v]] += 1
    # The stretch begins at position `first` and at the held block `lowest`, and so far touches the
    # held blocks below `beyond`, which have `covered` vertices with all earlier ones.
    first = lowest = beyond = covered = numbered = saving = 0
    for place, v in enumerate(order):
        while beyond <= held[v]:
            covered, beyond = covered + size[beyond], beyond + 1
        saving += _saving(network, held, block, v)
        if covered > place + 1 or (place + 1 < n and block[order[place + 1]] == block[v]):
            continue
        lowest_new = block[order[first]]
        held_count, new_count = beyond - lowest, block[v] + 1 - lowest_new
        saving += (held_count - new_count) * network.block_cost
        for index in range(first, place + 1):
            u = order[index]
            held[u] = numbered + (block[u] - lowest_new if saving >= 0 else held[u] - lowest)
        numbered += new_count if saving >= 0 else held_count
        best[1][0] -= max(saving, 0)
        first, lowest, saving = place + 1, beyond, 0


@inline
def _saving(network: Network, held: Ints, block: Ints, v: int) -> int:
    after, saving = network.after, 0
    for edge in range(after.start[v], after.start[v + 1]):
        head = after.other[edge]
        saving += after.cost[edge] * (int(held[head] != held[v]) - int(block[head] != block[v]))
    return saving
