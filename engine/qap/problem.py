"""The QAP's entry in the registry."""

from engine.core.registry import Problem
from engine.qap import auto
from engine.qap.annealing import Annealing
from engine.qap.generators import GENERATORS
from engine.qap.instance import QapInstance, from_arrays
from engine.qap.memetic import Memetic
from engine.qap.oscillator import Oscillator
from engine.qap.oscillator_mcmc import OscillatorMcmc
from engine.qap.replicator.annealing import Replicator
from engine.qap.tabu import Tabu

PROBLEM = Problem(
    name="qap",
    title="Quadratic assignment",
    instance_type=QapInstance,
    methods=(
        Oscillator,
        OscillatorMcmc,
        Replicator,
        Tabu,
        Annealing,
        Memetic,
    ),
    auto=auto.choose,
    generators=GENERATORS,
    from_arrays=from_arrays,
)
