"""The cost scales of an instance, from which default temperatures follow."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.core import rng
from engine.core.arrays import Floats
from engine.qap import field
from engine.qap.instance import QapInstance

_SAMPLED_SWAPS = 20_000
_MOST_SAMPLES = 20


class Scales(NamedTuple):
    spread: float  # the standard deviation of a swap's change at a random permutation
    uphill: Floats  # the sorted positive changes at local optima
    neutral_share: float  # of the swaps at local optima that change nothing
    temperatures: dict[float, float]  # the answers of `_temperature_accepting` so far

    @property
    def unevenness(self) -> float:
        """About 0.4 for uniformly random matrices, 0.65 for grids, 1 and more for real data."""
        return float(self.uphill.std() / self.uphill.mean())


_scales: WeakKeyDictionary[QapInstance, Scales] = WeakKeyDictionary()


def scales_of(instance: QapInstance) -> Scales:
    """Sampled with a fixed seed, so that they are properties of the instance alone."""
    if instance not in _scales:
        weights, random = field.weights_of(instance), rng.new_state(0)
        pairs = np.triu_indices(instance.n, 1)
        at_random, at_optima = [], []
        for _ in range(min(_MOST_SAMPLES, 1 + _SAMPLED_SWAPS // max(1, len(pairs[0])))):
            placement = field.place_at_random(instance, random)
            at_random.append(field.all_changes(weights, placement)[pairs])
            field.descend(weights, placement)
            at_optima.append(field.all_changes(weights, placement)[pairs])
        changes, uphill = np.concatenate(at_random), np.concatenate(at_optima)
        spread = weights.unit * float(np.sqrt(np.mean(changes**2))) if changes.any() else 1.0
        neutral_share = np.count_nonzero(uphill <= weights.tolerance) / max(uphill.size, 1)
        uphill = weights.unit * np.sort(uphill[uphill > weights.tolerance])
        uphill = uphill if uphill.size else np.array([spread])
        _scales[instance] = Scales(spread, uphill, float(neutral_share), {})
    return _scales[instance]


def melting_temperature(instance: QapInstance) -> float:
    """Hot enough to melt the large-scale order, and never so cold that nothing moves."""
    melting = 1.5 * scales_of(instance).spread / instance.n**0.5
    return rounded(max(melting, _temperature_accepting(instance, 0.3 / instance.n)))


def freezing_temperature(instance: QapInstance) -> float:
    return rounded(_temperature_accepting(instance, 0.1 / instance.n))


def _temperature_accepting(instance: QapInstance, share: float) -> float:
    """The temperature at which this share of the uphill swaps at a local optimum is accepted."""
    scales = scales_of(instance)
    if share not in scales.temperatures:
        scales.temperatures[share] = _bisect_temperature(scales.uphill, share)
    return scales.temperatures[share]


def _bisect_temperature(uphill: Floats, share: float) -> float:
    low, high = float(uphill[0]) / 50, float(uphill[-1]) * 50
    for _ in range(30):
        middle = low * (high / low) ** 0.5
        low, high = (middle, high) if np.exp(-uphill / middle).mean() < share else (low, middle)
    return low


def rounded(value: float) -> float:
    """Three digits: short enough for a slider, and the same on every processor."""
    return float(f"{value:.3g}")
