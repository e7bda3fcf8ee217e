"""The instances in the folder given to `optiscope serve --data`, offered by name.

Visitors choose among these names and never give a path.
"""

import gzip
import os
import zlib
from functools import cache
from pathlib import Path

from engine.core.errors import InputError
from engine.formats.detect import LIKELY, POSSIBLE, formats
from engine.formats.source import Source

FOLDER_VARIABLE = "OPTISCOPE_DATA"
SWEEP_MANIFEST = "sweep.json"
_HEAD_BYTES = 2**16


def offer(folder: Path) -> None:
    """Through the environment, so that it holds in this process's children too."""
    if not folder.is_dir():
        raise InputError(f"--data {folder} is not a folder. Check the path.")
    os.environ[FOLDER_VARIABLE] = str(folder.resolve())


def library(problem: str) -> dict[str, Path]:
    folder = os.environ.get(FOLDER_VARIABLE)
    return _scan(Path(folder), problem) if folder else {}


@cache
def _scan(folder: Path, problem: str) -> dict[str, Path]:
    files: list[Path] = []
    for parent, folders, names in os.walk(folder):
        if SWEEP_MANIFEST in names:  # its thousands of run files are not a library
            folders.clear()
            continue
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += [Path(parent, name) for name in names if not name.startswith(".")]
    suitable = (file for file in sorted(files) if file.is_file() and _suits(file, problem))
    return {file.relative_to(folder).as_posix(): file for file in suitable}


def _suits(file: Path, problem: str) -> bool:
    """By its extension or its beginning, since opening every file whole could take minutes."""
    extension = Path(file.name.removesuffix(".gz")).suffix.lower()
    if extension == ".xlsx" or any(extension in f.extensions for f in formats(problem)):
        return True
    try:
        with (gzip.open if file.suffix == ".gz" else open)(file, "rb") as stream:
            head = Source.from_bytes(stream.read(_HEAD_BYTES), file.name)
    except (OSError, EOFError, zlib.error, InputError):
        return False
    least = POSSIBLE if extension == ".csv" else LIKELY
    return any(format.sniff(head) >= least for format in formats(problem))
