"""The contest of the paper's Table 2: RANDOM, SDP-R and tabu search, here with annealing too."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Floats
from engine.core.registry import Method
from engine.core.run import SLICE_SECONDS, Run
from engine.maxcut.annealing import Annealing
from engine.maxcut.auto import annealing_sweep_seconds
from engine.maxcut.coin_flips import CoinFlips
from engine.maxcut.generators import cycle
from engine.maxcut.goemans_williamson import GoemansWilliamson
from engine.maxcut.instance import MaxCutInstance
from engine.maxcut.tabu import Tabu

_METHODS: tuple[Method, ...] = (CoinFlips, GoemansWilliamson, Tabu, Annealing)
_FIRST_SLICE_SECONDS = 5e-5


@dataclass(frozen=True)
class Race:
    curves: dict[str, Floats]  # by method, rows of (seconds, best objective so far)
    bound: float | None  # SDP-R's, once it has one


def race(instance: MaxCutInstance, seconds: float, seed: int) -> Iterator[tuple[float, Race]]:
    """The methods take turns, and each has `seconds` of its own, setting up included."""
    for method in _METHODS:  # a kernel's first call is slow, which would be a handicap
        Run(cycle(0, 5), method).advance(2)
    sweeps = max(1, int(0.8 * seconds / annealing_sweep_seconds(instance.graph)))
    budgets = {"gw": {"planes": 2**50}, "annealing": {"length": sweeps}}
    runs = [Run(instance, method, budgets.get(method.name), seed) for method in _METHODS]
    curves = {run.stepper.name: np.empty((0, 2)) for run in runs}
    better = np.maximum if instance.maximise else np.minimum
    bound = None
    while going := [run for run in runs if run.seconds < seconds and not run.done]:
        run = min(going, key=lambda run: run.seconds)
        # Slices grow with the time spent, which spaces them evenly on a logarithmic axis.
        run.advance_briefly(seconds=min(max(run.seconds / 8, _FIRST_SLICE_SECONDS), SLICE_SECONDS))
        readings = run.stepper.readings()
        curve = np.vstack([curves[run.stepper.name], (run.seconds, readings["best"])])
        curve[:, 1] = better.accumulate(curve[:, 1])
        curves = curves | {run.stepper.name: curve}
        if "bound" in readings and readings["samples"]:
            bound = readings["bound"]
        yield min(run.seconds / seconds, 1.0), Race(curves, bound)
