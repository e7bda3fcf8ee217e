"""A random topological order that keeps together the connected pieces of each block.

Pieces, and the vertices within each, are drawn from those that are ready: with chance `follow`
from the ones that the last draw made ready, if there are any.
"""

from typing import NamedTuple

import numpy as np

from engine.core import rng
from engine.core.arrays import Ints
from engine.core.jit import inline, tight
from engine.partition.bound import find_root
from engine.partition.breaks import Table
from engine.partition.network import Links, Network


class Pieces(NamedTuple):
    piece: Ints  # of each vertex, named after one of its members
    piece_waits: Ints  # for so many edges from other pieces
    vertex_waits: Ints  # for so many edges from its own piece
    first_source: Ints  # with `next_source`, lists each piece's vertices that wait for none
    next_source: Ints
    ready_pieces: Ints
    ready_vertices: Ints


@tight
def reshuffle(
    network: Network, block: Ints, pieces: Pieces, table: Table, follow: float, random: rng.State
) -> None:
    piece, piece_waits, vertex_waits, first_source, next_source, ready_pieces, ready = pieces
    n, after = len(block), network.after
    _find_pieces(network.before, block, pieces)
    pieces_ready = fresh_pieces = placed = 0
    for v in range(n):
        if piece[v] == v and piece_waits[v] == 0:
            ready_pieces[pieces_ready] = v
            pieces_ready += 1
    while pieces_ready:
        current = _take(ready_pieces, pieces_ready, fresh_pieces, follow, random)
        pieces_ready -= 1
        count = fresh = fresh_pieces = 0
        v = first_source[current]
        while v >= 0:
            ready[count], count, v = v, count + 1, next_source[v]
        while count:
            v = _take(ready, count, fresh, follow, random)
            count, fresh = count - 1, 0
            table.order[placed], table.position[v] = v, placed
            placed += 1
            for edge in range(after.start[v], after.start[v + 1]):
                successor = after.other[edge]
                if piece[successor] == current:
                    vertex_waits[successor] -= 1
                    if vertex_waits[successor] == 0:
                        ready[count], count, fresh = successor, count + 1, fresh + 1
                else:
                    piece_waits[piece[successor]] -= 1
                    if piece_waits[piece[successor]] == 0:
                        ready_pieces[pieces_ready] = piece[successor]
                        pieces_ready, fresh_pieces = pieces_ready + 1, fresh_pieces + 1


@inline
def _find_pieces(before: Links, block: Ints, pieces: Pieces) -> None:
    piece, n = pieces.piece, len(block)
    for v in range(n):
        piece[v], pieces.piece_waits[v], pieces.first_source[v] = v, 0, -1
        root, inside = v, 0
        for edge in range(before.start[v], before.start[v + 1]):
            if block[before.other[edge]] == block[v]:
                other = find_root(piece, before.other[edge])
                piece[max(root, other)] = min(root, other)
                root, inside = min(root, other), inside + 1
        pieces.vertex_waits[v] = inside
    for v in range(n):
        root = piece[v] = piece[piece[v]]  # leaders are lower, and so already final
        degree = np.int64(before.start[v + 1] - before.start[v])
        pieces.piece_waits[root] += degree - pieces.vertex_waits[v]
        if pieces.vertex_waits[v] == 0:
            pieces.next_source[v], pieces.first_source[root] = pieces.first_source[root], v


@inline
def _take(pool: Ints, count: int, fresh: int, follow: float, random: rng.State) -> int:
    """Remove a random item, with chance `follow` one of the `fresh` ones at the end."""
    if count == 1:
        return int(pool[0])
    among = fresh if fresh and rng.uniform(random) < follow else count
    slot = count - 1 - rng.below(random, among)
    item, pool[slot] = pool[slot], pool[count - 1]
    return int(item)
