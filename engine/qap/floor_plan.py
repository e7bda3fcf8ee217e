"""An instance as places in the plane and flows between their occupants, for drawing."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from engine.core.arrays import Array, Floats, Ints
from engine.qap.growth import centred
from engine.qap.instance import QapInstance

_FLOWS_PER_PLACE = 3
_MOST_FLOWS = 300
_STRESS_ROUNDS = 60


@dataclass(frozen=True)
class FloorPlan:
    points: Floats  # n × 2
    places: tuple[str, ...]
    occupants: tuple[str, ...]
    a_holds_distances: bool  # as in many QAPLIB files; then A's rows are the places
    distortion: float | None  # of the embedded distances, 0 to 1; None for given coordinates
    flows: Ints  # k × 2 occupants, the heaviest pair first
    all_flows: int

    def place_of_each_occupant(self, p: Ints) -> Ints:
        return np.argsort(p) if self.a_holds_distances else p

    def place_of_each_facility(self, p: Ints) -> Ints:
        """Where on the plan the assignment j → p[j] is seen."""
        return np.arange(len(p)) if self.a_holds_distances else p


_plans: WeakKeyDictionary[QapInstance, FloorPlan] = WeakKeyDictionary()


def floor_plan(instance: QapInstance) -> FloorPlan:
    if instance not in _plans:
        _plans[instance] = _build(instance)
    return _plans[instance]


def _build(instance: QapInstance) -> FloorPlan:
    a, b = _undirected(instance.a), _undirected(instance.b)
    points, distortion, swapped = instance.coordinates, None, False
    if points is None:
        by_a, by_b = embed(a), embed(b)
        swapped = by_a[1] < by_b[1]
        points, distortion = by_a if swapped else by_b
    weights = np.triu(b if swapped else a, 1)
    pairs = np.argwhere(weights != 0)
    heaviest = np.argsort(-np.abs(weights[tuple(pairs.T)]), kind="stable")
    flows = pairs[heaviest[: min(_FLOWS_PER_PLACE * instance.n, _MOST_FLOWS)]]
    places, occupants = instance.locations, instance.facilities
    return FloorPlan(
        points=points,
        places=occupants if swapped else places,
        occupants=places if swapped else occupants,
        a_holds_distances=swapped,
        distortion=distortion,
        flows=flows,
        all_flows=len(pairs),
    )


def _undirected(matrix: Array) -> Floats:
    both: Floats = matrix / 2 + matrix.T / 2
    np.fill_diagonal(both, 0)
    return both


def embed(distances: Floats) -> tuple[Floats, float]:
    """Points that keep the distances as well as a plane can, and the relative error left."""
    n = len(distances)
    distances = distances - min(distances.min(), 0) * (1 - np.eye(n))
    if n < 3 or not distances.any():
        angles = 2 * np.pi * np.arange(n) / n
        return np.column_stack([np.cos(angles), np.sin(angles)]), float(n >= 3)
    distances = distances / distances.max()
    if (grid := _as_grid(distances)) is not None:
        return grid, 0.0
    # Classical scaling for a start, then stress majorisation (SMACOF).
    values, vectors = np.linalg.eigh(centred(-(distances**2) / 2))
    points = vectors[:, :-3:-1] * np.sqrt(np.maximum(values[:-3:-1], 0))
    points += np.random.default_rng(0).normal(0, 1e-3, points.shape)
    for _ in range(_STRESS_ROUNDS if n <= 300 else 5):
        pull = distances / np.maximum(_euclidean(points), 1e-9)
        points = (pull.sum(1)[:, None] * points - pull @ points) / n
    return points, float(np.linalg.norm(_euclidean(points) - distances) / np.linalg.norm(distances))


def _euclidean(points: Floats) -> Floats:
    return np.asarray(np.hypot(*(points[:, None] - points).transpose(2, 0, 1)))


def _as_grid(distances: Floats) -> Floats | None:
    """Exact coordinates, if these are walking distances on a rectangle with two corners filled."""
    for corner in np.unravel_index(distances.argmax(), distances.shape):
        first = distances[corner]
        for other in np.argsort(-distances.sum(1), kind="stable")[:8]:
            x = (first - distances[other] + first[other]) / 2
            points = np.column_stack([x, first - x])
            if np.allclose(np.abs(points[:, None] - points).sum(2), distances):
                return points if np.ptp(x) >= np.ptp(first - x) else points[:, ::-1]
    return None
