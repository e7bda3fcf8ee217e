"""The full oscillator model, of which the phase equation is the limit for large μ.

Each complex oscillator u is driven by the pacemaker u₀ = exp(iωt):

    du/dt = iωu + μ(1 - |u|²)u + k u₀,   k = |u| - 1 + f(C/2),   C = Re(ū₀u) + |u|

In the pacemaker's frame, z = ū₀u, the frequency drops out: dz/dt = μ(1 - |z|²)z + k. The first term
is stiff for large μ, so it is solved exactly, in turn with short Euler steps of the second.
Im z never changes sign, so the kernel keeps Re z and |Im z|, as two squares in single precision.
"""

import math

from engine.core.arrays import Array
from engine.core.jit import tight
from engine.core.simd import fma, lanes, load, splat, sqrt, store, where_less
from engine.qap.growth import Cells, Coupling, update_rates
from engine.qap.phases import FLOOR, Knobs

LONGEST_SUBSTEP = 0.1


@tight
def full_step(coupling: Coupling, cells: Cells, z: Array, knobs: Knobs, mu: float) -> None:
    relaxation = -2 * mu * knobs.dt
    kept, lost = splat(z, math.exp(relaxation)), splat(z, -math.expm1(relaxation))
    one, half, dt, floor = splat(z, 1), splat(z, 0.5), splat(z, knobs.dt), splat(z, FLOOR)
    for j in range(0, z.shape[2], lanes(z)):
        # Three short passes, since one long chain of square roots would stall the processor.
        for i in range(cells.n):
            real, imaginary = load(z, (0, i, j)), load(z, (1, i, j))
            drive = sqrt(fma(real, real, imaginary * imaginary)) - one + load(cells.rate, (i, j))
            store(z, (0, i, j), fma(dt, drive, real))
        for i in range(cells.n):
            real, imaginary = load(z, (0, i, j)), load(z, (1, i, j))
            # |z|² follows a logistic curve towards 1.
            stretch = one / sqrt(fma(fma(real, real, imaginary * imaginary), lost, kept))
            imaginary = imaginary * stretch
            store(z, (0, i, j), real * stretch)
            store(z, (1, i, j), where_less(floor, imaginary, imaginary, floor))
        weight = half * load(cells.inside, j)
        for i in range(cells.n):
            real, imaginary = load(z, (0, i, j)), load(z, (1, i, j))
            store(cells.x, (i, j), weight * (real + sqrt(fma(real, real, imaginary * imaginary))))
    update_rates(coupling, cells, knobs.gamma, knobs.alpha0, knobs.alpha1)
