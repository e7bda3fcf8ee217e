"""Max-Cut's entry in the registry."""

from engine.core.registry import Problem
from engine.maxcut import auto
from engine.maxcut.annealing import Annealing
from engine.maxcut.certified import Certified
from engine.maxcut.coin_flips import CoinFlips
from engine.maxcut.exact import Exact
from engine.maxcut.generators import GENERATORS
from engine.maxcut.goemans_williamson import GoemansWilliamson, OnSphere
from engine.maxcut.instance import MaxCutInstance, from_arrays, from_graph
from engine.maxcut.memetic import Memetic
from engine.maxcut.tabu import Tabu
from engine.maxcut.textbook import Textbook

PROBLEM = Problem(
    name="maxcut",
    title="Maximum cut",
    instance_type=MaxCutInstance,
    methods=(
        GoemansWilliamson,
        OnSphere,
        Textbook,
        CoinFlips,
        Tabu,
        Annealing,
        Memetic,
        Certified,
        Exact,
    ),
    auto=auto.choose,
    generators=GENERATORS,
    from_arrays=from_arrays,
    from_graph=from_graph,
)
