"""The oscillator method: n² coupled phases settle into a permutation.

Nishiyama, Tsuchiya and Tsujita, "An Algorithm for a Combinatorial Optimization Problem Based on
Nonlinear Oscillators". The equations are in `growth`, `phases` and `amplitudes`; this module runs
them from a random start until one cell dominates each row and column.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from engine.core.arrays import Array, Floats, Ints
from engine.core.jit import inline, tight
from engine.core.parameters import Parameter, Params, Rule
from engine.core.stepper import Frame, Stepper
from engine.qap import growth, phases
from engine.qap.amplitudes import LONGEST_SUBSTEP, full_step
from engine.qap.growth import Cells, Coupling
from engine.qap.instance import QapInstance
from engine.qap.phases import Knobs, euler_step, is_permutation

TRACED_CELLS = 30
_TOLERATED_SWINGS = 15
_OVERSHOOT = "The integration overshoots and diverges from the true dynamics. Lower Δt (dt)."


class Swings(NamedTuple):
    sums: Floats  # of X's columns after the last step
    changes: Floats  # of those sums in that step
    counts: Ints  # of swings: in all, and lately


def _default_dt(_: object, params: Params) -> float:
    """Euler's stability limit falls as the competition stiffens."""
    return round(0.9 / (1 + 0.625 * max(params["alpha0"] - params["gamma"] - 0.05, 0)), 2)


class Oscillator(Stepper[QapInstance]):
    name = "oscillator"
    title = "Coupled oscillators"
    summary = "One oscillator for each facility and location; those that leave anti-phase win."
    constants = ("coupling", "signs")
    parameters = (
        growth.SCALE,
        phases.GAMMA,
        phases.ALPHA0,
        phases.alpha1_parameter(0.9, 0.01),
        phases.dt_parameter(Rule("0.9, falling to 0.4 at α₀ = γ + 2", _default_dt)),
        Parameter(
            name="model",
            label="Model",
            help="phase integrates the phases alone; full integrates the complex oscillators,"
            " with the phase equation beside them for comparison.",
            kind=str,
            default="phase",
            choices=("phase", "full"),
        ),
        Parameter(
            name="mu",
            label="Amplitude stiffness μ",
            help="In the full model, how firmly each oscillator is held to the unit circle."
            " The phase equation is the limit of large μ.",
            kind=float,
            default=10.0,
            low=0.01,
            high=1000.0,
            log=True,
            live=True,
        ),
        Parameter(
            name="max_steps",
            label="Step limit",
            help="The run gives up if no permutation has formed by then.",
            kind=int,
            default=3000,
            low=1,
            log=True,
            span=(100, 100_000),
            advanced=True,
        ),
    )

    def start(self) -> None:
        n, params = self.instance.n, self.params
        self.coupling = growth.couple(self.instance, params["scale"], params["gamma"], np.float32)
        self.phase_cells = growth.new_cells(np.zeros((n, n)), np.float32)
        self.psi = growth.square(np.ones((n, n)), np.float32)
        phases.randomise(self.coupling, self.phase_cells, self.psi, self._knobs(), self.random)
        self.signs = np.random.default_rng(self.seed).choice([-1, 1], (n, n))
        self.swings = Swings(np.zeros(n), np.zeros(n), np.zeros(2, np.int64))
        self._decoded: tuple[int, Ints] = -1, np.arange(n)
        self.cells, self.z = self.phase_cells, None
        if params["model"] == "full":
            self.cells = growth.new_cells(self.phase_cells.x[:n, :n], np.float32)
            self.z = growth.square(np.array([-np.cos(self.psi), np.sin(self.psi)]), np.float32)
            self._update_rates()

    def _knobs(self, substeps: int = 1) -> Knobs:
        params = self.params
        return Knobs(params["gamma"], params["alpha0"], params["alpha1"], params["dt"] / substeps)

    def _update_rates(self) -> None:
        for cells in (self.cells, self.phase_cells):
            growth.update_rates(self.coupling, cells, *self._knobs()[:3])

    def change(self, changes: Params) -> None:
        super().change(changes)
        self._update_rates()

    @property
    def settled(self) -> bool:
        return self.steps > 0 and is_permutation(self.cells)

    @property
    def done(self) -> bool:
        return self.steps >= self.params["max_steps"] or self.settled

    def take_steps(self, count: int) -> int:
        count = min(count, self.params["max_steps"] - self.steps)
        if self.z is None:
            return _integrate(
                self.coupling, self.cells, self.psi, self.swings, self._knobs(), count
            )
        substeps = math.ceil(self.params["dt"] / LONGEST_SUBSTEP)
        models = self.cells, self.z, self.phase_cells, self.psi
        knobs = self._knobs(substeps)
        return _integrate_both(self.coupling, *models, knobs, self.params["mu"], substeps, count)

    def _x(self, cells: Cells) -> Array:
        return cells.x[: cells.n, : cells.n]

    def _oscillators(self) -> Array:
        """The full model's z, as complex numbers."""
        assert self.z is not None
        real, imaginary = self.z[:, : self.instance.n, : self.instance.n].astype(np.float64)
        return np.asarray(real + 1j * self.signs * imaginary)

    def _theta(self) -> Floats:
        n = self.instance.n
        if self.z is not None:
            return np.asarray(np.angle(self._oscillators()))
        return np.asarray(self.signs * (np.pi - self.psi[:n, :n].astype(np.float64)))

    def solution(self) -> Ints:
        # A watcher asks several times a frame, and a linear assignment costs many steps' time.
        if self._decoded[0] != self.steps:
            self._decoded = self.steps, growth.decode(self._x(self.cells))
        return self._decoded[1].copy()

    def readings(self) -> dict[str, float]:
        alpha1 = self.params["alpha1"]
        readings = {
            "best": float(self.instance.objective(self.solution())),
            "potential": growth.potential(self.coupling, self.cells, alpha1),
        }
        # The phases of the first facility's oscillators, which compete for its location.
        phases_of_first = np.degrees(self._theta()[:, 0])
        readings |= {f"phase {i}": v for i, v in enumerate(phases_of_first[:TRACED_CELLS].tolist())}
        readings["leading phase"] = float(phases_of_first[np.abs(phases_of_first).argmin()])
        if self.z is not None:
            readings["phase_potential"] = growth.potential(self.coupling, self.phase_cells, alpha1)
            readings["amplitude_error"] = float(np.abs(np.abs(self._oscillators()) - 1).max())
        return readings

    def frame(self) -> Frame:
        solution, x = self.solution(), self._x(self.cells)
        held = x[solution, np.arange(len(x))]
        rivals = np.maximum(x.sum(0), x.sum(1)[solution])
        return {
            "solution": solution,
            "decided": held > phases.DOMINANT_SHARE * rivals,
            "theta": self._theta(),
            "amplitude": None if self.z is None else np.abs(self._oscillators()),
        }

    def details(self) -> dict[str, Any]:
        details: dict[str, Any] = {"settled": self.settled}
        if self.z is not None:
            reduced = growth.decode(self._x(self.phase_cells))
            details["phase_model_objective"] = self.instance.objective(reduced)
            details["phase_model_agreement"] = float(np.mean(reduced == self.solution()))
        return details

    def notes(self) -> list[str]:
        nearest = "The answer is the permutation nearest to the state, by linear assignment."
        if self.settled:
            return self.warnings()
        if not self.done:
            return [f"The phases have not yet formed a permutation. {nearest}", *self.warnings()]
        return [*self.warnings(), nearest]

    def warnings(self) -> list[str]:
        if self.done and not self.settled:
            return [f"No permutation formed in {self.steps} steps. {self._advice()}"]
        if self.swings.counts[0 if self.settled else 1] > _TOLERATED_SWINGS:
            return [_OVERSHOOT]
        return []

    def _advice(self) -> str:
        if self.swings.counts[1] > _TOLERATED_SWINGS:
            return _OVERSHOOT
        if self.params["alpha0"] <= self.params["gamma"]:
            return "The cells coexist because competition is weak. Raise α₀ (alpha0) above γ."
        if is_permutation(self.phase_cells):
            return "The phase equation formed one, so the reduction fails here. Raise μ (mu)."
        if np.abs(self.cells.rate * self.cells.x).max() < 1e-4:
            return "The state rests between permutations. Raise α₀ (alpha0) or lower α₁ (alpha1)."
        return "The phases are still moving. Raise α₀ (alpha0) or the step limit (max_steps)."


@inline
def _watch_for_swings(cells: Cells, swings: Swings) -> None:
    """A gradient flow never swings to and fro; Euler steps that are too long do."""
    agreement = size = 0.0
    for j in range(cells.n):
        change = cells.column_sums[j] - swings.sums[j]
        agreement += change * swings.changes[j]
        size += cells.column_sums[j] ** 2
        swings.sums[j], swings.changes[j] = cells.column_sums[j], change
    swung = agreement < -0.01 * size
    swings.counts[0] += swung
    swings.counts[1] = max(0, min(swings.counts[1] + (3 if swung else -1), 4 * _TOLERATED_SWINGS))


@tight
def _integrate(
    coupling: Coupling, cells: Cells, psi: Array, swings: Swings, knobs: Knobs, count: int
) -> int:
    for step in range(count):
        euler_step(coupling, cells, psi, knobs)
        _watch_for_swings(cells, swings)
        if is_permutation(cells):
            return step + 1
    return count


@tight
def _integrate_both(
    coupling: Coupling,
    cells: Cells,
    z: Array,
    phase_cells: Cells,
    psi: Array,
    knobs: Knobs,
    mu: float,
    substeps: int,
    count: int,
) -> int:
    for step in range(count):
        for _ in range(substeps):
            full_step(coupling, cells, z, knobs, mu)
            euler_step(coupling, phase_cells, psi, knobs)
        if is_permutation(cells):
            return step + 1
    return count
