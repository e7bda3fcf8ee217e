"""What the methods that draw cuts at random have in common: batches, a histogram and the best."""

import math
from collections import Counter
from typing import ClassVar

import numpy as np

from engine.core.arrays import Array, Ints
from engine.core.stepper import Frame, Stepper
from engine.maxcut.instance import MaxCutInstance
from engine.maxcut.packs import WIDTH
from engine.maxcut.replicas import weigh

_MAX_BATCH = 256
_WORK_A_BATCH = 100_000_000


class Sampling(Stepper[MaxCutInstance]):
    step_name = "round"  # one batch of cuts
    constants: ClassVar[tuple[str, ...]] = ("graph",)

    def start(self) -> None:
        self.graph = graph = self.instance.graph
        self.generator = np.random.default_rng(self.seed)
        self.samples, self.sum_of_cuts = 0, 0.0
        self.best = self.latest = np.zeros(graph.n, np.bool_)
        self.best_cut = 0.0
        self.bins: Counter[float] = Counter()
        # An eighth of the standard deviation of a cut by coin flips.
        width = math.sqrt(graph.weights @ graph.weights) / 16 or 1.0
        self.bin_width = max(1, round(width)) if self.instance.integral else width

    def batch_size(self) -> int:
        """One cut at first, so that each can be watched, then ever more."""
        affordable = _WORK_A_BATCH // (len(self.graph.weights) + 20 * self.graph.n + 1)
        return max(1, min(self.samples // 8, _MAX_BATCH, affordable))

    def record(self, packs: list[Array], count: int) -> int | None:
        """Takes in the first `count` columns of the packs. Returns that of a new best cut."""

        def column(k: int) -> Array:
            return packs[k // WIDTH][:, k % WIDTH] < 0

        cuts = np.concatenate([weigh(self.graph, sides) for sides in packs])[:count]
        winner, improved = int(cuts.argmax()), False
        if cuts[winner] > self.best_cut or not self.samples:
            cut = self.graph.cut(column(winner))  # in full precision
            if improved := cut > self.best_cut or not self.samples:
                self.best, self.best_cut = column(winner), cut
        self.latest = column(count - 1)
        self.samples += len(cuts)
        self.sum_of_cuts += float(cuts.sum())
        self.bins.update(np.floor(self.instance.objective_of_cut(cuts) / self.bin_width).tolist())
        return winner if improved else None

    def solution(self) -> Ints:
        return self.instance.solution_of(self.best)

    def cuts(self) -> dict[str, float]:
        """The readings, as weights of cuts of the graph."""
        mean = self.sum_of_cuts / self.samples if self.samples else self.graph.total_weight / 2
        return {"cut": self.graph.cut(self.latest), "best": self.best_cut, "mean": mean}

    def readings(self) -> dict[str, float]:
        values = {k: float(self.instance.objective_of_cut(cut)) for k, cut in self.cuts().items()}
        return values | {"samples": float(self.samples)}

    def frame(self) -> Frame:
        bins = sorted(self.bins)
        middle = (self.bin_width - self.instance.integral) / 2
        return {
            "sides": self.latest,
            "bin_centres": np.array(bins) * self.bin_width + middle,
            "bin_counts": np.array([self.bins[place] for place in bins], np.int64),
            "bin_width": self.bin_width,
            "half": float(self.instance.objective_of_cut(self.graph.total_weight / 2)),
        }
