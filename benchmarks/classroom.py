"""A class on one laptop

One server, started as for a class with `--host 0.0.0.0`, and viewers on the same machine. All but
one are protocol clients: they speak Streamlit's WebSocket for pages and sliders and ours for
frames, and ask for frames as fast as the page does, but draw nothing. The clients and the browser
take their time from the server's cores, which a class's own computers would not.
"""

import asyncio
import random
import statistics
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil

from benchmarks.harness import DATA, alone, run, table, verdict
from dashboard.catalogue import LABS
from dashboard.warm_up import warm_up
from tests.browser.driving import (
    OUTSIDE_REQUEST,
    Viewer,
    chromium,
    dashboard,
    server_process,
)
from tests.browser.protocol import Client, private_instance

VIEWERS = 30
PHASE_SECONDS = 16
NUDGE_SECONDS = 8
HOUR_SECONDS = 3600
FLAT_MEGABYTES = 5

HUGE_JOBS = {
    "a 1,000-facility QAP": "oscillator?instance=qap.uniform:n=1000",
    "G81, 20,000 vertices": "maxcut?instance=library:maxcut/G81.txt&method=gw",
    "an exact partition": (
        f"partition?instance=library:dag/KILBRID.IN2&method=exact&capacity=200&max_pairs={10**12}"
    ),
    "a race": "compare?instance=library:qaplib/sko100a.dat",
    "every paper's figures": "papers",
    # Last, because it cannot be stopped.
    "cvxpy on 300 vertices": "maxcut?instance=maxcut.type-c:n=300&method=gw-cvxpy",
}


@contextmanager
def server() -> Iterator[tuple[str, Path, psutil.Process]]:
    warm_up()
    with dashboard("--data", DATA, host="0.0.0.0") as (address, log):
        yield address, log, server_process(address)


def megabytes(process: psutil.Process) -> float:
    return process.memory_info().rss / 1e6


def processor_seconds(process: psutil.Process) -> float:
    return sum(process.cpu_times()[:2])


def logged_errors(log: Path) -> int:
    return sum(map(log.read_text().count, ("Traceback", OUTSIDE_REQUEST)))


class Student(Client):
    """Plays a lab again and again, and moves a slider now and then."""

    def __init__(self, address: str, number: int) -> None:
        super().__init__(address)
        self.number, self.lab = number, LABS[number % len(LABS)].path
        self.answers: list[list[float]] = []
        self.own = {f"Secret{number}x".encode()} if self.lab == "oscillator" else set()

    async def arrive(self) -> None:
        await asyncio.sleep(self.number / 10)
        await self.open(f"{self.lab}?seed={self.number}")
        if self.own:
            await self.paste(private_instance(self.number))
        await self.play()

    async def keep_playing(self) -> None:
        while True:
            await self.until(lambda: self.status.get("done"), patience=None)
            await self.send("reset")
            await self.send("play")
            seen = self.status
            await self.until(lambda seen=seen: self.status is not seen)

    async def keep_nudging(self) -> None:
        chance = random.Random(self.number)
        while True:
            await asyncio.sleep(chance.uniform(0, 2 * NUDGE_SECONDS))
            self.answers.append(await self.nudge())


class Teacher(threading.Thread):
    """The real browser, on the oscillator page with a run that outlasts the lesson."""

    def __init__(self, address: str) -> None:
        super().__init__(daemon=True)
        self.address, self.frames, self.errors = address, 0, []
        self.playing, self.dismissed = threading.Event(), threading.Event()

    def run(self) -> None:
        with chromium() as browser:
            viewer = Viewer(browser, self.address).open("oscillator?method=tabu&instance=circuit")
            self.errors = viewer.script_errors
            viewer.press("Play")
            self.playing.set()
            while not self.dismissed.wait(0.25):
                self.frames = viewer.read("frames")


async def _phase(
    name: str, students: list[Student], teacher: Teacher, process: psutil.Process
) -> list[object]:
    for student in students:
        student.answers.clear()
        student.moved_at.clear()
    started, drawn, used = time.monotonic(), teacher.frames, processor_seconds(process)
    memory = 0.0
    while (seconds := time.monotonic() - started) < PHASE_SECONDS:
        memory = max(memory, megabytes(process))
        await asyncio.sleep(0.1)
    rates = [len(student.moved_at) / seconds for student in students]
    browser = (teacher.frames - drawn) / seconds
    answers = np.array([answer for student in students for answer in student.answers])
    frame, page = np.percentile(answers, 95, axis=0) if len(answers) else (np.inf, np.inf)
    return [
        name,
        f"{min(rates):.1f} ({statistics.median(rates):.1f})",
        f"{browser:.1f}",
        verdict(min(*rates, browser) >= 5),
        f"{frame:.2f} ({page:.2f})",
        verdict(frame <= 1),
        f"{memory:.0f}",
        verdict(memory < 2000),
        f"{(processor_seconds(process) - used) / seconds:.2f}",
    ]


async def _start_huge(client: Client, path: str) -> None:
    await client.open(path)
    if path.startswith("compare"):
        await client.press("Play")
    elif path != "papers":
        await client.play(flat_out=True)


async def _lesson(address: str, log: Path, process: psutil.Process) -> None:
    teacher, students = Teacher(address), [Student(address, i) for i in range(VIEWERS - 1)]
    teacher.start()
    await asyncio.to_thread(teacher.playing.wait, 120)
    await asyncio.gather(*(student.arrive() for student in students))
    habits = [asyncio.create_task(h()) for s in students for h in (s.keep_playing, s.keep_nudging)]
    rows = [await _phase("each at the lab's own pace", students, teacher, process)]
    others = []
    for name, path in HUGE_JOBS.items():
        if path == list(HUGE_JOBS.values())[-1]:
            for student in students:
                await student.send("speed", speed=None)
            rows.append(await _phase("all flat out", students, teacher, process))
            for student in students:
                await student.until(lambda s=student: s.status.get("pace"))
                await student.send("speed", speed=student.status["pace"])
        others.append(other := Client(address))
        starting = asyncio.create_task(_start_huge(other, path))
        rows.append(await _phase(f"one more starts {name}", students, teacher, process))
        await starting
        await other.close()
    errors = [error for viewer in (*students, *others, teacher) for error in viewer.errors]
    errors += [repr(habit.exception()) for habit in habits if habit.done()]
    for habit in habits:
        habit.cancel()
    await asyncio.gather(*(student.close() for student in students))
    teacher.dismissed.set()
    teacher.join()

    frames = ["frames a second: slowest client (median)", "browser", "≥ 5"]
    answer = ["slider to frame (to page), s", "≤ 1"]
    table(["the class", *frames, *answer, "server, MB", "< 2,000", "cores"], rows)
    faults = len(errors) + logged_errors(log)
    mixed = sum(student.secrets != student.own for student in students)
    table(
        ["in the whole lesson", "count", "target", ""],
        [
            ["errors in pages, frames and the log", faults, 0, verdict(not faults)],
            ["viewers who got another's names, or not their own", mixed, 0, verdict(not mixed)],
        ],
    )
    print(*sorted(set(errors)), sep="\n\n")


@alone
def lesson() -> None:
    """Thirty viewers at once

    29 clients, spread over the five labs with a seed each, and one headless Chromium. The six in
    the oscillator lab paste an instance of their own. Each client starts its run again when it
    ends, and moves a slider every 8 s on average. A frame counts if it shows another step. The
    slider's delay is the 95th percentile, to the first frame with the new value and to the page.
    Each row lasts 16 s, and a huge job's row includes loading it.
    """
    with server() as started:
        asyncio.run(_lesson(*started))


async def _linger(client: Client) -> None:
    for minute in range(10**6):
        for _ in range(2):
            await asyncio.sleep(HOUR_SECONDS / 120)
            await client.nudge()
        if minute % 5 == 4:
            await client.send("seek", step=(goal := client.status["head"] * 9 // 10))
            await client.until(lambda goal=goal: client.status["step"] == goal)
            await client.send("branch")
            await client.send("play")
            await client.rerun()


async def _hour(address: str, log: Path, process: psutil.Process) -> None:
    paths = ("oscillator?method=tabu", "maxcut?method=tabu")
    clients = [await Client(address, frame_seconds=0.2).open(path) for path in paths]
    for client in clients:
        await client.ready()
        await client.send("speed", speed=200)
        await client.play()
    habits = [asyncio.create_task(_linger(client)) for client in clients]
    rows, means = [], []
    for quarter in range(1, 5):
        readings, used = [], processor_seconds(process)
        for _ in range(30):
            await asyncio.sleep(HOUR_SECONDS / 120)
            readings.append(megabytes(process))
        means.append(statistics.mean(readings))
        steps = sum(client.status["step"] for client in clients)
        frames = sum(len(client.moved_at) for client in clients)
        cores = 4 * (processor_seconds(process) - used) / HOUR_SECONDS
        memory = f"{means[-1]:.1f}", f"{max(readings):.1f}"
        rows.append([quarter, *memory, f"{steps:,}", f"{frames:,}", f"{cores:.2f}"])
    table(["quarter", "mean, MB", "most, MB", "steps so far", "frames so far", "cores"], rows)
    growth = means[-1] - means[1]
    faults = logged_errors(log) + sum(len(client.errors) for client in clients)
    faults += sum(habit.done() for habit in habits)
    table(
        ["growth from the second quarter to the last, MB", "target", "", "errors", ""],
        [
            [
                f"{growth:+.1f}",
                f"≤ {FLAT_MEGABYTES}",
                verdict(growth <= FLAT_MEGABYTES),
                faults,
                verdict(not faults),
            ]
        ],
    )
    for client in clients:
        await client.close()


def hour() -> None:
    """The server's resident memory over an hour

    Two clients watch tabu search, on a QAP and on a cut, at 200 steps and 5 frames a second.
    Each moves a slider twice a minute, and every five minutes rewinds by a tenth and branches.
    Resident memory counts mapped libraries too, so it falls if the system drops their idle pages.
    """
    with server() as started:
        asyncio.run(_hour(*started))


if __name__ == "__main__":
    run(lesson, hour)
