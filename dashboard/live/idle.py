"""A board holds its instance in a run. This is the run of a page whose studies do all the work."""

import numpy as np

from dashboard.live.scene import Panel, View
from engine.core.arrays import Ints
from engine.core.instance import Instance
from engine.core.stepper import Stepper


class Idle(Stepper[Instance]):
    name = "idle"

    def start(self) -> None:
        pass

    def take_steps(self, count: int) -> int:
        return count

    def solution(self) -> Ints:
        return np.empty(0, np.int64)

    def readings(self) -> dict[str, float]:
        return {}


IDLE = View(Idle, Panel(()), lambda *_: 1)
