"""What one core of this machine can do

The kernel tables of the other chapters are measured against these limits. Each table counts the
operations and bytes that a piece of work cannot do without, and divides them by the rates here. The
slowest of those quotients is the limit that binds, and its share of the measured time says how
much room tuning has left. A working set just beyond a cache can beat its probe, and show over 100%.
Times are the thread's processor time, the best of several trials.
"""

import re
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np

from benchmarks.harness import run, table
from engine.core.arrays import Array
from engine.core.jit import tight
from engine.core.simd import fma, lanes, load, padded, splat, store

# Working sets that fit the level, and not the one before it, on most processors.
LEVELS = {"L1": 2**14, "L2": 2**18, "L3": 2**22, "main memory": 2**28}
_ROUNDS = 2_000_000
_CACHE_LINE = 64
_REGISTER_BITS = {"xmm": 128, "ymm": 256, "zmm": 512}
# x86 arithmetic on whole registers: not moves, and not the scalar forms, which end in ss or sd.
_PACKED = re.compile(
    r"^\s+v?(?:p(?:add|sub|mul|madd|min|max|cmp|and|s[lr][la])\w*"
    r"|(?:add|sub|mul|div|sqrt|min|max|cmp|fn?m(?:add|sub))\w*p[sd])\s.*%([xyz]mm)",
    re.MULTILINE,
)


class Limit(NamedTuple):
    name: str
    unit: str
    per_second: float


class KernelRow(NamedTuple):
    """One piece of work, such as a step, and how many units of each limit it cannot do without."""

    name: str
    work: str
    seconds: float
    needs: Mapping[Limit, float]
    compiled: Any  # the numba function that did the work


def best_seconds(work: Callable[[], object], trials: int = 5) -> float:
    """The least processor time that `work` takes, after a first call that may compile."""
    work()
    times = []
    for _ in range(trials):
        started = time.thread_time()
        work()
        times.append(time.thread_time() - started)
    return min(times)


@tight
def _multiply_adds(rows: Array, rounds: int) -> None:
    """Twelve independent chains, which hide the instruction's latency."""
    a, b, c, d = load(rows, (0, 0)), load(rows, (1, 0)), load(rows, (2, 0)), load(rows, (3, 0))
    e, f, g, h = load(rows, (4, 0)), load(rows, (5, 0)), load(rows, (6, 0)), load(rows, (7, 0))
    i, j, k, m = load(rows, (8, 0)), load(rows, (9, 0)), load(rows, (10, 0)), load(rows, (11, 0))
    x, y = load(rows, (12, 0)), load(rows, (13, 0))
    for _ in range(rounds):
        a, b, c, d = fma(x, y, a), fma(x, y, b), fma(x, y, c), fma(x, y, d)
        e, f, g, h = fma(x, y, e), fma(x, y, f), fma(x, y, g), fma(x, y, h)
        i, j, k, m = fma(x, y, i), fma(x, y, j), fma(x, y, k), fma(x, y, m)
    store(rows, (0, 0), a + b + c + d + e + f + g + h + i + j + k + m)


@tight
def _additions(rows: Array, rounds: int) -> None:
    """Twelve additions a round, in Fibonacci pairs, which the compiler cannot fold away."""
    a, b, c, d = load(rows, (0, 0)), load(rows, (1, 0)), load(rows, (2, 0)), load(rows, (3, 0))
    e, f, g, h = load(rows, (4, 0)), load(rows, (5, 0)), load(rows, (6, 0)), load(rows, (7, 0))
    i, j, k, m = load(rows, (8, 0)), load(rows, (9, 0)), load(rows, (10, 0)), load(rows, (11, 0))
    for _ in range(rounds):
        a, c, e, g, i, k = a + b, c + d, e + f, g + h, i + j, k + m
        b, d, f, h, j, m = a + b, c + d, e + f, g + h, i + j, k + m
    store(rows, (0, 0), b * d * f * h * j * m)


@tight
def _read(values: Array, passes: int) -> None:
    step = lanes(values)
    a = b = c = d = splat(values, 0)
    for _ in range(passes):
        for j in range(0, len(values), 4 * step):
            a, b = a + load(values, j), b + load(values, j + step)
            c, d = c + load(values, j + 2 * step), d + load(values, j + 3 * step)
    store(values, 0, a * b * c * d)


@tight
def _chase(successor: Array, place: np.uint32, hops: int) -> np.uint32:
    for _ in range(hops):
        place = successor[place]
    return place


@tight
def _look_up(values: Array, places: Array, passes: int) -> int:
    total = 0
    for _ in range(passes):
        for place in places:
            total += values[place]
        values[0] = total  # or the compiler would make do with one pass
    return total


def _lane_rate(loop: Callable[[Array, int], None], dtype: type) -> float:
    rows = padded(np.ones((14, 1)), dtype)
    return 12 * rows.shape[1] * _ROUNDS / best_seconds(lambda: loop(rows, _ROUNDS))


@cache
def multiply_adds(bits: int) -> Limit:
    """Fused multiply-adds of 32- or 64-bit floats. Any other float operation counts as one too."""
    rate = _lane_rate(_multiply_adds, {32: np.float32, 64: np.float64}[bits])
    return Limit(f"float{bits} arithmetic", "multiply-adds", rate)


@cache
def integer_operations(bits: int) -> Limit:
    """Additions in lanes of 8, 16, 32 or 64 bits. A comparison or a product counts as one too."""
    rate = _lane_rate(_additions, np.dtype(f"int{bits}").type)
    return Limit(f"int{bits} arithmetic", "operations", rate)


def _size(count: float) -> str:
    return f"{count / 2**20:,.3g} MiB" if count >= 2**20 else f"{count / 2**10:.0f} KiB"


@cache
def bandwidth(working_set: int) -> Limit:
    """Bytes read in order, again and again, from an array of that many bytes."""
    values = padded(np.ones(-(-working_set // 128) * 32, np.int32), np.int32)
    passes = max(1, 2**28 // values.nbytes)
    seconds = best_seconds(lambda: _read(values, passes), trials=3)
    return Limit(f"reading {_size(working_set)}", "bytes", passes * values.nbytes / seconds)


@cache
def random_accesses(working_set: int) -> Limit:
    """Reads from that many bytes, each at a random cache line named by the read before."""
    stride, hops = _CACHE_LINE // 4, 300_000
    cycle = np.random.default_rng(0).permutation(max(working_set // _CACHE_LINE, 1)) * stride
    successor = np.zeros(len(cycle) * stride, np.uint32)
    successor[cycle] = np.roll(cycle, -1)
    place = np.zeros(1, np.uint32)

    def go_on() -> None:
        # Starting afresh would find the same few lines in the cache.
        place[0] = _chase(successor, place[0], hops)

    return Limit(f"latency in {_size(working_set)}", "accesses", hops / best_seconds(go_on, 3))


@cache
def look_ups(working_set: int) -> Limit:
    """Reads of 8 bytes at random places in that many bytes, which a list names in advance."""
    values = np.zeros(-(-working_set // 8), np.int64)
    places = np.random.default_rng(0).integers(0, len(values), max(len(values) // 4, 1), np.uint32)
    passes = max(1, 2_000_000 // len(places))
    seconds = best_seconds(lambda: _look_up(values, places, passes), trials=3)
    return Limit(f"look-ups in {_size(working_set)}", "reads", passes * len(places) / seconds)


def machine_code(compiled: Any) -> str:
    """The assembly of a kernel and all that it calls, for the argument types last compiled.

    A kernel from the disk cache has none, so it is compiled afresh.
    """
    options = {key: value for key, value in compiled.targetoptions.items() if key != "nopython"}
    fresh = numba.njit(**options)(compiled.py_func)
    fresh.compile(compiled.signatures[-1])
    return str(fresh.inspect_asm(fresh.signatures[0]))


def vector_instructions(compiled: Any) -> Counter[int]:
    """How many x86 vector arithmetic instructions the machine code has, by width in bits."""
    return Counter(_REGISTER_BITS[name] for name in _PACKED.findall(machine_code(compiled)))


@cache
def _vectors_seen(compiled: Any, _signature: object) -> str:
    counts = vector_instructions(compiled)
    return f"{counts[max(counts)]} of {max(counts)} bits" if counts else "none"


def _duration(seconds: float) -> str:
    for unit, size in (("ns", 1e-9), ("µs", 1e-6), ("ms", 1e-3)):
        if seconds < 999.5 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.3g} s"


def kernel_table(rows: Sequence[KernelRow]) -> None:
    """Print each kernel beside the limit that binds it."""
    lines = []
    for row in rows:
        least, limit = max((need / limit.per_second, limit) for limit, need in row.needs.items())
        binding = f"{limit.name}: {row.needs[limit]:,.0f} {limit.unit}"
        vectors = _vectors_seen(row.compiled, row.compiled.signatures[-1])
        share = f"{least / row.seconds:.{0 if least > row.seconds / 10 else 1}%}"
        lines.append([row.name, row.work, _duration(row.seconds), binding, share, vectors])
    table(["kernel", "work", "measured", "limit", "share of it", "vector instructions"], lines)


def limits() -> None:
    """One core's limits

    Arithmetic is twelve chains of 256-bit instructions on registers. Bandwidth sums an array in
    order. Look-ups read it at listed random places, and so can overlap. Latency follows one random
    cycle through its cache lines.
    """
    rates = [
        *(multiply_adds(bits) for bits in (32, 64)),
        *(integer_operations(bits) for bits in (8, 16, 32, 64)),
    ]
    rows = [[limit.name, f"{limit.per_second / 1e9:.1f}"] for limit in rates]
    table(["arithmetic", "operations a nanosecond"], rows)
    rows = [
        [
            level,
            _size(size),
            f"{bandwidth(size).per_second / 1e9:.1f}",
            _duration(1 / look_ups(size).per_second),
            _duration(1 / random_accesses(size).per_second),
        ]
        for level, size in LEVELS.items()
    ]
    table(["memory", "working set", "bytes a nanosecond", "a look-up", "latency"], rows)


if __name__ == "__main__":
    run(limits)
