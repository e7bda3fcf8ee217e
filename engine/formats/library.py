"""The instances in the folder given to `optiscope serve --data`, offered by name.

Visitors choose among these names and never give a path.
"""

import gzip
import os
import threading
import zlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from engine.core.errors import InputError
from engine.core.registry import problem_names
from engine.formats.detect import CERTAIN, LIKELY, POSSIBLE, Format, formats
from engine.formats.source import Source

FOLDER_VARIABLE = "OPTISCOPE_DATA"
SWEEP_MANIFEST = "sweep.json"
_HEAD_BYTES = 2**16
_NEVER_INSTANCES = (".sln", ".sol", ".tour", ".md")

_scanning = threading.Lock()


def offer(folder: Path) -> None:
    """Through the environment, so that it holds in this process's children too."""
    if not folder.is_dir():
        raise InputError(f"--data {folder} is not a folder. Check the path.")
    os.environ[FOLDER_VARIABLE] = str(folder.resolve())


def library(problem: str) -> dict[str, Path]:
    folder = os.environ.get(FOLDER_VARIABLE)
    if not folder:
        return {}
    with _scanning:  # or a class that arrives together would each scan the folder
        return _scan(Path(folder))[problem]


@cache
def _scan(folder: Path) -> dict[str, dict[str, Path]]:
    """The files by problem and name."""
    files: list[Path] = []
    for parent, folders, names in os.walk(folder):
        if SWEEP_MANIFEST in names:  # its thousands of run files are not a library
            folders.clear()
            continue
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += [Path(parent, name) for name in names if not name.startswith(".")]
    found: dict[str, dict[str, Path]] = {problem: {} for problem in problem_names()}
    for file in filter(Path.is_file, sorted(files)):
        for problem in {problem for format in _candidates(file) for problem in format.problems}:
            found[problem][file.relative_to(folder).as_posix()] = file
    return found


def _candidates(file: Path) -> Sequence[Format]:
    """By its extension or its beginning, since opening every file whole could take minutes."""
    extension = Path(file.name.removesuffix(".gz")).suffix.lower()
    if extension in _NEVER_INSTANCES:
        return ()
    if extension == ".xlsx":
        return formats()
    named = [format for format in formats() if extension in format.extensions]
    if named and extension != ".dat":  # which many programs use
        return named
    try:
        with (gzip.open if file.suffix == ".gz" else open)(file, "rb") as stream:
            head = Source.from_bytes(stream.read(_HEAD_BYTES), file.name)
    except (OSError, EOFError, zlib.error, InputError):
        return named
    least = POSSIBLE if extension == ".csv" else LIKELY
    if any(format.sniff(head) for format in named):
        least = CERTAIN  # the beginning of two matrices looks like one
    return [format for format in formats() if format in named or format.sniff(head) >= least]
