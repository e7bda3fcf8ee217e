"""Symmetric tours under 2-opt. With T the sum of all distances:

μ = T/(n - 1)    σ² = |U(D)|²/(n - 1)    ρ = 1 - 2(n - 1)/(n(n - 3))
"""

import math
from functools import cached_property

import numpy as np

from engine.core import rng
from engine.core.arrays import Floats, Ints
from engine.landscape.protocol import Family, Landscape, NoForecast, Statistics, residual_norm
from engine.tsp import tour
from engine.tsp.held_karp import held_karp_bound
from engine.tsp.instance import TspInstance
from engine.tsp.tour import Tour

_MOST_CHANGES = 200_000
_LARGEST_FOR_BOUND = 2000


class TspLandscape(Landscape[TspInstance, Tour]):
    problem = "tsp"
    move_name = "2-opt"
    cost_name = "tour length"
    family = Family(xi=1.325, sd_share=0.083, moves_per_item=1.04, moves_per_partial=2.67)

    @cached_property
    def roads(self) -> tour.Roads:
        return tour.roads_of(self.instance)

    @cached_property
    def statistics(self) -> Statistics:
        n, distances = self.instance.n, self.roads.distances
        mean = float(distances.sum(dtype=float)) / max(n - 1, 1)
        if n < 4:
            return Statistics.of_modes(mean, [], 0)
        mode = residual_norm(distances) / (n - 1), 1 - 2 * (n - 1) / (n * (n - 3))
        return Statistics.of_modes(mean, [mode], n * (n - 3) // 2)

    @cached_property
    def floor(self) -> float:
        distances, nearest, _ = self.roads
        if self.instance.n < 4:
            return self.statistics.mean
        if self.instance.n <= _LARGEST_FOR_BOUND:
            return held_karp_bound(distances)
        return float(np.take_along_axis(distances, nearest[:, :2], axis=1).sum(dtype=float)) / 2

    @property
    def effort(self) -> int:
        return 30 * self.instance.n + self.instance.n**2 // 100

    def start(self, random: rng.State) -> Tour:
        return tour.random_tour(self.roads, random)

    def cost(self, position: Tour) -> float:
        return float(position.cost[0])

    def solution(self, position: Tour) -> Ints:
        return tour.cities_of(position)

    def walk(self, position: Tour, random: rng.State, costs: Floats) -> None:
        tour.walk(self.roads, position, random, costs)

    def descend(self, position: Tour, costs: Floats) -> int:
        return tour.descend(self.roads, position, costs)

    def changes(self, position: Tour) -> Floats:
        size = self.statistics.size
        stride = max(1, math.ceil(size / _MOST_CHANGES))
        changes = np.empty(size // stride + 2 * self.instance.n)
        return changes[: tour.list_changes(self.roads, position, stride, changes)]

    def structural_cost(self) -> float:
        if self.instance.n > _LARGEST_FOR_BOUND:
            raise NoForecast(
                f"It needs the Held-Karp bound, which is kept to {_LARGEST_FOR_BOUND:,} cities."
            )
        return 1.09 * self.floor

    def gain_left(self, best_gain: float, improving: float, moves: float) -> float:
        return 1.35 * best_gain * math.sqrt(improving)


LANDSCAPE = TspLandscape
