"""The pages

In headless Chromium without a GPU, at 1366 × 768, with server and browser on one machine.
"""

import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

import engine
from benchmarks.harness import DATA, alone, run, spread, table, timed, verdict
from dashboard.catalogue import LABS
from dashboard.warm_up import warm_up
from tests.browser.driving import Viewer, chromium, dashboard

WATCHED_SECONDS = 6
READING_SECONDS = 1

# Milliseconds from a key press on the slider to the first frame computed with its value.
SLIDER_DELAY = """slider => new Promise(resolve => {
    const panel = document.querySelector('.live-main'), before = panel.dataset.params;
    let pressed;
    slider.addEventListener('keydown', () => pressed = performance.now(), {once: true});
    const watch = new MutationObserver(() => {
        if (panel.dataset.params === before) return;
        watch.disconnect();
        window.delay = performance.now() - pressed;
    });
    window.delay = null;
    watch.observe(panel, {attributeFilter: ['data-params']});
    resolve();
})"""


@contextmanager
def visitor() -> Iterator[Viewer]:
    warm_up()
    with dashboard("--data", DATA) as (address, _), chromium() as browser:
        time.sleep(10)  # the server's own warm-up
        yield Viewer(browser, address)


def rates(viewer: Viewer) -> tuple[float, float]:
    """Frames and steps a second."""
    probe = """() => {
        const {frames, step} = document.querySelector('.live-main').dataset;
        return [performance.now() / 1000, +frames, +step];
    }"""
    before = viewer.page.evaluate(probe)
    time.sleep(WATCHED_SECONDS)
    seconds, frames, steps = (
        b - a for a, b in zip(before, viewer.page.evaluate(probe), strict=True)
    )
    return frames / seconds, steps / seconds


def slider_delays(viewer: Viewer) -> list[float]:
    slider, delays = viewer.slider("Cost weight"), []
    for key in ["ArrowRight", "ArrowLeft"] * 4:
        slider.evaluate(SLIDER_DELAY)
        slider.press(key)
        delays.append(viewer.page.wait_for_function("window.delay", polling=100).json_value())
        time.sleep(0.4)
    return delays


def gallery_shown(viewer: Viewer) -> None:
    viewer.page.goto(viewer.address)
    viewer.page.locator(".st-key-card-maxcut").wait_for()


def first_frame(viewer: Viewer, lab: str) -> float:
    """The seconds from a click on the gallery's card until the main chart has been drawn."""
    card = viewer.page.locator(f".st-key-card-{lab}").get_by_role("link")
    card.scroll_into_view_if_needed()
    drawn = "() => +document.querySelector('.live-main .live-card')?.dataset.frames > 0"
    return timed(lambda: (card.click(), viewer.page.wait_for_function(drawn, polling=20)))[1]


@alone
def cold() -> None:
    """The first start, with nothing compiled

    Seconds from the command's start. The visitor goes straight on to the oscillator lab.
    """
    with chromium() as browser, tempfile.TemporaryDirectory() as cache:
        started = time.perf_counter()
        with dashboard(NUMBA_CACHE_DIR=cache) as (address, _):
            viewer = Viewer(browser, address)
            gallery_shown(viewer)
            gallery = time.perf_counter() - started
            bar = viewer.page.get_by_text("This happens once")
            bar.wait_for()
            progress = time.perf_counter() - started
            first_frame(viewer, "oscillator")
            frame = time.perf_counter() - started
            gallery_shown(viewer)
            bar.wait_for()
            bar.wait_for(state="detached", timeout=0)
            later = (
                f"{seconds:.1f}" for seconds in (progress, frame, time.perf_counter() - started)
            )
    header = ["the gallery", "target", "", "its progress bar", "the first frame", "all compiled"]
    table(header, [[f"{gallery:.1f}", "≤ 5", verdict(gallery <= 5), *later]])


@alone
def warm() -> None:
    """From a click in the gallery to the lab's first frame

    With the kernels compiled, and 10 s after the server's start. Three visitors for each lab, each
    with an empty browser cache; the target holds for the slowest.
    """
    rows = []
    with visitor() as first:
        for lab in LABS:
            times = []
            for _ in range(3):
                viewer = Viewer(first.page.context.browser, first.address)
                gallery_shown(viewer)
                time.sleep(READING_SECONDS)
                times.append(first_frame(viewer, lab.path))
                viewer.page.close()
            rows.append([lab.title, spread(times, ".2f"), "≤ 2", verdict(max(times) <= 2)])
    table(["lab", "seconds", "target", ""], rows)


@alone
def drawing() -> None:
    """Frames, and a slider's delay

    The oscillator page from the first press of Play, with its map still being computed. The delay
    is from a key press to the first frame with the new value, over eight presses.
    """
    rows = []
    with visitor() as viewer:
        for name, target in (("nug20", 20), ("sko100a", 15)):
            # A short time step, so that the run outlasts the measurements.
            viewer.open(f"oscillator?instance=library:qaplib/{name}.dat&dt=0.3")
            viewer.press("Play")
            frames, _ = rates(viewer)
            delays = slider_delays(viewer)
            delay = statistics.median(delays)
            drawn = f"{frames:.0f}", f"≥ {target}", verdict(frames >= target)
            rows.append(
                [name, *drawn, f"{delay:.0f} ({max(delays):.0f})", "≤ 300", verdict(delay <= 300)]
            )
    header = [
        "instance",
        "frames a second",
        "target",
        "",
        "slider, ms: median (worst)",
        "target",
        "",
    ]
    table(header, rows)


@alone
def watching() -> None:
    """Steps a second on sko100a, watched flat out and unwatched"""
    # Settings under which each method goes on at an even cost.
    endless = {
        "oscillator": {"alpha0": 1.9, "max_steps": 10**9},
        "oscillator-mcmc": {"iterations": 10**9},
        "tabu": {},
        "annealing": {"length": 10**12, "cycles": 1},
    }
    rows = []
    with visitor() as viewer:
        for method, params in endless.items():
            viewer.page.goto("about:blank")
            unwatched = engine.solve(DATA / "qaplib/sko100a.dat", method, seconds=3, **params)
            settings = "".join(f"&{name}={value}" for name, value in params.items())
            viewer.open(f"oscillator?instance=library:qaplib/sko100a.dat&method={method}{settings}")
            viewer.flat_out()
            viewer.press("Play")
            viewer.wait_for("step", "> 0")
            frames, watched = rates(viewer)
            share = watched / (unwatched.steps / unwatched.seconds)
            measured = f"{watched:,.0f}", f"{frames:.0f}", f"{share:.0%}"
            rows.append([method, *measured, "≥ 80%", verdict(share >= 0.8)])
    table(["method", "steps a second", "frames a second", "of unwatched", "target", ""], rows)


if __name__ == "__main__":
    run(cold, warm, drawing, watching)
