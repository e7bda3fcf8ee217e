"""One bounded pool of threads for all viewers, who take turns of a few milliseconds."""

import os
import threading
import time
from dataclasses import dataclass
from typing import Protocol
from weakref import WeakKeyDictionary

from dashboard.live.load import CROWD

MAX_LANES = 8
SPARE_THREADS = 6
OVERDUE_SECONDS = 0.06
# In a crowd no turn counts as shorter, so a lab that is a little dearer gets as many frames.
_ORDINARY_SECONDS = 0.008
_MOST_LONG_TURNS = 3  # that are begun although they are expected to be long


class Job(Protocol):
    def work(self) -> float | None:
        """Do one short turn, without raising. Returns the seconds until the next, or None."""


@dataclass
class _Account:
    used: float = 0.0  # processor seconds
    long: bool = False  # the last turn was overdue by its own work, and not by waiting


class Pool:
    """Of the jobs that are due, the one that has had the least processor time goes next.

    A turn occupies one of the lanes. One that cannot be interrupted, such as a general solver's,
    loses its lane when it is overdue, and a spare thread goes on with the other jobs. No job is on
    two threads at once.
    """

    def __init__(self, lanes: int) -> None:
        self._lanes = lanes
        self._due: dict[Job, float] = {}
        self._running: dict[Job, float] = {}  # when each loses its lane
        self._accounts: WeakKeyDictionary[Job, _Account] = WeakKeyDictionary()
        self._level = 0.0  # what a job counts as having used at least, so resting earns no credit
        self._changed = threading.Condition()
        self._lookout = threading.Lock()  # only one idle thread watches the clock
        for number in range(lanes + SPARE_THREADS):
            threading.Thread(target=self._serve, name=f"optiscope-{number}", daemon=True).start()

    def wake(self, job: Job) -> None:
        with self._changed:
            self._plan(job, 0.0)
            self._changed.notify()

    def _plan(self, job: Job, delay: float) -> None:
        due = time.monotonic() + delay
        self._due[job] = min(due, self._due.get(job, due))
        self._accounts.setdefault(job, _Account())

    def _serve(self) -> None:
        while True:
            job: Job | None = self._wait_for_job()
            while job is not None:
                job = self._take_turn(job)

    def _wait_for_job(self) -> Job:
        with self._lookout, self._changed:
            while (job := self._begin(now := time.monotonic())) is None:
                self._changed.wait(self._seconds_to_wait(now))
            return job

    def _take_turn(self, job: Job) -> Job | None:
        """Goes straight on to the next job, so that a lone run stays on one core and its cache."""
        started = time.thread_time()
        delay = job.work()
        spent = time.thread_time() - started
        with self._changed:
            account = self._accounts[job]
            account.used += max(spent, _ORDINARY_SECONDS * CROWD.crowded)
            account.long = spent > OVERDUE_SECONDS
            del self._running[job]
            if delay is not None:
                self._plan(job, delay)
            following = self._begin(now := time.monotonic())
            if self._due and self._free_lanes(now) > 0:
                self._changed.notify()
            return following

    def _free_lanes(self, now: float) -> int:
        # A class leaves one core to the pages and the drawing.
        lanes = max(1, self._lanes - CROWD.crowded)
        return lanes - sum(overdue > now for overdue in self._running.values())

    def _begin(self, now: float) -> Job | None:
        if self._free_lanes(now) <= 0:
            return None
        room = sum(overdue <= now for overdue in self._running.values()) < _MOST_LONG_TURNS
        ready = [
            (max(account.used, self._level), due, job)
            for job, due in self._due.items()
            if due <= now and job not in self._running
            if not (account := self._accounts[job]).long or room
        ]
        if not ready:
            return None
        self._level, _, job = min(ready, key=lambda entry: entry[:2])
        account = self._accounts[job]
        account.used = self._level
        del self._due[job]
        self._running[job] = now if account.long else now + OVERDUE_SECONDS
        return job

    def _seconds_to_wait(self, now: float) -> float | None:
        """Until a job falls due or a turn overdue."""
        if not self._due:
            return None
        moments = self._running if self._free_lanes(now) <= 0 else self._due
        return min((t - now for t in moments.values() if t > now), default=OVERDUE_SECONDS)


POOL = Pool(min(max(os.cpu_count() or 1, 2), MAX_LANES))
