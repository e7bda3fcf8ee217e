"""Deterministic annealing: raise α₀ slowly, and a permutation grows out of the uniform state.

At each α₀ the replicator equation of `dynamics` runs until it rests; then `schedule` raises α₀.
Cells die one after another, each in a bifurcation, and the run ends when S has fallen to 0.
"""

import math
from typing import Any

import numpy as np

from engine.core.arrays import Array, Ints, Number
from engine.core.parameters import Params
from engine.core.stepper import Frame, Stepper
from engine.qap import field, growth
from engine.qap.instance import QapInstance
from engine.qap.replicator import dynamics, schedule, support
from engine.qap.replicator.dynamics import Knobs, euler_step
from engine.qap.replicator.symmetry import lookalikes
from engine.qap.replicator.trail import Trail, tracked_facilities

# Noise at the start would die out long before a symmetry breaks, so it comes whenever α₀ moves.
_NOISE = 0.003
_SHORTENING = 0.8
_SHORTEST_STEP = 0.01
_FINAL_ENTROPY = 0.001
_NEGLIGIBLE_RATE = 0.001
_ROUNDINGS = 50


class Replicator(Stepper[QapInstance]):
    name = "replicator"
    title = "Replicator annealing"
    summary = "Competition rises slowly, and a permutation is born through a chain of bifurcations."
    constants = ("coupling",)
    parameters = schedule.PARAMETERS

    def start(self) -> None:
        n = self.instance.n
        self.coupling = dynamics.couple(self.instance, self.params["scale"], np.float32)
        uniform = 1 / (1 + self.params["alpha0"] * (n - 1))  # the equilibrium at α₁ = 0
        self.cells = growth.new_cells(np.full((n, n), uniform), np.float32)
        self.lookalikes = lookalikes(self.instance)
        self.floor = self.params["floor"] / n
        self.support = support.new_support(self.coupling, self.floor)
        self.trail = Trail()
        self.increment = schedule.FIRST_INCREMENT
        self.last_entropy: float | None = None
        self.finished = False
        self.dt = self.params["dt"]
        self.roundings = 0
        self.best_rounding: Ints | None = None
        self._enter(self.params["alpha0"])

    def _knobs(self) -> Knobs:
        return Knobs(self.alpha0, self.params["alpha1"], self.dt, self.floor)

    def _entropy(self) -> float:
        return dynamics.entropy(self.cells, self.floor)

    def _enter(self, alpha0: float) -> None:
        self.alpha0, self.steps_here = alpha0, 0
        dynamics.disturb(self.cells, _NOISE, self.floor, self.random)
        self._review()

    def _review(self) -> None:
        support.review(self.coupling, self.cells, self.support, self._knobs())

    def change(self, changes: Params) -> None:
        left = self._point(self.steps)
        super().change(changes)
        if changes.keys() & {"dt", "alpha1"}:
            self.dt = self.params["dt"]
        if changes.keys() & {"alpha0", "alpha1", "schedule"}:
            self.trail = self.trail.extended(left)
            self.finished, self.last_entropy = False, None
            self._enter(self.params["alpha0"] if "alpha0" in changes else self.alpha0)

    @property
    def done(self) -> bool:
        return self.finished or self.steps >= self.params["max_steps"]

    def take_steps(self, count: int) -> int:
        params, taken = self.params, 0
        count = min(count, params["max_steps"] - self.steps)
        while taken < count and not self.finished:
            allowed = min(count - taken, max(1, params["settle"] - self.steps_here))
            state = self.coupling, self.cells, self.support, self._knobs()
            steps, at_rest = support.relax(*state, allowed, params["schedule"] != "hand")
            taken += steps
            self.steps_here += steps
            if at_rest or self.steps_here >= params["settle"]:
                self._move_on(self.steps + taken)
        return taken

    def _move_on(self, step: int) -> None:
        entropy = self._entropy()
        self.steps_here = 0
        if self.dt > _SHORTEST_STEP and self._overshoots():
            self.dt *= _SHORTENING
        if self.params["polish"]:
            self._round_if_due(entropy)
        if self.params["schedule"] == "hand":
            return
        if entropy < _FINAL_ENTROPY:
            self._review()  # the end depends on the rates of the dead cells too
        if self.alpha0 >= schedule.LAST_ALPHA0 or self._settled(entropy):
            self.finished = True
            return
        self.trail = self.trail.extended(self._point(step, entropy))
        if self.last_entropy is not None or self.params["schedule"] == "linear":
            change = 0.0 if self._runs_away() else entropy - (self.last_entropy or 0.0)
            self.increment = schedule.next_increment(self.params, self.increment, change)
        self.last_entropy = entropy
        self._enter(min(self.alpha0 + self.increment, schedule.LAST_ALPHA0))

    def _settled(self, entropy: float) -> bool:
        """Whether X is a permutation that no other cell is about to invade."""
        return bool(
            entropy < _FINAL_ENTROPY
            and self.cells.rate.max() < _NEGLIGIBLE_RATE
            and len(set(self._x().argmax(axis=1).tolist())) == self.instance.n
        )

    def _round_if_due(self, entropy: float) -> None:
        due = int(_ROUNDINGS * (1 - entropy / math.log(max(self.instance.n, 2))))
        if due > self.roundings:
            self.roundings, self.best_rounding = due, self.solution()

    def _x(self) -> Array:
        return self.cells.x[: self.cells.n, : self.cells.n]

    def _unpolished(self) -> Ints:
        return growth.decode(self._x())

    def _two_opt(self, p: Ints) -> Ints:
        placement = field.place(self.instance, p)
        field.descend(field.weights_of(self.instance), placement)
        return placement.p

    def solution(self) -> Ints:
        if not self.params["polish"]:
            return self._unpolished()
        latest = self._two_opt(self._unpolished())
        if self.best_rounding is None:
            return latest
        return min(latest, self.best_rounding.copy(), key=self.instance.objective)

    def _potential(self) -> float:
        return dynamics.potential(self.coupling, self.cells, self.params["alpha1"])

    def _point(self, step: int, entropy: float | None = None) -> Array:
        entropy = self._entropy() if entropy is None else entropy
        u = np.sqrt(self._x().T[: tracked_facilities(self.instance.n)])
        return np.append((step, self.alpha0, self.params["alpha1"], entropy, self._potential()), u)

    def readings(self) -> dict[str, float]:
        return {
            "best": float(self.instance.objective(self.solution())),
            "alpha0": self.alpha0,
            "entropy": self._entropy(),
            "potential": self._potential(),
        }

    def frame(self) -> Frame:
        return {
            "solution": self._unpolished(),
            "u": np.sqrt(self._x()),
            "alpha0": self.alpha0,
            "alpha1": self.params["alpha1"],
            "trail": self.trail.arrays(self._point(self.steps)),
        }

    def details(self) -> dict[str, Any]:
        entropy, unpolished = self._entropy(), self._unpolished()
        costs: dict[str, Number] = {"unpolished": self.instance.objective(unpolished)}
        if self.params["polish"]:
            costs["polished_end"] = self.instance.objective(self._two_opt(unpolished))
            costs["polished"] = self.instance.objective(self.solution())
        return costs | {
            "settled": self._settled(entropy),
            "alpha0": self.alpha0,
            "entropy": entropy,
        }

    def notes(self) -> list[str]:
        notes = []
        if not self._settled(self._entropy()):
            notes.append(
                f"The state is not a permutation. {self._advice()} The answer is the permutation"
                " nearest to it, by linear assignment."
            )
        if self.dt < self.params["dt"]:
            notes.append(f"The steps overshot, so Δt (dt) was shortened to {self.dt:.2g}.")
        if self.lookalikes:
            notes.append(
                f"The instance looks symmetric: some {' and some '.join(self.lookalikes)} are"
                " alike, so bifurcations coincide and the seed's noise chooses between them."
            )
        return notes

    def warnings(self) -> list[str]:
        if self.done:
            return self.notes()
        return [self._advice()] if self._runs_away() else []

    def _runs_away(self) -> bool:
        return bool(self.cells.x.max() >= dynamics.CEILING)

    def _overshoots(self) -> bool:
        """Whether the next step would reverse the rates, and by nearly their whole size."""
        cells = self.cells
        trial = cells._replace(**{k: v.copy() for k, v in cells._asdict().items() if k != "n"})
        euler_step(self.coupling, trial, self._knobs())
        move = trial.x.astype(np.float64) - cells.x
        descent = np.vdot(move, cells.rate)
        return bool(descent > 1e-6 and np.vdot(move, trial.rate) < -0.7 * descent)

    def _advice(self) -> str:
        if self._runs_away():
            return "X grows without bound. Lower α₁ (alpha1) or raise α₀ (alpha0)."
        if self.finished:
            return "None is stable at this cost weight. Lower α₁ (alpha1)."
        if self.params["schedule"] == "hand":
            return "Raise α₀ (alpha0) above 1."
        return "The anneal has not reached its end."
