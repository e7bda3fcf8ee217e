"""Sweeps"""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from benchmarks.harness import alone, run, table, timed, verdict
from engine.experiments.sweep.rows import read_rows

RUNS, STEPS = 400, 100_000
TINY_RUNS = 10_000
FLAT = 1.05


def start(place: Path, name: str, seeds: int, steps: int, workers: int) -> subprocess.Popen:
    spec = place / f"{name}.toml"
    spec.write_text(f'instances = "keyboard"\nmethods = "tabu"\nseeds = {seeds}\nsteps = {steps}')
    command = ["sweep", spec, "--out", place / name, "--workers", str(workers)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return subprocess.Popen([sys.executable, "-m", "engine.cli", *command], **quiet)


def check(folder: Path, runs: int) -> None:
    rows = read_rows(folder)
    assert len(rows) == runs
    assert rows.error.isna().all()


@alone
def workers() -> None:
    """Sweep of tabu runs with a step budget, timed as a whole command, start-up included"""
    seconds = {}
    with tempfile.TemporaryDirectory() as name:
        place = Path(name)
        start(place, "compile", 1, 10, 1).wait()
        for count in (1, 2):
            _, seconds[count] = timed(start(place, f"by{count}", RUNS, STEPS, count).wait)
            check(place / f"by{count}", RUNS)
    ratio = seconds[1] / seconds[2]
    rates = (f"{RUNS / taken:.2f} ({taken:.1f} s)" for taken in seconds.values())
    table(
        ["runs", "one worker, runs/s", "two workers, runs/s", "ratio", "target", ""],
        [[RUNS, *rates, f"{ratio:.2f}", "≥ 1.7", verdict(ratio >= 1.7)]],
    )


@alone
def memory() -> None:
    """Sweep of 10,000 runs of 10 steps on two workers: peak resident MB in each quarter of it"""
    samples = []
    with tempfile.TemporaryDirectory() as name:
        place, started = Path(name), time.perf_counter()
        command = start(place, "tiny", TINY_RUNS, 10, 2)
        parent = psutil.Process(command.pid)
        while command.poll() is None:
            with contextlib.suppress(psutil.Error, FileNotFoundError):
                children = sum(child.memory_info().rss for child in parent.children())
                done = sum(1 for _ in (place / "tiny/runs").iterdir())
                samples.append((done, parent.memory_info().rss / 2**20, children / 2**20))
            time.sleep(0.1)
        seconds = time.perf_counter() - started
        check(place / "tiny", TINY_RUNS)
    done, *sizes = np.array(samples).T
    quarter = np.minimum(4 * done // TINY_RUNS, 3)
    rows = []
    for who, size in zip(("the sweep", "both workers"), sizes, strict=True):
        peaks = [size[quarter == index].max() for index in range(4)]
        # The first quarter includes loading the libraries.
        growth = peaks[-1] / peaks[1]
        cells = (f"{peak:.0f}" for peak in peaks)
        rows.append([who, *cells, f"{growth:.3f}", f"≤ {FLAT}", verdict(growth <= FLAT)])
    table(["process", "1st", "2nd", "3rd", "4th", "4th / 2nd", "target", ""], rows)
    print(f"{TINY_RUNS:,} runs took {seconds:.1f} s.\n")


if __name__ == "__main__":
    run(workers, memory)
