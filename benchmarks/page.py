"""Writes docs/benchmarks.md, which is also where the sections that were not rerun are kept."""

import os
import platform
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib import metadata
from itertools import groupby
from pathlib import Path

from benchmarks.harness import BEHIND, MISSED

_KEPT = re.compile(r"^<!-- (\w+\.\w+) -->\n(.*?)(?=^<!-- |^## |\Z)", re.MULTILINE | re.DOTALL)
_INTRODUCTION = """\
# Benchmarks

This page is written by one command, which takes about two hours on two cores:

```sh
make bench    # or: python -m benchmarks [CHAPTER | CHAPTER.SECTION]...
```

It installs the peers that Optiscope does not itself depend on into `build/peers`, and reads the
public sets from `../shared/data` or from the folder in `OPTISCOPE_DATA`. Naming chapters or
sections reruns just those. Each peer is measured in the same run as ours. Kernels are compiled
beforehand, and work is on one thread unless stated. Sections run two at a time, one on each core,
except that those with a browser or several workers have the machine to themselves. On a shared
virtual machine, the speed of a core can halve from one minute to the next, and the figures for the
pages and the class move with it.

- Machine: {machine}.
- Peers: {peers}.
"""


@dataclass(frozen=True)
class Chapter:
    name: str
    text: str  # a title, then prose
    sections: Mapping[str, bool]  # whether each needs the whole machine, by "chapter.section"


def machine() -> str:
    processor = platform.processor() or platform.machine()
    if (listing := Path("/proc/cpuinfo")).exists():
        described = listing.read_text()
        named = re.search(r"^model name\s*:\s*(.*)", described, re.MULTILINE)
        processor = named[1] if named else processor
        # A virtual machine may give one name to several generations.
        widest = [name for name in ("avx512f", "avx2") if f" {name} " in described]
        processor += f" with {widest[0].upper()}" if widest else ""
    software = f"Python {platform.python_version()}, numba {metadata.version('numba')}"
    return f"{processor}, {os.cpu_count()} cores, {software}"


def kept_sections(page: str) -> dict[str, str]:
    """None from another machine, whose figures would not be comparable."""
    if f"Machine: {machine()}." not in page:
        return {}
    return {name: text.strip() for name, text in _KEPT.findall(page)}


def _losses(section: str) -> Iterator[str]:
    """The section's tables, cut down to the rows that miss a target or trail a peer."""
    title = section.partition("\n")[0].removeprefix("### ")
    for is_table, lines in groupby(section.splitlines(), lambda line: line.startswith("|")):
        rows = list(lines)
        if is_table and (lost := [row for row in rows[2:] if MISSED in row or BEHIND in row]):
            yield "\n".join([f"*{title}*\n", *rows[:2], *lost])


def write_up(chapters: list[Chapter], sections: Mapping[str, str], peers: str) -> str:
    body, losses = [], []
    for chapter in chapters:
        title, _, prose = chapter.text.partition("\n")
        body += [f"## {title.removesuffix('.')}", prose.strip()]
        for name in chapter.sections:
            if name in sections:
                body.append(f"<!-- {name} -->\n{sections[name]}")
                losses += _losses(sections[name])
            else:
                losses.append(f"`{name}` has not been measured.")
    losing = "Every row below that misses its target or trails a peer."
    parts = [
        _INTRODUCTION.format(machine=machine(), peers=peers).strip(),
        "## Where we lose",
        *([losing, *losses] if losses else ["No row below misses its target or trails a peer."]),
        *body,
    ]
    return "\n\n".join(filter(None, parts)) + "\n"
