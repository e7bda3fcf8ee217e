"""Follows the process that fills the kernel cache. Compiling in the server would stall every page.

A lab waits for its method instead of compiling it a second time, and has it moved to the front.
"""

import hashlib
import json
import platform
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numba
import streamlit as st

import engine
from engine.core import rng
from engine.core.registry import Method

SERVED = "--served"
_POLL_SECONDS = 1


def task_name(method: Method, problem: str) -> str:
    return f"{problem} {method.name}"


def receipt() -> Path:
    """A file in the cache, which is there once everything is compiled for this very source."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {platform.node()}".encode())
    for file in sorted(Path(engine.__file__).parent.rglob("*.py")):
        digest.update(file.read_bytes())
    return Path(cast(Any, rng.bits).stats.cache_path, f"{digest.hexdigest()[:12]}.warm")


@dataclass(frozen=True)
class Progress:
    """What the compiling process reports, as one line of JSON each time."""

    title: str = ""  # of the method in hand
    functions: int = 0  # compiled for it so far
    left: list[str] | None = None  # the tasks, with the one in hand; None until they are known
    total: int = 1

    @property
    def fraction(self) -> float:
        return 0.0 if self.left is None else 1 - len(self.left) / self.total

    @property
    def text(self) -> str:
        if self.left is None:
            return "Starting the compiler."
        place = f"method {self.total - len(self.left) + 1} of {self.total}"
        function = f", function {self.functions}" if self.functions else ""
        return f"Compiling {self.title} ({place}{function})."


class Compiler:
    def __init__(self) -> None:
        self.progress: Progress | None = None  # None when nothing is being compiled
        self._process: subprocess.Popen[bytes] | None = None
        self._asked: set[str] = set()

    @contextmanager
    def running(self) -> Iterator[None]:
        if receipt().exists():
            yield
            return
        command = [sys.executable, "-m", "dashboard.warm_up", SERVED]
        self.progress = Progress()
        process = self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )
        threading.Thread(target=self._listen, args=[process], daemon=True).start()
        try:
            yield
        finally:
            process.terminate()
            process.wait()

    def _listen(self, process: "subprocess.Popen[bytes]") -> None:
        try:
            for line in process.stdout or ():
                with suppress(ValueError, TypeError):  # a library printed something
                    self.progress = Progress(**json.loads(line))
        finally:
            self.progress = None  # if the process failed, the server compiles what it needs
        process.wait()

    def pending(self, task: str) -> bool:
        progress = self.progress
        return progress is not None and (progress.left is None or task in progress.left)

    def hurry(self, task: str) -> None:
        if task not in self._asked and self._process and self._process.stdin:
            self._asked.add(task)
            with suppress(OSError):  # it has just finished
                self._process.stdin.write(f"{task}\n".encode())


COMPILER = Compiler()


def show_compiling() -> None:
    """A progress bar for as long as the methods are being compiled, and else nothing."""
    if COMPILER.progress is None:
        return

    @st.fragment(run_every=_POLL_SECONDS)
    def bar() -> None:
        if (progress := COMPILER.progress) is None:
            st.rerun()
        more = "This happens once. You can open a lab now: its method goes next."
        st.progress(progress.fraction, f"{progress.text} {more}")

    bar()
