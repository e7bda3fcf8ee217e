"""64 cuts that cool together, the weak learning from the strong.

A cycle starts from random cuts and cools them in generations of Metropolis sweeps. After each
generation a cut's weight is multiplied by exp(pressure × cut × the rise in 1/T), as in population
annealing (Hukushima and Iba, 2003). Once the weights are uneven the population is resampled, and
each cut that drew no place becomes the pupil of one that drew several. In population annealing the
pupil becomes a copy. With `crossover` it takes only those clusters that gain, and so keeps what it
did better, which on a large sparse graph is a great deal.

At the end every cut climbs to a local optimum, and the leader takes what it can from all the others
and from the best of earlier cycles. A step is one sweep of all the cuts, or one pupil's lesson.
"""

import math

import numpy as np

from engine.core import rng
from engine.core.arrays import Array, Floats
from engine.core.parameters import Params
from engine.maxcut import replicas
from engine.maxcut.crossover import cross
from engine.maxcut.graph import Graph
from engine.maxcut.packs import WIDTH

_TEMPERATURES = 100
_SHORTEST_GENERATION = 48  # steps, unless that would leave too few
_FEWEST_GENERATIONS = 12
_LESSON_SHARE = 3  # at most one step in so many is a lesson
_CLOSING_SHARE = 16
_EVEN_RANGE = 8  # of temperatures, from hot to cold
_CLIMBING_SWEEPS = 6
_LARGEST_EXPONENT = 50.0


class Cycle:
    """The steps of one cycle: cooling up to `cooled`, climbing up to `climbed`, then gathering."""

    def __init__(self, length: int) -> None:
        self.length = length
        self.climbed = length - min(length // _CLOSING_SHARE, WIDTH - 1)
        self.cooled = self.climbed - min(math.ceil(length / _CLOSING_SHARE), _CLIMBING_SWEEPS)
        self.level = max(1, math.ceil(self.cooled / _TEMPERATURES))  # steps at one temperature
        shortest = min(_SHORTEST_GENERATION, self.cooled // _FEWEST_GENERATIONS)
        self.generation = self.level * max(1, math.ceil(shortest / self.level))

    def end_of_generation(self, step: int) -> int:
        if step >= self.cooled:
            return self.climbed if step < self.climbed else self.length
        return min(step - step % self.generation + self.generation, self.cooled)

    def temperature(self, params: Params, step: int) -> float:
        """It falls evenly or, if the weights span many sizes, some root of it does."""
        if step >= self.cooled:
            return 0.0
        progress = (step // self.level) / max((self.cooled - 1) // self.level, 1)
        hot, cold = params["hot"], params["cold"]
        root = max(1.0, math.log(hot, _EVEN_RANGE) - math.log(cold, _EVEN_RANGE))
        return float(((1 - progress) * hot ** (1 / root) + progress * cold ** (1 / root)) ** root)


class Population:
    def __init__(self, graph: Graph, random: rng.State) -> None:
        self.graph, self.random = graph, random
        self._scatter()
        self.best, self.best_cut = self.sides[:, 0] < 0, graph.cut(self.sides[:, 0])

    def _scatter(self) -> None:
        self.sides = replicas.random_sides(self.graph, rng.below(self.random, 2**31 - 1))
        self.cuts = np.full(WIDTH, self.graph.total_weight / 2)  # when the last generation ended
        self.log_weights = np.zeros(WIDTH)
        self.lessons: list[tuple[int, int]] = []  # pupil and teacher
        self.families = np.arange(WIDTH)  # the first cut from which each mostly descends
        self.family_sizes = [np.ones(WIDTH, np.int64)]  # in each generation

    def keep_if_best(self, sides: Array) -> None:
        if (cut := self.graph.cut(sides)) > self.best_cut:
            self.best, self.best_cut = sides, cut

    def advance(self, params: Params, cycle: Cycle, step: int, at_most: int) -> int:
        """Takes steps of a cycle from `step` on, as far as the next event. Returns how many."""
        if step == 0 and len(self.family_sizes) > 1:
            self._scatter()
        count, end = 1, cycle.end_of_generation(step)
        if self.lessons:
            self._teach(*self.lessons.pop(0))
        else:
            count = min(at_most, end - step, cycle.level - step % cycle.level)
            temperature = cycle.temperature(params, step)
            replicas.sweep(self.graph, self.sides, temperature, self.random, count)
        if step + count == end:
            self._end_generation(params, cycle, end)
        return count

    def _teach(self, pupil: int, teacher: int) -> None:
        if cross(self.graph.adjacency, self.sides, pupil, teacher):
            self.families[pupil] = self.families[teacher]

    def _copy(self, pupil: int, teacher: int) -> None:
        self.sides[:, pupil], self.families[pupil] = self.sides[:, teacher], self.families[teacher]

    def _end_generation(self, params: Params, cycle: Cycle, step: int) -> None:
        cuts = self.cuts = replicas.weigh(self.graph, self.sides)
        self.family_sizes.append(np.bincount(self.families, minlength=WIDTH))
        leader = int(cuts.argmax())
        if step >= cycle.climbed or cuts[leader] > self.best_cut:
            self.keep_if_best(self.sides[:, leader] < 0)
        if step < cycle.cooled:
            before, after = (
                cycle.temperature(params, at) for at in (step - cycle.generation, step)
            )
            pairs = self._select(cuts, params["pressure"] * (1 / after - 1 / before))
            if params["crossover"]:
                self.lessons = pairs[: (cycle.end_of_generation(step) - step) // _LESSON_SHARE]
            else:
                for pair in pairs:
                    self._copy(*pair)
        elif step == cycle.climbed < cycle.length and params["crossover"]:
            self._gather(cuts, cycle.length - step)

    def _select(self, cuts: Floats, strength: float) -> list[tuple[int, int]]:
        """Pupils and their teachers, by systematic resampling. The weakest pupil comes first."""
        with np.errstate(over="ignore"):
            rises = (strength * (cuts - cuts.max())).clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)
        self.log_weights += rises
        weights = np.exp(self.log_weights - self.log_weights.max())
        weights /= weights.sum()
        if weights @ weights < 2 / WIDTH:  # the effective sample size is still over a half
            return []
        draws = (np.arange(WIDTH) + rng.uniform(self.random)) / WIDTH
        places = np.bincount(np.searchsorted(weights.cumsum()[:-1], draws), minlength=WIDTH)
        ranking = np.argsort(-weights, kind="stable")
        pupils = ranking[places[ranking] == 0][::-1]
        teachers = np.repeat(ranking, np.maximum(places[ranking] - 1, 0))
        self.log_weights[:] = 0
        return list(zip(pupils.tolist(), teachers.tolist(), strict=True))

    def _gather(self, cuts: Floats, count: int) -> None:
        """The leader is to learn from the runners-up, and from the best so far."""
        leader, *others, last = np.argsort(-cuts, kind="stable").tolist()
        self.sides[:, last] = -self.best.view(np.int8)
        self.lessons = [(leader, teacher) for teacher in (*others[: count - 1], last)]
