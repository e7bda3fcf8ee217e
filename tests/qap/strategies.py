import numpy as np
from hypothesis import strategies as st

from engine.qap.instance import QapInstance


@st.composite
def instances(draw, largest=19, scales=(3, 300, 10**6, 0.731)):
    """Any mix of symmetry, diagonals and signs, in sizes that cross the vector widths."""
    n = draw(st.integers(2, largest))
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    scale = draw(st.sampled_from(scales))

    def matrix():
        values = random.uniform(-draw(st.booleans()), 1, (n, n)) * scale
        values = values.round() if isinstance(scale, int) else values
        values *= random.random((n, n)) < draw(st.sampled_from([1, 1, 0.05]))
        values = values + values.T if draw(st.booleans()) else values
        return values * (1 - np.eye(n)) if draw(st.booleans()) else values

    return QapInstance(a=matrix(), b=matrix())


@st.composite
def with_twins(draw, largest=19):
    """As `instances`, but with facilities of a few kinds, which may have flows within them."""
    base = draw(instances(largest))
    kinds = np.random.default_rng(draw(st.integers(0, 1000))).integers(0, base.n // 2 + 1, base.n)
    a = base.a[np.ix_(kinds, kinds)]
    np.fill_diagonal(a, base.a[0, kinds] * draw(st.booleans()))
    return QapInstance(a=a, b=base.b)


def swapped(p, r, s):
    q = p.copy()
    q[[r, s]] = q[[s, r]]
    return q
