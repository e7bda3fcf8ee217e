"""Simulated annealing over swaps.

One step is a turn: the next facility in order is offered a swap with each later one, and takes it
with probability min(1, exp(-change / T)). T falls geometrically from `hot` to `cold` in each of
`cycles` equal parts of the run.
"""

import numpy as np

from engine.core import rng
from engine.core.arrays import Array, Floats
from engine.core.jit import inline, tight
from engine.core.parameters import Parameter, Params, Rule
from engine.core.stepper import Frame
from engine.qap.field import Placement, Weights, all_changes, keep_if_best, swap, swap_change
from engine.qap.instance import QapInstance
from engine.qap.scales import freezing_temperature, melting_temperature, scales_of
from engine.qap.swap_search import SwapSearch

# -ln(u) in a fixed random order, repeated so that a run of n can start anywhere.
EXPONENTIALS = np.tile(np.random.RandomState(0).permutation(rng.exponential_table()), 2).astype(
    float
)
_VERY_UNEVEN = 0.85
_MEMORY = 2e-4  # the acceptance rate looks back over about 1 / _MEMORY trials


def _cycles(instance: QapInstance, params: Params) -> int:
    """Past some length, a fresh try gains more than slower cooling.

    With very uneven costs that comes sooner, since the heavy flows freeze early and by chance.
    """
    n, uneven = instance.n, scales_of(instance).unevenness > _VERY_UNEVEN
    return int(params["length"]) // (n * n * min(n, 8 if uneven else 60))


class Annealing(SwapSearch):
    name = "annealing"
    title = "Simulated annealing"
    summary = "Swaps two facilities at a time, and accepts ever fewer bad swaps as it cools."
    step_name = "turn"
    schedule = "length"
    parameters = (
        Parameter(
            name="hot",
            label="Starting temperature",
            help="A swap that costs this much more is at first accepted 37% of the time.",
            kind=float,
            default=Rule(
                "at least 1.5/√n × the spread of a random swap's cost",
                lambda instance, _: melting_temperature(instance),
            ),
            low=1e-300,
            log=True,
            live=True,
        ),
        Parameter(
            name="cold",
            label="Final temperature",
            help="The temperature at the end of each cycle.",
            kind=float,
            default=Rule(
                "accepts one uphill swap in 10 n at a local optimum",
                lambda instance, _: freezing_temperature(instance),
            ),
            low=1e-300,
            log=True,
            live=True,
        ),
        Parameter(
            name="length",
            label="Turns",
            help="The length of the run. In a turn, one facility is offered swaps with the rest.",
            kind=int,
            default=Rule("2,000 × n", lambda instance, _: 2000 * instance.n),
            low=1,
            log=True,
        ),
        Parameter(
            name="cycles",
            label="Cooling cycles",
            help="How many times the run cools, heating up again in between.",
            kind=int,
            default=Rule(
                "one for every n² min(n, 60) turns; more if costs are very uneven", _cycles
            ),
            low=1,
            log=True,
            span=(1, 100),
        ),
    )

    def start(self) -> None:
        super().start()
        self.tally = np.zeros(2)  # recent trials, and the accepted among them

    def _cooling(self) -> tuple[float, float, int]:
        cycle = -(-self.params["length"] // self.params["cycles"])
        return self.params["hot"], self.params["cold"], cycle

    def take_steps(self, count: int) -> int:
        state = self.weights, self.placement, self.random, EXPONENTIALS, self.tally
        _anneal(*state, *self._cooling(), self.steps, count)
        return count

    def readings(self) -> dict[str, float]:
        return super().readings() | {
            "temperature": temperature_at(*self._cooling(), max(self.steps - 1, 0)),
            "acceptance": float(self.tally[1] / max(self.tally[0], 1.0)),
        }

    def frame(self) -> Frame:
        changes = self.weights.unit * all_changes(self.weights, self.placement)
        temperature = self.readings()["temperature"]
        chances = np.exp(-np.clip(changes, 0, 50 * temperature) / temperature).astype(np.float32)
        np.fill_diagonal(chances, np.nan)
        return super().frame() | {"chances": chances}


@inline
def temperature_at(hot: float, cold: float, cycle: int, step: int) -> float:
    progress = step % cycle / max(cycle - 1, 1)
    return float(np.exp((1 - progress) * np.log(hot) + progress * np.log(cold)))


@inline
def _next_accepted(
    weights: Weights,
    placement: Placement,
    r: int,
    start: int,
    exponentials: Array,
    temperature: float,
) -> int:
    for s in range(start, len(placement.p)):
        if swap_change(weights, placement, r, s) < temperature * exponentials[np.uint64(s)]:
            return s
    return len(placement.p)


@tight
def _anneal(
    weights: Weights,
    placement: Placement,
    random: rng.State,
    exponentials: Array,
    tally: Floats,
    hot: float,
    cold: float,
    cycle: int,
    first_step: int,
    count: int,
) -> None:
    n = len(placement.p)
    for step in range(first_step, first_step + count):
        temperature = temperature_at(hot, cold, cycle, step) / weights.unit
        r = step % max(n - 1, 1)
        # One draw serves the whole turn: the thresholds are a run of the shuffled table.
        offset = rng.below(random, rng.EXPONENTIAL_COUNT)
        accepted = 0
        s = _next_accepted(weights, placement, r, r + 1, exponentials[offset:], temperature)
        while s < n:
            swap(weights, placement, r, s)
            keep_if_best(placement)
            accepted += 1
            s = _next_accepted(weights, placement, r, s + 1, exponentials[offset:], temperature)
        trials = n - 1 - r
        fading = 1.0 - _MEMORY * trials
        tally[0] = fading * tally[0] + trials
        tally[1] = max(fading * tally[1] + accepted, 1e-9)  # the floor keeps denormals away
