"""Simulated annealing over flips.

One step is a sweep: each vertex in turn flips with probability min(1, exp(gain / T)). T falls
linearly from `hot` to `cold` in each of `cycles` equal parts of the run. A cycle starts from a
random cut and ends by climbing to a local optimum.

One offer in 16 is taken only if it gains. Otherwise every flip that changes nothing is certain, and
a sweep in order carries each flaw along a path or ring instead of letting two meet and cancel.
"""

import math

import numpy as np

from engine.core import rng, simd
from engine.core.arrays import Floats
from engine.core.jit import inline, tight
from engine.core.parameters import Parameter, Params, Rule
from engine.maxcut.flips import (
    BLOCK,
    LOGS,
    WINDOW,
    Flips,
    FlipSearch,
    flip,
    keep_if_best,
    recount,
    scatter,
)
from engine.maxcut.graph import Adjacency
from engine.maxcut.instance import MaxCutInstance

_MAX_CLIMBS = 100  # sweeps; a limit, because rounding errors could make a climb go round


def _temperature_rule(share: float, percentile: int) -> Rule:
    """In a random cut, vertex i's gain has the spread √Σ_j W_ij². Percentiles ignore a few hubs."""

    def compute(instance: MaxCutInstance, _: Params) -> float:
        squares = instance.graph.sums_at_vertices(instance.graph.weights**2)
        square = np.percentile(squares[squares > 0], percentile) if squares.any() else 1.0
        return float(f"{share * math.sqrt(square):.3g}")

    return Rule(f"{share} × the spread of a flip's gain, at the {percentile}th percentile", compute)


def _cycles(instance: MaxCutInstance, params: Params) -> int:
    """A few, where they cost little, so that a run that is cut short has cooled at least once."""
    per_vertex: int = params["length"] // max(instance.n, 50)
    return max(per_vertex // 20, min(per_vertex // 3, 3))


HOT = Parameter(
    name="hot",
    label="Starting temperature",
    help="A flip that loses this much is at first accepted 37% of the time.",
    kind=float,
    default=_temperature_rule(0.35, 90),
    low=1e-300,
    log=True,
    live=True,
)
COLD = Parameter(
    name="cold",
    label="Final temperature",
    help="The temperature at the end of each cycle.",
    kind=float,
    default=_temperature_rule(0.07, 10),
    low=1e-300,
    log=True,
    live=True,
)
LENGTH = Parameter(
    name="length",
    label="Sweeps",
    help="The length of the run. A sweep offers every vertex a flip.",
    kind=int,
    default=10_000,
    low=1,
    log=True,
)
CYCLES = Parameter(
    name="cycles",
    label="Cooling cycles",
    help="How many times the run cools, each time from a new random start.",
    kind=int,
    default=Rule("one for every 20 n sweeps, but 3 if each gets 3 n", _cycles),
    low=1,
    log=True,
    span=(1, 100),
)


class Annealing(FlipSearch):
    name = "annealing"
    title = "Simulated annealing"
    summary = "Flips one vertex at a time, and accepts ever fewer bad flips as it cools."
    step_name = "sweep"
    schedule = "length"
    parameters = (HOT, COLD, LENGTH, CYCLES)

    def start(self) -> None:
        super().start()
        self.flipped = 0  # in the last sweep

    def _cooling(self) -> tuple[float, float, int]:
        cycle = -(-self.params["length"] // self.params["cycles"])
        return self.params["hot"], self.params["cold"], cycle

    def take_steps(self, count: int) -> int:
        state = self.graph.adjacency, self.flips, self.random
        self.flipped = anneal(*state, *self._cooling(), self.steps, count)
        return count

    def readings(self) -> dict[str, float]:
        return super().readings() | {
            "temperature": _temperature(*self._cooling(), max(self.steps - 1, 0)),
            "acceptance": self.flipped / max(self.graph.n, 1),
        }


@inline
def _temperature(hot: float, cold: float, cycle: int, step: int) -> float:
    progress = (step % cycle + 1) / cycle
    return (1 - progress) * hot + progress * cold


@inline
def _willing(flips: Flips, first: int, logs: Floats, place: int, temperature: float) -> int:
    """A bit for each vertex of the block that would accept a flip now. Padding never does."""
    lanes, heat, bits = simd.lanes(logs), simd.splat(logs, temperature), 0
    for lane in range(0, BLOCK, lanes):
        x = simd.load(flips.x, first + lane)
        allowed = heat * simd.load(logs, place + lane) * (x * x)
        bits |= simd.less_bits(allowed, x * simd.load(flips.field, first + lane)) << lane
    return bits


@tight
def _sweep(adjacency: Adjacency, flips: Flips, random: rng.State, temperature: float) -> int:
    flipped, place = 0, 0
    for first in range(0, len(flips.x), BLOCK):
        place = place + BLOCK if first % WINDOW else rng.below(random, rng.EXPONENTIAL_COUNT)
        willing = _willing(flips, first, LOGS, place, temperature)
        while willing:
            lane = simd.lowest_bit(willing)
            flip(adjacency, flips, first + lane)
            flipped += 1
            willing = _willing(flips, first, LOGS, place, temperature) & (-2 << lane)
    keep_if_best(flips)
    return flipped


@tight
def anneal(
    adjacency: Adjacency,
    flips: Flips,
    random: rng.State,
    hot: float,
    cold: float,
    cycle: int,
    first_step: int,
    count: int,
) -> int:
    """Makes `count` sweeps of cycles that are `cycle` sweeps long; returns the last one's flips."""
    flipped = 0
    for step in range(first_step, first_step + count):
        if step % cycle == 0:
            scatter(adjacency, flips, random)
        flipped = _sweep(adjacency, flips, random, _temperature(hot, cold, cycle, step))
        if (step + 1) % cycle == 0:
            recount(adjacency, flips)
            for _ in range(_MAX_CLIMBS):
                if not _sweep(adjacency, flips, random, 0.0):
                    break
    return flipped
