"""The oscillators

A gap is the percentage above the best known cost.
"""

from functools import partial

import numpy as np

import engine
from benchmarks.harness import DATA, run, spread, table, verdict
from benchmarks.limits import KernelRow, best_seconds, kernel_table, multiply_adds
from engine.qap import block, oscillator
from engine.qap.oscillator import Oscillator
from engine.qap.oscillator_mcmc import OscillatorMcmc
from engine.qap.phases import Knobs

SEEDS = range(5)
# Floating-point operations on one cell in one step, besides the matrix products.
_PHASE_OPERATIONS, _AMPLITUDE_OPERATIONS = 30, 26


def _read(name):
    return engine.read(DATA / f"qaplib/{name}.dat")


def chain():
    """`oscillator-mcmc` on wil100

    50,000 iterations, five seeds. The paper reports a mean gap of 0.0056%, from runs of 30 minutes.
    Single runs scatter so widely that the three settings cannot be told apart.
    """
    instance, rows = _read("wil100"), []
    settings = {
        "defaults": {},
        "shuffled block (control)": {"block": "shuffled"},
        "the paper's settings": {"preset": "paper"},
    }
    for name, params in settings.items():
        results = [engine.solve(instance, "oscillator-mcmc", seed=seed, **params) for seed in SEEDS]
        gaps, slowest = [r.gap for r in results], max(r.seconds for r in results)
        target = ["≤ 0.05%, ≤ 15 s", verdict(np.mean(gaps) <= 0.05 and slowest <= 15)]
        rows.append(
            [name, spread(gaps, ".3f"), f"{slowest:.1f}", *(["", ""] if params else target)]
        )
    table(["settings", "mean gap (range)", "longest run, s", "target", ""], rows)


def _block_row(instance):
    stepper = OscillatorMcmc(instance)
    stepper.advance(1)
    size, state = stepper.block.cells.n, (stepper.scaled, stepper.weights, stepper.placement)
    weak = Knobs(gamma=2.0, alpha0=1.5, alpha1=0.1, dt=0.5)
    propose = partial(block.propose, *state, stepper.block, weak, stepper.random)
    seconds = best_seconds(propose, 50) / propose()[1]
    needs = {multiply_adds(32): 2 * size**3 + _PHASE_OPERATIONS * size**2}
    return KernelRow("block", f"a step, M = {size}", seconds, needs, block.propose)


def kernels():
    """The oscillator kernels against the machine's limit

    A step needs 2n³ multiply-adds for its two matrix products and some thirty operations a cell.
    The full model takes that twice, since the phase equation runs beside it. Competition is kept
    too weak for a permutation to end the run. Rows are padded to whole vectors of eight, so a block
    of ten can use only 10/16 of the arithmetic.
    """
    rows = [_block_row(_read("wil100"))]
    for instance, count in ((_read("nug20"), 2000), (_read("wil100"), 50)):
        n = instance.n
        phase = 2 * n**3 + _PHASE_OPERATIONS * n**2
        full = phase + 2 * n**3 + _AMPLITUDE_OPERATIONS * n**2
        for model, needed, compiled in (
            ("phase", phase, oscillator._integrate),
            ("full", full, oscillator._integrate_both),
        ):
            params = {"model": model, "alpha0": 1.5, "alpha1": 0.1, "dt": 0.1, "max_steps": 10**6}
            seconds = best_seconds(partial(Oscillator(instance, params).advance, count), 20) / count
            needs = {multiply_adds(32): needed}
            rows.append(KernelRow(f"{model} model", f"a step, n = {n}", seconds, needs, compiled))
    kernel_table(rows)


if __name__ == "__main__":
    run(chain, kernels)
