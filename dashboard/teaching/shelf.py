"""Where lessons come from, by their names in the URL.

maxcut             one that ships with Optiscope
library:week-3     lessons/week-3.md in the folder given to `optiscope serve --data`
own                the viewer's upload, which nobody else sees
"""

import os
from functools import lru_cache
from pathlib import Path

from dashboard.catalogue import LABS
from dashboard.teaching.lesson import Lesson
from dashboard.teaching.reading import MAX_BYTES, read_lesson
from engine.core.errors import InputError, shorten
from engine.formats.library import FOLDER_VARIABLE

OWN = "own"
SHIPPED = Path(__file__).parents[1] / "lessons"
_MOST_IN_LIBRARY = 50


def files() -> dict[str, Path]:
    """The teacher's first. The folder is listed afresh, so a change needs no restart."""
    folder = os.environ.get(FOLDER_VARIABLE)
    found = sorted(Path(folder, "lessons").glob("[!.]*.md")) if folder else []
    library = {f"library:{file.stem}": file for file in found[:_MOST_IN_LIBRARY]}
    return library | {lab.path: SHIPPED / f"{lab.path}.md" for lab in LABS}


def load(name: str) -> Lesson:
    file = files().get(name)
    if name == OWN:
        raise InputError("That lesson was uploaded, and a link does not hold it. Upload it here.")
    if file is None:
        raise InputError(f"There is no lesson {shorten(name)!r} here. Choose one from the list.")
    try:
        with file.open("rb") as stream:
            return _read(stream.read(MAX_BYTES + 1), file.name)
    except OSError as error:
        raise InputError(f"Cannot read {file.name}: {error.strerror}.") from None


# A class shares one reading, and with it each exercise's optimum.
_read = lru_cache(maxsize=_MOST_IN_LIBRARY + len(LABS))(read_lesson)
