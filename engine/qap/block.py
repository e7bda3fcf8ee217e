"""The oscillators of an M × M block, integrated while the rest of a permutation is frozen.

The frozen cells stay at X = 1/γ, so they enter the block's G as a constant, which is read from the
cached field. A step therefore costs O(M³), whatever n is.
"""

from typing import NamedTuple

import numpy as np

from engine.core import rng
from engine.core.arrays import Array, Floats, Ints
from engine.core.jit import inline, tight
from engine.qap import growth
from engine.qap.field import Placement, Weights
from engine.qap.growth import Cells, Coupling
from engine.qap.instance import QapInstance
from engine.qap.phases import Knobs, euler_step, is_permutation, randomise

MAX_STEPS = 2000


class Scaled(NamedTuple):
    """The whole instance's factors of G, scaled but not centred."""

    left: Floats
    right: Floats
    divisor: float  # from costs to the scaled units
    centre: bool


class Block(NamedTuple):
    facilities: Ints  # -1 before the first pick
    locations: Ints  # where those facilities were when picked
    choice: Ints  # the proposal: for each facility, an index into `locations`
    coupling: Coupling
    cells: Cells
    psi: Array
    scratch: Floats


def scaled_instance(instance: QapInstance, scale: str) -> Scaled:
    of_a, of_b = growth.divisor(instance.a, scale), growth.divisor(instance.b, scale)
    left, right = growth.terms(instance.a / of_a, instance.b / of_b)
    return Scaled(left, right, of_a * of_b, scale == "auto")


def new_block(scaled: Scaled, size: int) -> Block:
    def blank(*leading: int) -> Array:
        return growth.square(np.zeros((*leading, size, size)), np.float32)

    terms = len(scaled.left)
    return Block(
        facilities=np.full(size, -1, np.int64),
        locations=np.zeros(size, np.int64),
        choice=np.arange(size, dtype=np.int64),
        coupling=Coupling(blank(terms), blank(terms), blank()),
        cells=growth.new_cells(np.zeros((size, size)), np.float32),
        psi=growth.square(np.ones((size, size)), np.float32),
        scratch=np.zeros((size, size)),
    )


@tight
def _centre(matrix: Array, size: int) -> None:
    for i in range(size):
        mean = 0.0
        for j in range(size):
            mean += matrix[i, j]
        for j in range(size):
            matrix[i, j] -= mean / size
    for j in range(size):
        mean = 0.0
        for i in range(size):
            mean += matrix[i, j]
        for i in range(size):
            matrix[i, j] -= mean / size


@tight
def couple_block(
    scaled: Scaled, weights: Weights, placement: Placement, block: Block, gamma: float
) -> None:
    """Fill in the coupling of the picked facilities and locations."""
    size, coupling, constant = block.cells.n, block.coupling, block.scratch
    facilities, locations = block.facilities, block.locations
    for i in range(size):
        location = np.uint64(locations[i])
        for j in range(size):
            facility = np.uint64(facilities[j])
            # The field, less the part that comes from the block itself.
            frozen = placement.field[facility, location] - weights.linear[facility, location]
            for t in range(len(weights.left)):
                for k in range(size):
                    frozen -= (
                        weights.left[t, np.uint64(facilities[k]), facility]
                        * weights.right[t, np.uint64(locations[k]), location]
                    )
            constant[i, j] = frozen * weights.unit / scaled.divisor

    for t in range(len(scaled.left)):
        left, right = coupling.left[t], coupling.right[t]
        for i in range(size):
            for j in range(size):
                left[i, j] = scaled.left[t, locations[i], locations[j]]
                right[i, j] = scaled.right[t, facilities[i], facilities[j]]
        if scaled.centre:
            _add_uniform_response(left, right, block)
            _centre(left, size)
            _centre(right, size)
    if scaled.centre:
        _centre(constant, size)
    for i in range(size):
        for j in range(size):
            coupling.constant[i, j] = constant[i, j] / gamma


@inline
def _add_uniform_response(left: Array, right: Array, block: Block) -> None:
    """Add left · (ones / M) · right: what centring the factors takes out of G."""
    size, sums = block.cells.n, block.cells.column_sums
    for j in range(size):
        total = 0.0
        for k in range(size):
            total += right[k, j]
        sums[j] = total / size
    for i in range(size):
        total = 0.0
        for k in range(size):
            total += left[i, k]
        for j in range(size):
            block.scratch[i, j] += total * sums[j]


@tight
def propose(
    scaled: Scaled,
    weights: Weights,
    placement: Placement,
    block: Block,
    knobs: Knobs,
    random: rng.State,
) -> tuple[bool, int]:
    """Integrate from a random start. Returns whether a permutation formed, and the steps taken."""
    cells, size = block.cells, block.cells.n
    couple_block(scaled, weights, placement, block, knobs.gamma)
    randomise(block.coupling, cells, block.psi, knobs, random)
    for step in range(MAX_STEPS):
        euler_step(block.coupling, cells, block.psi, knobs)
        if is_permutation(cells):
            for j in range(size):
                block.choice[j] = 0
                for i in range(size):
                    if cells.x[i, j] > cells.x[block.choice[j], j]:
                        block.choice[j] = i
            return True, step + 1
    return False, MAX_STEPS


@inline
def shuffle_block(block: Block, random: rng.State) -> None:
    rng.shuffle(random, block.choice)
