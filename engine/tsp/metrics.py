"""Distances between points: TSPLIB's (Reinelt, 1991), and two unrounded ones for plain tables."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Floats

_EARTH_RADIUS = 6371.0088  # the mean, in kilometres


@dataclass(frozen=True)
class Metric:
    words: str
    dimensions: tuple[int, ...]
    # Takes two arrays of points, coordinates along the first axis, which broadcast together.
    measure: Callable[[Floats, Floats], Floats]
    integral: bool = True
    geographic: bool = False  # points are (latitude, longitude)


def _squared(p: Floats, q: Floats) -> Floats:
    return np.asarray(((p - q) ** 2).sum(axis=0))


def _straight(p: Floats, q: Floats) -> Floats:
    return np.sqrt(_squared(p, q))


# TSPLIB rounds halves up, where NumPy rounds them to even.
def _euclidean(p: Floats, q: Floats) -> Floats:
    return np.floor(_straight(p, q) + 0.5)


def _manhattan(p: Floats, q: Floats) -> Floats:
    return np.asarray(np.floor(np.abs(p - q).sum(axis=0) + 0.5))


def _maximum(p: Floats, q: Floats) -> Floats:
    return np.asarray(np.floor(np.abs(p - q).max(axis=0) + 0.5))


def _radians(degrees_and_minutes: Floats) -> Floats:
    # The published optima hold only with degrees cut toward zero, and with this value of π.
    degrees = np.trunc(degrees_and_minutes)
    return 3.141592 * (degrees + 5 * (degrees_and_minutes - degrees) / 3) / 180


def _geographic(p: Floats, q: Floats) -> Floats:
    p, q = _radians(p), _radians(q)
    q1, q2, q3 = np.cos(p[1] - q[1]), np.cos(p[0] - q[0]), np.cos(p[0] + q[0])
    angle = np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1))
    return np.asarray(np.floor(6378.388 * angle + 1))


def _great_circle(p: Floats, q: Floats) -> Floats:
    p, q = np.radians(p), np.radians(q)
    across, along = np.sin((p - q) / 2) ** 2
    haversine = np.clip(across + np.cos(p[0]) * np.cos(q[0]) * along, 0, 1)
    return np.asarray(2 * _EARTH_RADIUS * np.arcsin(np.sqrt(haversine)))


METRICS = {
    "EUC_2D": Metric("straight lines, rounded", (2,), _euclidean),
    "EUC_3D": Metric("straight lines, rounded", (3,), _euclidean),
    "CEIL_2D": Metric("straight lines, rounded up", (2,), lambda p, q: np.ceil(_straight(p, q))),
    "MAN_2D": Metric("city blocks, rounded", (2,), _manhattan),
    "MAN_3D": Metric("city blocks, rounded", (3,), _manhattan),
    "MAX_2D": Metric("the largest difference of a coordinate, rounded", (2,), _maximum),
    "MAX_3D": Metric("the largest difference of a coordinate, rounded", (3,), _maximum),
    "ATT": Metric(
        "straight lines over √10, rounded up",
        (2,),
        lambda p, q: np.ceil(np.sqrt(_squared(p, q) / 10)),
    ),
    "GEO": Metric("whole kilometres, from degrees.minutes", (2,), _geographic, geographic=True),
    "STRAIGHT": Metric("straight lines, not rounded", (2, 3), _straight, integral=False),
    "GREAT_CIRCLE": Metric(
        "kilometres, from decimal degrees", (2,), _great_circle, integral=False, geographic=True
    ),
}
