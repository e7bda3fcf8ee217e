"""What every benchmark script shares: the data folder, its tables, and how it is run.

A script's docstring is a chapter of docs/benchmarks.md, and a section's docstring is a heading and
a method: the first line is the title, and the rest is prose.
"""

import argparse
import inspect
import json
import os
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from engine.core.blas import one_blas_thread

DATA = Path(os.environ.get("OPTISCOPE_DATA") or Path(__file__).resolve().parents[2] / "shared/data")
MISSED, BEHIND = "**missed**", "**behind**"

Section = Callable[[], None]
_ALONE: set[Section] = set()


def alone(section: Section) -> Section:
    """Mark a section that needs the whole machine."""
    _ALONE.add(section)
    return section


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def verdict(met: bool) -> str:
    """Against a target."""
    return "met" if met else MISSED


def standing(at_least_as_good: bool) -> str:
    """Against a peer."""
    return "level or ahead" if at_least_as_good else BEHIND


def spread(values: Sequence[float], form: str) -> str:
    """The mean and the range, each in the format `form`."""
    return f"{fmean(values):{form}} ({min(values):{form}} to {max(values):{form}})"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print Markdown, ready for the manual."""
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(str(cell) for cell in cells) + " |")
    print(flush=True)


def run(*sections: Section) -> None:
    """Run the sections named on the command line, or all, with BLAS on one thread."""
    by_name = {section.__name__: section for section in sections}
    chapter = inspect.getdoc(sys.modules["__main__"])
    parser = argparse.ArgumentParser(description=chapter)
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(by_name)}")
    parser.add_argument("--list", action="store_true", help="print the sections as JSON")
    arguments = parser.parse_args()
    if arguments.list:
        listed = {name: {"alone": section in _ALONE} for name, section in by_name.items()}
        print(json.dumps({"chapter": chapter, "sections": listed}))
        return
    if unknown := set(arguments.sections) - set(by_name):
        parser.error(f"unknown sections: {', '.join(sorted(unknown))}")
    if not DATA.is_dir():
        parser.error(f"there are no benchmark sets in {DATA}; set OPTISCOPE_DATA to their folder")
    with one_blas_thread():
        for name in arguments.sections or by_name:
            print(f"### {inspect.getdoc(by_name[name])}\n", flush=True)
            by_name[name]()
