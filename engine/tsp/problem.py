"""The TSP's entry in the registry."""

from engine.core.registry import Choice, Problem
from engine.tsp.generators import GENERATORS
from engine.tsp.instance import TspInstance, from_arrays
from engine.tsp.iterated import Iterated
from engine.tsp.two_opt import TwoOpt

PROBLEM = Problem(
    name="tsp",
    title="Travelling salesman",
    instance_type=TspInstance,
    methods=(TwoOpt, Iterated),
    auto=lambda *_: Choice(Iterated, "repairing a good tour beats starting again."),
    generators=GENERATORS,
    from_arrays=from_arrays,
)
