"""Fits the stages of `certified` to the time available.

The costs are rough figures for one core of a recent processor. They only divide the time up, and
being out by a factor of two does little harm.
"""

from engine.core.parameters import Params
from engine.core.registry import Choice
from engine.maxcut.certified import Certified
from engine.maxcut.graph import Graph
from engine.maxcut.instance import MaxCutInstance
from engine.maxcut.memetic import longest_useful_cycle
from engine.maxcut.replicas import unit_and_sizes

_RELAXATION_SHARE = 0.25
_TYPICAL_SWEEPS = 50
_NEGLIGIBLE_SHARE = 0.1
_FEWEST_USEFUL_SWEEPS = 10
_CYCLE_SHARE = 0.25
_SOLE_CYCLE_SHARE = 0.45  # where there is time for fewer steps than there are vertices
_OPENING_SHARE = 0.04
_CACHED_VERTICES = 8000


def _cache_misses(graph: Graph) -> float:
    return float(max(1.0, graph.n / _CACHED_VERTICES) ** 0.35)


def annealing_sweep_seconds(graph: Graph) -> float:
    return (4e-9 * (graph.n + 20) + 0.3e-9 * len(graph.weights)) * _cache_misses(graph)


def _population_step_seconds(graph: Graph) -> float:
    byte_sums = float(unit_and_sizes(graph)[1] @ (graph.degrees + 2))
    return 1e-6 + 4e-9 * graph.n + 0.75e-9 * byte_sums * _cache_misses(graph)


def _searching(graph: Graph, seconds: float) -> dict[str, int]:
    """A population pays only if it can cool slowly enough. Otherwise one cut gets its share."""
    steps = seconds / _population_step_seconds(graph)
    share = _SOLE_CYCLE_SHARE if _CYCLE_SHARE * steps < graph.n else _CYCLE_SHARE
    cycle = min(int(share * steps), longest_useful_cycle(graph.n))
    sweeps = seconds / annealing_sweep_seconds(graph)
    if cycle < 100 + min(graph.n // 40, 500):
        return {"opening": max(1, int(share * sweeps)), "cycle": max(1, cycle // 2)}
    return {"opening": max(1, min(int(_OPENING_SHARE * sweeps), graph.n)), "cycle": cycle}


def _bounding(graph: Graph, seconds: float) -> Params:
    """What a proof will cost is hard to foresee, so it goes first only if it is surely cheap."""
    n, m = graph.n + 1, len(graph.weights)
    sweep = 40e-9 * n + 12e-9 * m
    proof = min(n, 2000) ** 3 * 1e-11 + 20e-6 * n + 0.2e-6 * m
    sweeps = int(_RELAXATION_SHARE * seconds / sweep)
    if sweeps < _FEWEST_USEFUL_SWEEPS or proof > seconds / 3:
        return {"sweeps": 0, "rank": 1}
    return {
        "sweeps": min(sweeps, 20_000),
        "tolerance": 1e-6 if n <= 500 else 1e-4,
        "bound_first": _TYPICAL_SWEEPS * sweep + proof < _NEGLIGIBLE_SHARE * seconds,
    }


def choose(instance: MaxCutInstance, given: Params, seconds: float) -> Choice:
    params = {**_searching(instance.graph, seconds), **_bounding(instance.graph, seconds)}
    reason = "memetic annealing finds the cut, and the relaxation bounds it."
    return Choice(Certified, reason, params)
