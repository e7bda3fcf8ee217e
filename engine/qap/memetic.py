"""Memetic search: a population of local optima that breeds, each child being briefly annealed.

The founders are annealed from random starts. A child keeps what its two parents agree on and takes
the rest from either at random, is reheated part of the way and cooled to a local optimum. It then
competes with the member most like it if that one is within `spacing`, and otherwise with the worst,
so that one family cannot crowd out the rest. A population that has stopped improving is replaced
by new founders. One step is a turn of the current anneal.

A member is stored as the kind of facility at each location, so twins changing places do not count
as a difference. If the locations have fewer kinds than the facilities, the two exchange roles.
"""

from typing import Any

import numpy as np

from engine.core import rng
from engine.core.arrays import Ints
from engine.core.jit import kernel
from engine.core.parameters import Parameter, Params, Rule
from engine.core.stepper import Frame, Stepper
from engine.qap.cooling import Cooling
from engine.qap.direct import tabulate
from engine.qap.field import CURRENT
from engine.qap.instance import QapInstance
from engine.qap.scales import freezing_temperature, melting_temperature
from engine.qap.twins import kinds_of

_FIRST_SWEEPS = 8  # the first anneals double from here, so that any budget completes one
_PATIENCE = 8  # children a member without a better leader, after which the population is replaced
_LEAST_WARMTH = 0.3  # of `reheat`; each child draws its own, so no one temperature has to suit
_WIDE_RANGE = 15  # of temperatures; beyond it, flows freeze one weight after another


def _unevenness(instance: QapInstance) -> float:
    """From 1 to 8. Where heavy flows freeze early and by chance, many quick children do best."""
    ratio = melting_temperature(instance) / freezing_temperature(instance)
    return min(max(ratio / _WIDE_RANGE, 1.0), 8.0)


def usual_population(instance: QapInstance, _: Params) -> int:
    return round(12 * float(_unevenness(instance) ** 0.4))


def usual_sweeps(instance: QapInstance, _: Params) -> int:
    return round(instance.n / _unevenness(instance))


class Memetic(Stepper[QapInstance]):
    name = "memetic"
    title = "Memetic search"
    summary = "Breeds a population of good solutions, and briefly anneals each child."
    step_name = "turn"
    endless = True
    constants = ("tables",)
    parameters = (
        Parameter(
            name="population",
            label="Population",
            help="How many solutions are kept. More explore further, and take longer to agree.",
            kind=int,
            default=Rule("12; up to 28 if costs are very uneven", usual_population),
            low=2,
            high=200,
            span=(2, 60),
        ),
        Parameter(
            name="sweeps",
            label="Sweeps",
            help="The length of each child's anneal. In a sweep, every facility has one turn.",
            kind=int,
            default=Rule("n; down to n / 8 if costs are very uneven", usual_sweeps),
            low=1,
            high=10**9,
            log=True,
            span=(1, Rule("10 n", lambda instance, _: 10 * instance.n)),
            live=True,
        ),
        Parameter(
            name="reheat",
            label="Reheat",
            help="How far a child may be warmed: 0 leaves it frozen, and 1 can melt it.",
            kind=float,
            default=0.9,
            low=0.0,
            high=1.0,
            live=True,
        ),
        Parameter(
            name="spacing",
            label="Spacing",
            help="A child that differs from a member in at most this share competes with that one.",
            kind=float,
            default=0.3,
            low=0.0,
            high=1.0,
            live=True,
        ),
    )

    def start(self) -> None:
        instance, size = self.instance, self.params["population"]
        facilities, locations = kinds_of(instance.a), kinds_of(instance.b)
        self.exchanged = bool(locations.max() < facilities.max())
        searched = QapInstance(a=instance.b, b=instance.a) if self.exchanged else instance
        self.tables = tabulate(searched, locations if self.exchanged else facilities)
        self.hot, self.cold = melting_temperature(instance), freezing_temperature(instance)
        self.cooling = Cooling(self.tables)
        self.members = np.zeros((size, instance.n), np.int64)
        self.costs = np.zeros(size)
        self.count = 0  # of the members; the other rows await their founders
        self.anneals = self.populations = self.stalled_for = 0
        self._conceive()

    def take_steps(self, count: int) -> int:
        left = count
        while left:
            left -= self.cooling.advance(self.random, left)
            if self.cooling.settled:
                self._admit(self._child(), self.cooling.state.costs[CURRENT])
                self._conceive()
        return count

    def _child(self) -> Ints:
        child = np.empty_like(self.tables.kinds)
        child[self.cooling.state.p] = self.tables.kinds
        return child

    def _conceive(self) -> None:
        size, kinds = len(self.members), self.tables.kinds
        if self.stalled_for >= _PATIENCE * size:
            self.count = self.stalled_for = 0
        if self.count < size:
            self.populations += self.count == 0
            self.parents: list[int] = []
            child, warmth = kinds.copy(), 1.0
            rng.shuffle(self.random, child)
        else:
            mother = rng.below(self.random, size)
            father = (mother + 1 + rng.below(self.random, size - 1)) % size
            self.parents = [mother, father]
            child = cross(self.members[mother], self.members[father], self.random)
            warmth = self.params["reheat"] * (1 - (1 - _LEAST_WARMTH) * rng.uniform(self.random))
        p = np.empty_like(child)
        p[np.argsort(kinds, kind="stable")] = np.argsort(child, kind="stable")
        sweeps = min(self.params["sweeps"], _FIRST_SWEEPS << min(self.anneals, 30))
        warm = self.cold * (self.hot / self.cold) ** warmth
        self.cooling.begin(p, warm, self.cold, sweeps)

    def _admit(self, child: Ints, cost: float) -> None:
        self.anneals += 1
        if self.count < len(self.members):
            rival = self.count
            self.count += 1
        else:
            leads = cost < self.costs.min() - self.tables.tolerance
            self.stalled_for = 0 if leads else self.stalled_for + 1
            differences = (self.members != child).sum(1)
            near = differences.min() <= self.params["spacing"] * self._usual_difference()
            rival = int(differences.argmin() if near else self.costs.argmax())
            if cost >= self.costs[rival]:
                return
        self.members[rival], self.costs[rival] = child, cost

    def _usual_difference(self) -> float:
        """At how many locations two random members differ, on average."""
        sizes, n = np.bincount(self.tables.kinds), self.instance.n
        return float(n - sizes @ sizes / n)

    def _outward(self, p: Ints) -> Ints:
        return np.argsort(p) if self.exchanged else p.copy()

    def solution(self) -> Ints:
        return self._outward(self.cooling.state.best)

    def _agreement(self) -> Ints:
        """For each member and location, how many other members have the same there."""
        cells = self.members[: self.count] + self.tables.kind_count * np.arange(self.instance.n)
        others: Ints = np.bincount(cells.ravel())[cells] - 1
        return others

    def readings(self) -> dict[str, float]:
        cost, best = self.cooling.state.costs.tolist()
        costs = self.costs[: self.count] if self.count else np.array([cost])
        differing = 1 - self._agreement().mean() / (self.count - 1) if self.count > 1 else 1.0
        return {
            "cost": cost,
            "best": best,
            "members": float(self.count),
            "mean": float(costs.mean()),
            "diversity": float(differing),
        }

    def frame(self) -> Frame:
        order = np.argsort(self.costs[: self.count], kind="stable")
        return {
            "solution": self.solution(),
            "current": self._outward(self.cooling.state.p),
            "member_costs": self.costs[order],
            "agreement": self._agreement()[order] / max(self.count - 1, 1),
            "parents": np.flatnonzero(np.isin(order, self.parents)),
            "columns": "facility" if self.exchanged else "location",
        }

    def details(self) -> dict[str, Any]:
        return {"anneals": self.anneals, "populations": self.populations}


@kernel
def cross(mother: Ints, father: Ints, random: rng.State) -> Ints:
    """Each location gets what a parent has there, as far as the stock of each kind allows."""
    n = len(mother)
    child, stock, order = np.full(n, -1), np.zeros(n, np.int64), np.arange(n)
    for k in range(n):
        if mother[k] == father[k] or rng.below(random, 2):
            child[k] = mother[k]
        else:
            stock[mother[k]] += 1
    rng.shuffle(random, order)
    for parent in (father, mother):
        for i in order:
            if child[i] < 0 and stock[parent[i]]:
                child[i] = parent[i]
                stock[parent[i]] -= 1
    kind = 0
    for i in order:
        if child[i] < 0:
            while not stock[kind]:
                kind += 1
            child[i] = kind
            stock[kind] -= 1
    return child
