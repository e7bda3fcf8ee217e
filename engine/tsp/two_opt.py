"""2-opt with best improvement (Croes, 1958), started afresh at random from each local optimum."""

import numpy as np

from engine.core.arrays import Ints, Number
from engine.core.stepper import Frame, Stepper
from engine.tsp.instance import TspInstance
from engine.tsp.tour import cities_of, descend, random_tour, roads_of


class TwoOpt(Stepper[TspInstance]):
    name = "two-opt"
    title = "2-opt with restarts"
    summary = "Makes the best exchange of two edges until none helps, then starts again at random."
    step_name = "scan"
    endless = True
    constants = ("roads",)

    def start(self) -> None:
        self.roads = roads_of(self.instance)
        self.descents = 0
        self.best_cost = np.inf
        self._start_again()

    def _start_again(self) -> None:
        self.tour = random_tour(self.roads, self.random)
        self._remember()

    def _remember(self) -> None:
        if self.tour.cost[0] < self.best_cost:
            self.best_cost, self.best = float(self.tour.cost[0]), cities_of(self.tour)

    @property
    def done(self) -> bool:
        return self.instance.n < 4  # there is only one tour

    def take_steps(self, count: int) -> int:
        left = count
        while left:
            costs = np.empty(min(left, self.instance.n))
            moves = descend(self.roads, self.tour, costs)
            self._remember()
            left -= moves
            if moves < len(costs):  # one more scan found nothing better
                left -= 1
                self.descents += 1
                self._start_again()
        return count

    def solution(self) -> Ints:
        return self.best.copy()

    def bound(self) -> Number | None:
        return self.instance.objective(self.solution()) if self.done else None

    def readings(self) -> dict[str, float]:
        return {"cost": float(self.tour.cost[0]), "best": self.best_cost}

    def frame(self) -> Frame:
        return {"solution": self.solution(), "current": cities_of(self.tour)}

    def notes(self) -> list[str]:
        if self.descents or self.done:
            return []
        return ["The first descent did not finish, so the tour is not yet a local optimum."]

    def details(self) -> dict[str, int]:
        return {"descents": self.descents}
