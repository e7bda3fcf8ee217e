"""What the server does unasked: load the labs before the first click, and free what was left."""

import asyncio
import ctypes
import gc
import importlib
import sys
import time
from contextlib import suppress
from typing import Any

from streamlit import runtime

from dashboard.compiling import COMPILER
from dashboard.live.board import boards
from dashboard.live.routes import packed_plotly
from engine.core import registry
from engine.formats.library import library

TIDY_SECONDS = 5


def load_labs() -> None:
    """Imports, and kernels from the cache, take longer than a first frame may."""
    importlib.import_module("dashboard.lab.page")
    tasks = importlib.import_module("dashboard.warm_up").tasks()
    packed_plotly()
    _spare_the_collector()
    for name, task in tasks.items():
        if task.opening:
            while COMPILER.pending(name):
                time.sleep(0.2)
            task.exercise()
    for problem in registry.problem_names():
        library(problem)
    _spare_the_collector()


def _spare_the_collector() -> None:
    """A full collection stalls every viewer while it goes through the modules' objects."""
    if not boards:  # or a viewer's objects would never be collected
        gc.freeze()


async def keep_tidy() -> None:
    known: set[str] = set()
    while True:
        await asyncio.sleep(TIDY_SECONDS)
        before, known = known, set(boards.copy())
        if _drop_expired_sessions() or before - known:
            _free()


def _drop_expired_sessions() -> bool:
    """Streamlit keeps a closed tab's state and uploads until the next tab closes."""
    with suppress(AttributeError):  # none of this is Streamlit's public interface
        manager: Any = runtime.get_instance()._session_mgr
        expired = manager._session_storage._cache.expire()
        for _, info in expired or ():
            info.session.shutdown()
            # Streamlit's message loop still refers to the last session that it served.
            info.session._session_state = type(info.session.session_state)()
        return bool(expired)
    return False


def _free() -> None:
    gc.collect()
    if sys.platform == "linux":
        with suppress(AttributeError):  # glibc alone has it, and alone keeps what was freed
            ctypes.CDLL(None).malloc_trim(0)
