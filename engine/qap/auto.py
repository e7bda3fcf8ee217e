"""Which method suits an instance and a budget."""

from engine.core.parameters import Params
from engine.core.registry import Choice
from engine.qap.instance import QapInstance
from engine.qap.memetic import Memetic
from engine.qap.scales import scales_of
from engine.qap.tabu import Tabu

_STRUCTURELESS = 0.5  # the unevenness below which cooling has no large-scale order to find
_PLATEAU_SHARE = 0.1
_AMPLE_SECONDS = 6e-5  # times n⁴


def choose(instance: QapInstance, given: Params, seconds: float) -> Choice:
    scales, n = scales_of(instance), instance.n
    if seconds >= _AMPLE_SECONDS * n**4:
        return Choice(Memetic, "the budget allows thousands of fresh starts.")
    if scales.neutral_share > _PLATEAU_SHARE:
        return Choice(Memetic, "many swaps change nothing, which would stall tabu search.")
    if scales.unevenness < _STRUCTURELESS:
        short_list = {"tabu_length": round(1.25 * n**0.5), "jitter": 0.9}
        return Choice(
            Tabu, "the instance has no large-scale order for cooling to find.", short_list
        )
    return Choice(Memetic, "the instance has large-scale order for children to inherit.")
