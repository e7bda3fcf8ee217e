"""Line balancing by ever wider passes of `beam.py`.

Each width gets four: from the first task and from the last, with the full reward for work done and
with a tenth of it. The full reward suits long tasks, and the tenth suits lines with little slack.
"""

from typing import Any

from engine.core.parameters import Parameter, Rule
from engine.partition.beam import Pass
from engine.partition.bound import fewest_possible
from engine.partition.network import mirrored
from engine.partition.search import FiniteSearch

_FIRST_WIDTH = 8
_MOST_CUTS_KEPT = 6_000_000  # over all levels of a pass


class LineBeam(FiniteSearch):
    name = "line-beam"
    title = "Beam search for the fewest stations"
    summary = "Fills stations task by task, following only the partial lines that waste least time."
    parameters = (
        Parameter(
            name="width",
            label="Widest beam",
            help="The most cuts of one size that are followed. The beam doubles up to this.",
            kind=int,
            default=Rule("as many as memory allows", lambda graph, _: _MOST_CUTS_KEPT // graph.n),
            low=1,
            high=Rule("6 million / n", lambda graph, _: max(1, _MOST_CUTS_KEPT // graph.n)),
            log=True,
        ),
        Parameter(
            name="urgency",
            label="Reward for work done",
            help="Partial lines are ranked by idle time less this share of the time assigned.",
            kind=float,
            default=0.05,
            low=0.0,
            high=1.0,
        ),
    )

    def start(self) -> None:
        super().start()
        self.stations = int(self.best[0].max()) + 1
        self.fewest = fewest_possible(self.network)
        self.passes = self.cuts = 0
        self._begin_pass()

    def _begin_pass(self) -> None:
        doublings, patient, backwards = self.passes // 4, self.passes // 2 % 2, self.passes % 2
        widest = self.params["width"]
        too_wide = doublings > 0 and _FIRST_WIDTH << doublings - 1 >= widest
        self.finished = self.stations == self.fewest or too_wide
        network = mirrored(self.network) if backwards else self.network
        bonus = self.params["urgency"] / (10 if patient else 1) * network.weight
        self.current = Pass(
            network, self.stations - 1, min(_FIRST_WIDTH << doublings, widest), bonus
        )

    def take_steps(self, count: int) -> int:
        for step in range(count):
            self.current.step()
            if self.current.over:
                self._end_pass()
            if self.finished:
                return step + 1
        return count

    def _end_pass(self) -> None:
        line = self.current.line()
        if line is not None:
            self.stations = int(line.max()) + 1
            self.offer(line.max() - line if self.passes % 2 else line)
        if not self.current.narrowed:
            self.fewest = self.stations
        self.passes += 1
        self.cuts += self.current.cuts
        self._begin_pass()

    def least_cost(self) -> int:
        return self.fewest * self.network.block_cost

    def readings(self) -> dict[str, float]:
        return super().readings() | {"width": float(self.current.width)}

    def warnings(self) -> list[str]:
        if self.instance.goal == "stations":
            return []
        return ["This method counts stations and ignores the cut. Set the objective to stations."]

    def details(self) -> dict[str, Any]:
        return super().details() | {"cuts": self.cuts + self.current.cuts}
