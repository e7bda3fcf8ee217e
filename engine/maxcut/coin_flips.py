"""RANDOM: a fair coin chooses each vertex's side, so each edge is cut half the time."""

from engine.maxcut.packs import WIDTH
from engine.maxcut.replicas import random_sides
from engine.maxcut.sampling import Sampling


class CoinFlips(Sampling):
    name = "random"
    title = "Coin flips (RANDOM)"
    summary = "Tosses a coin for each vertex, which cuts half the weight on average."
    endless = True

    def start(self) -> None:
        super().start()
        self.take_steps(1)

    def take_steps(self, count: int) -> int:
        for _ in range(count):
            size = self.batch_size()
            packs = [random_sides(self.graph, self.generator) for _ in range(0, size, WIDTH)]
            self.record(packs, size)
        return count
