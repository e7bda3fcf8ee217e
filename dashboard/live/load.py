"""How the server shares its time and memory, by how many viewers there are."""

import threading
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

import numpy as np
import psutil

from engine.core.errors import InputError
from engine.core.run import SLICE_SECONDS

_FEW = 3  # viewers, who need not give way to each other
_RECENT_SECONDS = 2.0
_SLOWEST_FRAMES = 1 / 7  # seconds between ordinary frames, however many watch
_DRAWING_SHARE = 0.3  # of the interpreter, for the frames of all viewers
_LARGEST_SHARE = 0.08  # for one viewer's
_ROUND_SECONDS = 0.04  # in which every run gets a turn
_SHORTEST_TURN = 0.001

MEGABYTE = 10**6
FULL_BYTES = 1200 * MEGABYTE  # resident; beyond this, no large run begins
OVERFULL_BYTES = 1500 * MEGABYTE  # and beyond this, large runs are ended
_LARGE_INSTANCE = MEGABYTE // 2
_LARGE_RUN = 20 * MEGABYTE
_RUN_TO_INSTANCE = 25  # in bytes, as for the oscillators


class Crowd:
    """The viewers who were sent a frame lately. Only the event loop's thread counts them."""

    def __init__(self) -> None:
        self._served: dict[Hashable, float] = {}

    def note(self, viewer: Hashable) -> None:
        now = time.monotonic()
        recent = {v: at for v, at in self._served.items() if at > now - _RECENT_SECONDS}
        self._served = recent | {viewer: now}

    @property
    def size(self) -> int:
        return max(1, len(self._served))

    @property
    def crowded(self) -> bool:
        return self.size > _FEW

    def frame_seconds(self, cost: float) -> float:
        """The time from one frame to the next, if a frame takes `cost` seconds to make."""
        equal_share = cost * (self.size - 1) / _DRAWING_SHARE
        return min(equal_share, max(_SLOWEST_FRAMES, cost / _LARGEST_SHARE))

    def turn_seconds(self) -> float:
        return min(SLICE_SECONDS, max(_SHORTEST_TURN, _ROUND_SECONDS / self.size))

    def rest_seconds(self) -> float:
        """Between the turns of a run that keeps up with its speed."""
        return min(0.8 * _SLOWEST_FRAMES, 4 * _SHORTEST_TURN * self.size)


class Memory:
    """A server that is open to a network gives up large runs before it runs out of memory."""

    def __init__(self) -> None:
        self.limited = False
        self._resident, self._read_at = 0, 0.0
        self._set_aside: dict[int, int] = {}  # by thread

    def resident(self) -> int:
        if (now := time.monotonic()) > self._read_at + _ROUND_SECONDS:
            self._resident, self._read_at = psutil.Process().memory_info().rss, now
        return self._resident

    @contextmanager
    def admitting(self, instance: object) -> Iterator[None]:
        """Around work on `instance`. What that may take is set aside, lest many begin at once."""
        size = array_bytes(instance) if self.limited else 0
        taken = sum(self._set_aside.copy().values())
        if size > _LARGE_INSTANCE and self.resident() + taken > FULL_BYTES:
            raise InputError(
                "The server, which others share, has no memory left for so large an instance."
                " Choose a smaller one, or try again later."
            )
        self._set_aside[threading.get_ident()] = _RUN_TO_INSTANCE * size
        try:
            yield
        finally:
            del self._set_aside[threading.get_ident()]

    def check(self, work: object) -> None:
        if self.limited and self.resident() > OVERFULL_BYTES and array_bytes(work) > _LARGE_RUN:
            raise OutOfMemory(
                "The server, which others share, ran short of memory and ended this large run."
                " Choose a smaller instance, or run Optiscope on your own computer."
            )


class OutOfMemory(InputError):
    pass


def array_bytes(root: object, shared: tuple[object, ...] = ()) -> int:
    """Roughly the memory that `root` holds, without what is `shared`."""
    seen, pending, size = set(map(id, shared)), [root], 0
    while pending:
        item = pending.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, np.ndarray):
            size += item.nbytes
        elif isinstance(item, list | tuple | dict):
            size += 32 * len(item)
            pending += item.values() if isinstance(item, dict) else item
        elif hasattr(item, "__dict__") and not callable(item):
            pending += vars(item).values()
    return size


CROWD, MEMORY = Crowd(), Memory()
