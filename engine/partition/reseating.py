"""The vertex move of block annealing: lift a vertex out, and draw a block for it.

Blocks are ordered by integer *keys*: a place in the high bits, with room for new blocks between
any two, and the block's number in the low bits. Every vertex carries its block's key.

The draw takes the option with the greatest gain + T × a Gumbel variate, which gives it with
probability proportional to exp(gain / T), and needs neither an exponential nor a branch.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.core import rng
from engine.core.arrays import Ints
from engine.core.jit import inline, tight
from engine.partition.network import Links, Network

_GUMBEL = -np.log(rng.exponential_table().astype(np.float64))
_GUMBEL_BITS = len(_GUMBEL).bit_length() - 1
_SHARE_BITS = 63 - 3 * _GUMBEL_BITS  # what three variates leave of a random word
_BEYOND = 2**62  # above every key, as 0 is below


class Blocks(NamedTuple):
    block: Ints  # of each vertex
    key: Ints  # of each vertex's block
    load: Ints
    members: Ints
    unused: Ints  # a stack of free block numbers


@tight
def reseat(network: Network, blocks: Blocks, random: rng.State, heat: float, sweeps: int) -> None:
    """Move every vertex `sweeps` times. The blocks' numbers are then in no order."""
    block, key, load, members, unused = blocks
    n = len(block)
    bits = math.frexp(n + 1)[1]
    numbers, free = (1 << bits) - 1, _open(network, blocks, bits)
    for _ in range(sweeps):
        for v in range(n):
            low_key, low_gain = _greatest_key(network.before, key, v, 0, 0)
            high_key, high_gain = _greatest_key(network.after, key, v, -1, _BEYOND)
            gap = (high_key >> bits) - (low_key >> bits)
            if gap < 2:
                continue
            home, weight = np.uint32(key[v] & numbers), network.weight[v]
            load[home] -= weight
            members[home] -= 1
            unused[np.uint32(free)] = home
            free += members[home] == 0

            room = network.capacity - weight
            low_fits = (low_key != 0) & (load[np.uint32(low_key & numbers)] <= room)
            high_fits = (high_key != _BEYOND) & (load[np.uint32(high_key & numbers)] <= room)
            # Measured from the greatest gain, so that even the faintest noise settles a tie.
            top = max(low_gain * low_fits, high_gain * high_fits)
            word = int(np.int64(rng.bits(random) >> np.uint64(1)))
            low = low_gain - top + heat * _gumbel(word, 0) if low_fits else -math.inf
            high = high_gain - top + heat * _gumbel(word, 1) if high_fits else -math.inf
            alone = -network.block_cost - top + heat * _gumbel(word, 2)
            chosen = low_key if low > high else high_key
            if alone >= max(low, high):
                free -= 1
                share = (word >> 3 * _GUMBEL_BITS) / 2**_SHARE_BITS
                place = (low_key >> bits) + 1 + int(share * (gap - 1))
                chosen = place << bits | unused[np.uint32(free)]
            key[v], home = chosen, np.uint32(chosen & numbers)
            load[home] += weight
            members[home] += 1
    for v in range(n):
        block[v] = key[v] & numbers


@inline
def _open(network: Network, blocks: Blocks, bits: int) -> int:
    """Space the blocks evenly by their numbers and fill in the rest. Returns how many are free."""
    block, key, load, members, unused = blocks
    n, free = len(block), 0
    for number in range(n):
        load[number] = members[number] = 0
    for v in range(n):
        key[v] = (block[v] + 1) * (_BEYOND >> bits) | block[v]
        load[block[v]] += network.weight[v]
        members[block[v]] += 1
    for number in range(n - 1, -1, -1):
        unused[free] = number
        free += members[number] == 0
    return free


@inline
def _greatest_key(links: Links, key: Ints, v: int, flip: int, limit: int) -> tuple[int, int]:
    """Among v's neighbours and `limit`, and v's edge cost to it. The least, if `flip` is -1."""
    greatest, gain = limit ^ flip, 0
    for edge in range(links.start[v], links.start[v + 1]):
        theirs = key[links.other[edge]] ^ flip
        gain = (gain & -np.int64(theirs <= greatest)) + (
            links.cost[edge] & -np.int64(theirs >= greatest)
        )
        greatest = max(greatest, theirs)
    return greatest ^ flip, gain


@inline
def _gumbel(word: int, field: int) -> float:
    return float(_GUMBEL[word >> field * _GUMBEL_BITS & len(_GUMBEL) - 1])
