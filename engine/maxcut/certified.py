"""Memetic annealing finds the cut, and the relaxation proves how good it is.

The stages, each of which ends the run if cut and bound meet:

1. plain annealing of one cut, so that there is a decent cut however early the run stops;
2. one cycle of memetic annealing, if `bound_first` is off;
3. the relaxation and its certificate;
4. cycles without end, which on a small graph take turns with the exact search.
"""

import dataclasses
from typing import Any

from engine.core.arrays import Number
from engine.core.parameters import Parameter, Rule
from engine.core.stepper import Frame
from engine.maxcut import relaxation
from engine.maxcut.annealing import anneal
from engine.maxcut.exact import Exact, is_small
from engine.maxcut.flips import new_flips
from engine.maxcut.memetic import BREEDING, PopulationSearch
from engine.maxcut.population import Cycle
from engine.maxcut.relaxation import Mixing

_TURN = 64  # steps of the population, after which the exact search has its own
_EXACT_TURN = 16

CYCLE = Parameter(
    name="cycle",
    label="Steps in a cycle",
    help="The length of each cooling. Longer cycles give better cuts, but fewer of them.",
    kind=int,
    default=Rule("5 n, at least 1,000", lambda instance, _: max(5 * instance.n, 1000)),
    low=1,
    log=True,
)
OPENING = Parameter(
    name="opening",
    label="Opening sweeps",
    help="Plain annealing comes first, since it finds a decent cut soonest.",
    kind=int,
    default=30,
    low=1,
    log=True,
    advanced=True,
)
BOUND_FIRST = Parameter(
    name="bound_first",
    label="Bound first",
    help="Solve the relaxation before the first cycle. If off, it comes after.",
    kind=bool,
    default=True,
    advanced=True,
)


class Certified(PopulationSearch):
    name = "certified"
    title = "Memetic annealing with a bound"
    summary = "Anneals for the cut and solves the relaxation for a bound; stops if they meet."
    endless = True
    parameters = (
        *BREEDING,
        CYCLE,
        OPENING,
        BOUND_FIRST,
        *(dataclasses.replace(parameter, advanced=True) for parameter in relaxation.PARAMETERS),
    )

    def start(self) -> None:
        super().start()
        self.relaxation = Mixing(self.graph, self.params, self.seed)
        self.exact = Exact(self.instance) if is_small(self.graph) else None
        self.flips = new_flips(self.graph, self.random)
        self.cycle, self.bred = Cycle(self.params["cycle"]), 0  # the population's steps
        self.met = self.graph.weights.size == 0
        self._compared = (-1.0, -1.0)
        self._early_bound = (-1, 0.0)  # the step at which it was asked for, and its value

    @property
    def done(self) -> bool:
        return self.met

    def take_steps(self, count: int) -> int:
        taken, before_bound = 0, 0 if self.params["bound_first"] else self.cycle.length
        while taken < count and not self.met:
            step = self.steps + taken
            if step < self.params["opening"]:
                taken += self._open(step, count - taken)
            elif not self.relaxation.finished and self.bred == before_bound:
                self.relaxation.step(self.params)
                taken += 1
            elif self.exact and self.exact.steps < self.bred // _TURN * _EXACT_TURN:
                self._search_exactly(self.exact)
                taken += 1
            else:
                taken += self._breed(count - taken)
            if self.steps + taken >= self.params["opening"]:  # sooner would depend on chunking
                self._compare()
        return taken

    def _open(self, step: int, at_most: int) -> int:
        cooling = self.params["hot"], self.params["cold"], self.params["opening"]
        count = min(at_most, self.params["opening"] - step)
        anneal(self.graph.adjacency, self.flips, self.random, *cooling, step, count)
        self.population.best = self.flips.best[: self.graph.n] > 0
        self.population.best_cut = float(self.flips.cuts[1])
        return count

    def _breed(self, at_most: int) -> int:
        turn = min(at_most, _TURN - self.bred % _TURN) if self.exact else at_most
        step = self.bred % self.cycle.length
        count = self.population.advance(self.params, self.cycle, step, turn)
        self.bred += count
        return count

    def _search_exactly(self, exact: Exact) -> None:
        exact.advance(1)
        if exact.done:
            self.population.keep_if_best(exact.sides > 0)
            self.met = True

    def _compare(self) -> None:
        cut, ceiling = pair = self.population.best_cut, self.relaxation.proven
        if pair != self._compared and ceiling - cut < 1:
            reached = self.instance.objective(self.solution())
            self.met |= self._satisfies_all() or reached == self.instance.bound_of_cut(ceiling)
        self._compared = pair

    def _satisfies_all(self) -> bool:
        """A proof that needs no sums, so it also serves where the weights are fractions."""
        graph, x = self.graph, self.population.best
        return bool(((x[graph.tails] != x[graph.heads]) == (graph.weights > 0)).all())

    def _sdp_bound(self) -> float:
        if self.relaxation.sweeps == 0:
            return self.relaxation.proven
        if self._early_bound[0] != self.steps:
            self._early_bound = self.steps, self.relaxation.bound()
        return self._early_bound[1]

    def bound(self) -> Number:
        if self._satisfies_all() or (self.exact and self.exact.done and self.exact.optimal()):
            return self.instance.objective(self.solution())
        return self.instance.bound_of_cut(self._sdp_bound())

    def readings(self) -> dict[str, float]:
        ceiling = self.population.best_cut if self.met else self.relaxation.proven
        return super().readings() | {"bound": float(self.instance.objective_of_cut(ceiling))}

    def frame(self) -> Frame:
        bound = self.bound() if self.met else self.instance.bound_of_cut(self.relaxation.proven)
        return super().frame() | {"bound": bound}

    def notes(self) -> list[str]:
        if self.met and self.optimal():
            searched = self.exact and self.exact.done and self.exact.steps
            reason = "an exact search found none better" if searched else "it reaches the bound"
            return [f"The solution is proven optimal: {reason}."]
        if self.relaxation.sweeps == 0:
            return [
                "The relaxation was not started, so the bound is the trivial one. Allow more time."
            ]
        return self.relaxation.notes()

    def details(self) -> dict[str, Any]:
        if self.relaxation.sweeps == 0:
            return {}
        return relaxation.describe(self.relaxation, self.instance, self._sdp_bound())
