"""Where runs are made: on this machine, or on a Dask cluster.

Either way each thread hands its runs to a process of its own. So a run that crashes takes down
neither the sweep, a Dask worker nor another run, and it is known which run it was.
"""

import json
import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from engine.core.errors import InputError, shorten
from engine.experiments.sweep import worker
from engine.experiments.sweep.worker import Outcome, Request

# A process may be killed from outside, so one death is not held against the run.
_TRIES = 2
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Pool:
    executor: Executor
    size: Callable[[], int]  # how many runs it can make at once, just now


class _Child:
    """A worker process, started when needed and again after it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._stopped = False
        self._starting = threading.Lock()

    def attempt(self, request: Request, version: str) -> Outcome | None:
        for _ in range(_TRIES):
            started = False
            try:
                if self._process is None:
                    self._version = self._start()
                started = True
                if self._version != version:
                    raise InputError(
                        f"A worker has Optiscope {self._version}, and the sweep has {version}."
                        " Install the same version everywhere."
                    )
                reply = self._exchange(json.dumps(request).encode() + b"\n")
                return None if reply is None else Outcome(*reply)
            except (OSError, EOFError):
                ending = self.bury()
        if not started:
            raise InputError(f"A worker process could not start ({ending}). See its output.")
        return worker.failure(
            f"The run ended its process, and again when retried ({ending}). Memory may be short."
        )

    def _start(self) -> Any:
        with self._starting:
            if self._stopped:
                raise EOFError
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", worker.__name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                start_new_session=True,  # out of reach of the terminal's Ctrl-C
            )
        return self._exchange(b"")

    def _exchange(self, line: bytes) -> Any:
        process = self._process
        assert process and process.stdin and process.stdout
        process.stdin.write(line)
        process.stdin.flush()
        reply = process.stdout.readline()
        if not reply.endswith(b"\n"):
            raise EOFError
        return json.loads(reply)

    def bury(self) -> str:
        """Wait for the process to end, and say how it did."""
        process, self._process = self._process, None
        if process is None:
            return "the system refused"
        with suppress(OSError):
            process.communicate()
        code = process.wait()
        return f"exit code {code}" if code >= 0 else f"signal {-code}, {signal.strsignal(-code)}"

    def stop(self) -> None:
        with self._starting:
            self._stopped = True
            if process := self._process:
                process.kill()


_thread = threading.local()


def _own_child() -> _Child:
    child: _Child = vars(_thread).setdefault("child", _Child())
    return child


def attempt(request: Request, version: str) -> Outcome | None:
    """Make the run in this thread's process. None if that must first be sent the instance."""
    return _own_child().attempt(request, version)


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local(workers: int) -> Iterator[Pool]:
    children = [_Child() for _ in range(workers)]
    unclaimed = list(children)
    executor = ThreadPoolExecutor(
        workers, initializer=lambda: setattr(_thread, "child", unclaimed.pop())
    )
    try:
        yield Pool(executor, lambda: workers)
    finally:
        for child in children:
            child.stop()
        executor.shutdown(cancel_futures=True)
        for child in children:
            child.bury()


@contextmanager
def cluster(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "dask[distributed]".') from None
    try:
        get_address_host_port(address)  # a client given a malformed one hangs on closing
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {shorten(address, 100)} ({shorten(str(error), 200)})."
            " Give the address that `dask scheduler` prints, like tcp://HOST:8786."
        ) from None
    logging.disable(logging.ERROR)  # Dask logs pages of tracebacks when its scheduler goes
    try:
        with client:
            yield Pool(client.get_executor(pure=False), lambda: sum(client.nthreads().values()))
    except InputError:
        raise
    except Exception as error:  # a run's own errors are rows, so this is the cluster's
        raise InputError(
            f"The cluster at {address} failed with {shorten(repr(error), 300)}."
            " Check that the scheduler is up, and that it and every worker have this Optiscope."
            " The same command then resumes the sweep."
        ) from None
    finally:
        logging.disable(logging.NOTSET)
