"""Memetic annealing: population annealing, with a crossover in place of copying.

`population` has the algorithm, and `replicas` the reason why 64 cuts cost little more than one.
"""

import dataclasses
from typing import ClassVar

import numpy as np

from engine.core.arrays import Ints
from engine.core.parameters import Parameter, Rule
from engine.core.stepper import Frame, Stepper
from engine.maxcut.annealing import COLD, CYCLES, HOT, LENGTH
from engine.maxcut.instance import MaxCutInstance
from engine.maxcut.population import Cycle, Population

_MOST_SHOWN = 200  # vertices
_STEPS_A_VERTEX = 20
_SHORTEST_CYCLE = 6000

BREEDING = (
    HOT,
    COLD,
    Parameter(
        name="pressure",
        label="Selection pressure",
        help="How much better cuts are favoured. At 0 the cuts cool apart; 1 is Boltzmann's law.",
        kind=float,
        default=0.5,
        low=0,
        high=10,
        span=(0, 4),
        live=True,
    ),
    Parameter(
        name="crossover",
        label="Crossover",
        help="A weak cut takes only what gains from a strong one. If off, it becomes a copy.",
        kind=bool,
        default=True,
        live=True,
    ),
)


def longest_useful_cycle(n: int) -> int:
    """Beyond this, fresh starts find more than slower cooling does."""
    return max(_STEPS_A_VERTEX * n, _SHORTEST_CYCLE)


class PopulationSearch(Stepper[MaxCutInstance]):
    """Answers with the best cut that a generation of its population has ended with."""

    constants: ClassVar[tuple[str, ...]] = ("graph",)

    def start(self) -> None:
        self.graph = self.instance.graph
        self.population = Population(self.graph, self.random)

    def solution(self) -> Ints:
        return self.instance.solution_of(self.population.best)

    def readings(self) -> dict[str, float]:
        cuts = self.population.cuts
        values = {"cut": cuts.max(), "mean": cuts.mean(), "best": self.population.best_cut}
        return {name: float(self.instance.objective_of_cut(cut)) for name, cut in values.items()}

    def frame(self) -> Frame:
        """`differs` has a row a cut, best first, and a column for each vertex in `shown`."""
        population, used = self.population, np.flatnonzero(self.graph.degrees)
        ranking = np.argsort(-population.cuts, kind="stable")
        shown = used[:: len(used) // _MOST_SHOWN + 1]
        sample = population.sides[shown].T[ranking]
        differs = sample != sample[0]
        return {
            "sides": population.best if self.done else population.sides[:, ranking[0]] < 0,
            "shown": shown,
            "differs": differs != (2 * differs.sum(1, keepdims=True) > len(shown)),  # mirror images
            "family_sizes": np.array(population.family_sizes),
        }


class Memetic(PopulationSearch):
    name = "memetic"
    title = "Memetic annealing"
    summary = "Cools 64 cuts at once, and lets the weak ones take the better parts of the strong."
    schedule = "length"
    parameters = (
        *BREEDING,
        dataclasses.replace(
            LENGTH,
            label="Steps",
            help="The length of the run. A step is a sweep of all the cuts, or one crossover.",
            default=5000,
        ),
        dataclasses.replace(
            CYCLES,
            default=Rule(
                f"one for every {_STEPS_A_VERTEX} n steps, or {_SHORTEST_CYCLE:,} if that is more",
                lambda instance, params: params["length"] // longest_useful_cycle(instance.n),
            ),
        ),
    )

    def take_steps(self, count: int) -> int:
        cycle = Cycle(max(self.params["length"] // self.params["cycles"], 1))
        step, end = self.steps, self.steps + count
        while step < end:
            step += self.population.advance(self.params, cycle, step % cycle.length, end - step)
        return count
