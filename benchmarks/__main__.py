"""Run the benchmarks beside their peers, and write docs/benchmarks.md."""

import argparse
import json
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

from benchmarks.harness import timed
from benchmarks.page import Chapter, kept_sections, write_up

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "benchmarks.md"
CHAPTERS = (
    *("qap", "oscillator", "replicator", "maxcut", "landscape", "partition"),
    *("limits", "scale", "live", "classroom", "reading", "sweep"),
)
PEERS = ("scipy", "dwave-samplers", "cvxpy", "scs", "python-tsp", "highspy")
# Installed without their dependencies: python-tsp pins an old NetworkX for a part we do not call.
EXTRA_PEERS = ("dwave-samplers==1.8.0", "dimod==0.12.24", "python-tsp==0.5.0")
PEER_FOLDER = ROOT / "build" / "peers"
AT_ONCE = 2


def install_peers() -> str:
    """Make the peers importable in the sections' processes, and give their versions."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--upgrade"]
    stamp, wanted = PEER_FOLDER / "installed.txt", " ".join(EXTRA_PEERS)
    if not (stamp.exists() and stamp.read_text() == wanted):
        subprocess.run([*pip, "--target", PEER_FOLDER, *EXTRA_PEERS], check=True)
        stamp.write_text(wanted)
    os.environ["PYTHONPATH"] = os.pathsep.join([str(ROOT), str(PEER_FOLDER)])
    sys.path.insert(1, str(PEER_FOLDER))
    return ", ".join(f"{peer} {metadata.version(peer)}" for peer in PEERS)


def output_of(module: str, *arguments: str) -> str:
    command = [sys.executable, "-m", module, *arguments]
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")


def chapter_of(name: str) -> Chapter:
    listed = json.loads(output_of(f"benchmarks.{name}", "--list"))
    sections = {f"{name}.{section}": one["alone"] for section, one in listed["sections"].items()}
    return Chapter(name, listed["chapter"], sections)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CHAPTER[.SECTION]", help=", ".join(CHAPTERS))
    names = parser.parse_args().names or CHAPTERS
    peers = install_peers()
    with ThreadPoolExecutor(AT_ONCE) as pool:
        chapters = list(pool.map(chapter_of, CHAPTERS))
    alone = {name: one for chapter in chapters for name, one in chapter.sections.items()}
    if unknown := set(names) - {*CHAPTERS, *alone}:
        parser.error(f"there is no {min(unknown)}; the sections are {', '.join(alone)}")
    chosen = [one for name in names for one in alone if name in (one, one.partition(".")[0])]
    output_of("dashboard.warm_up")  # so that no section compiles beside another's measurement
    writing = threading.Lock()

    def measure(name: str) -> bool:
        """The page is written after each section, so that a later failure loses nothing."""
        chapter, _, section = name.partition(".")
        try:
            text, seconds = timed(lambda: output_of(f"benchmarks.{chapter}", section).strip())
        except subprocess.CalledProcessError:
            return False
        with writing:
            print(f"{text}\n\n({name} took {seconds:.0f} s)\n", flush=True)
            sections = kept_sections(PAGE.read_text("utf-8")) | {name: text}
            PAGE.write_text(write_up(chapters, sections, peers), "utf-8")
        return True

    failed = []
    for workers, by_itself in ((AT_ONCE, False), (1, True)):
        batch = [name for name in chosen if alone[name] == by_itself]
        with ThreadPoolExecutor(workers) as pool:
            failed += [n for n, ok in zip(batch, pool.map(measure, batch), strict=True) if not ok]
    if failed:
        sys.exit(f"These sections failed, and the page keeps what it had: {', '.join(failed)}")


if __name__ == "__main__":
    main()
