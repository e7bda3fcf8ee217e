"""SDP-R, the algorithm of Goemans and Williamson (1995).

1. Place the vertices at unit vectors that maximise P(V): see `vectors` and `relaxation`.
2. Draw a Gaussian vector r, and put vertex i on the side sign(v_i · r). Repeat, and keep the best.

The plane normal to r separates two vectors with probability θ/π, so the mean cut is E(V). With no
negative weight, E ≥ 0.878 P ≥ 0.878 × the maximum cut (the paper's Theorem 3).
"""

import dataclasses
from typing import Any, ClassVar

import numpy as np

from engine.core.arrays import Array, Floats, Ints, Number
from engine.core.parameters import Parameter, Rule
from engine.core.stepper import Frame
from engine.maxcut import relaxation, sphere
from engine.maxcut.packs import WIDTH
from engine.maxcut.relaxation import Mixing, Relaxation
from engine.maxcut.replicas import sides_of_planes
from engine.maxcut.sampling import Sampling
from engine.maxcut.vectors import GUARANTEE, angles, expected_cut, relaxation_value, unit_rows

ANGLE_BINS = 60

PLANES = Parameter(
    name="planes",
    label="Planes",
    help="How many random planes are thrown once the relaxation is solved.",
    kind=int,
    default=10_000,
    low=1,
    log=True,
    span=(1, 1_000_000),
    live=True,
)


class GoemansWilliamson(Sampling):
    name = "gw"
    title = "SDP-R, as published"
    summary = "Goemans and Williamson: vertices become vectors, which random planes then cut."
    step_name = "step"  # a sweep of the relaxation, then a batch of planes
    parameters: ClassVar[tuple[Parameter, ...]] = (*relaxation.PARAMETERS, PLANES)
    on_sphere = False  # cut a three-dimensional copy of the vectors

    def new_relaxation(self) -> Relaxation:
        return Mixing(self.graph, self.params, self.seed)

    def start(self) -> None:
        super().start()
        self.relaxation = self.new_relaxation()
        self.plane = self.best_plane = np.array([0.0, 0.0, 1.0, 0.0])  # unit normals
        self._derived: dict[str, Any] = {}  # from the present vectors

    @property
    def done(self) -> bool:
        return bool(self.samples >= self.params["planes"])

    def take_steps(self, count: int) -> int:
        for taken in range(count):
            if self.done:
                return taken
            if self.relaxation.finished:
                self._throw_planes(min(self.batch_size(), self.params["planes"] - self.samples))
            else:
                self.relaxation.step(self.params)
                self._derived = {}
        return count

    def _throw_planes(self, count: int) -> None:
        if "single" not in self._derived:
            self._derived["single"] = self._placed().astype(np.float32)
        vectors = self._derived["single"]
        rank = 3 if self.on_sphere else self.relaxation.rank
        normals = self.generator.standard_normal((-(-count // WIDTH), rank, WIDTH), np.float32)

        def plane(k: int) -> Floats:
            return np.asarray(unit_rows(normals[None, k // WIDTH, :, k % WIDTH])[0])

        improver = self.record([sides_of_planes(vectors, pack) for pack in normals], count)
        self.plane = plane(count - 1)
        if improver is not None:
            self.best_plane = plane(improver)

    def _placed(self) -> Floats:
        """The vectors that planes cut."""
        vectors = self.relaxation.vectors
        if not self.on_sphere:
            return vectors
        if "placed" not in self._derived:
            settle = self.relaxation.finished
            self._derived["placed"] = (
                sphere.settled_on_sphere(self.graph, vectors)
                if settle
                else sphere.on_sphere(vectors)
            )
        placed: Floats = self._derived["placed"]
        return placed

    def _normal(self) -> Floats:
        """Of the plane on show: a fixed one while relaxing, then the latest, at last the best."""
        if self.samples or self.on_sphere:
            return self.best_plane if self.done else self.plane
        return np.eye(1, self.relaxation.vectors.shape[1], min(2, self.relaxation.rank - 1)).ravel()

    def _sides(self) -> Array:
        if not self.samples:
            return self._placed() @ self._normal() > 0
        return self.best if self.done else self.latest

    def solution(self) -> Ints:
        return super().solution() if self.samples else self.instance.solution_of(self._sides())

    def _sdp_bound(self) -> float:
        if "bound" not in self._derived:
            self._derived["bound"] = self.relaxation.bound()
        return float(self._derived["bound"])

    def bound(self) -> Number:
        return self.instance.bound_of_cut(self._sdp_bound())

    def cuts(self) -> dict[str, float]:
        if "values" not in self._derived:
            self._derived["values"] = {
                "relaxation": self.relaxation.value(),
                "expected": expected_cut(self.graph, self._placed()),
                "bound": self.relaxation.proven,
            }
        cuts: dict[str, float] = super().cuts() | self._derived["values"]
        if not self.samples:
            cuts["cut"] = cuts["best"] = self.graph.cut(self._sides())
        return cuts

    @property
    def _has_guarantee(self) -> bool:
        return self.instance.form == "cut" and self.graph.negative_weight == 0

    def frame(self) -> Frame:
        placed, normal = self._placed(), self._normal()
        if "angles" not in self._derived:
            self._derived["angles"] = np.histogram(
                angles(self.graph, placed), ANGLE_BINS, (0, np.pi), weights=abs(self.graph.weights)
            )[0]
            self._derived["chords"] = relaxation_value(self.graph, placed)
        solved = self.relaxation.finished
        return super().frame() | {
            "sides": self._sides(),
            "points": placed[:, :3] if self.on_sphere else sphere.in_ball(placed, normal),
            "normal": normal[:3] if self.on_sphere else np.array([0.0, 0.0, 1.0]),
            "on_sphere": self.on_sphere,
            "vectors": placed if solved else placed.copy(),
            "plane": normal,
            "bound": self.instance.bound_of_cut(self.relaxation.proven),
            "solved": solved,
            "angle_weights": self._derived["angles"],
            "arc_over_chord": self.cuts()["expected"] / self._derived["chords"]
            if self._has_guarantee and self._derived["chords"] > 0
            else None,
            "promise": GUARANTEE * self.relaxation.proven
            if solved and self._has_guarantee and not self.relaxation.too_large
            else None,
        }

    def notes(self) -> list[str]:
        notes = self.relaxation.notes()
        if not self.samples:
            notes.append("No random plane has been thrown yet; the cut is that of a fixed plane.")
        if self.graph.negative_weight < 0:
            notes.append("Some edges weigh less than 0, so no ratio is promised. The bound holds.")
        return notes

    def details(self) -> dict[str, Any]:
        readings, bound = self.readings(), self._sdp_bound()
        details: dict[str, Any] = relaxation.describe(self.relaxation, self.instance, bound)
        details |= {"expected": readings["expected"], "planes": self.samples}
        if self.samples:
            details["mean"] = readings["mean"]
        if self._has_guarantee and bound > 0:
            details["expected_over_bound"] = self.cuts()["expected"] / bound
        return details


# The first sweeps go in slow motion.
_FOR_WATCHING = {
    "momentum": -0.8,
    "late_momentum": 0.85,
    "tolerance": 1e-4,
    "planes": Rule(
        "100 n, from 10,000 to 100,000",
        lambda instance, _: min(max(10_000, 100 * instance.n), 10**5),
    ),
}


class OnSphere(GoemansWilliamson):
    """The bound is still that of the full relaxation, so E over the bound is a valid guarantee."""

    name = "gw-sphere"
    title = "SDP-R on a 3-D sphere"
    summary = (
        "Cuts a three-dimensional copy of the relaxation's vectors, which can be drawn whole and"
        " often cuts better, though nothing is promised in advance."
    )
    on_sphere = True
    parameters = tuple(
        dataclasses.replace(p, default=_FOR_WATCHING.get(p.name, p.default))
        for p in GoemansWilliamson.parameters
    )
