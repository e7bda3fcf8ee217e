"""What has gone wrong with other tools in use.

One more scenario needs no server, and is in tests/core/test_kernels.py:
test_a_cached_kernel_is_rebuilt_when_its_helper_in_another_file_changes.
"""

import asyncio
import os
import re
import shutil
import subprocess
import sys
import time
import tomllib

import pytest
from playwright.sync_api import expect

from dashboard.upkeep import TIDY_SECONDS
from tests.browser.driving import OPTISCOPE, ROOT, Viewer, dashboard, server_process, until
from tests.browser.protocol import Client, play_out, private_instance

# Counts the animation frames in which the sphere's canvas is missing, or has little on it.
WATCH_FOR_BLANKS = """() => {
    const small = new OffscreenCanvas(32, 32).getContext('2d', {willReadFrequently: true});
    Object.assign(window, {blank: 0, looks: 0});
    (function look() {
        const canvas = document.querySelector('[data-chart=main] canvas');
        small.clearRect(0, 0, 32, 32);
        if (canvas?.width) small.drawImage(canvas, 0, 0, 32, 32);
        const pixels = new Uint32Array(small.getImageData(0, 0, 32, 32).data.buffer);
        window.blank += new Set(pixels).size < 5;
        window.looks++;
        requestAnimationFrame(look);
    })();
}"""


def test_two_viewers_run_the_same_method_at_once_under_workqueue_and_both_finish(class_server):
    async def scene():
        path = "maxcut?method=annealing&length=300000"
        first, second = both = [await Client(class_server[0]).open(path) for _ in range(2)]
        for client in both:
            await client.play()
        for client in both:
            await client.until(lambda client=client: client.status["step"])
        assert not first.status["done"]
        for client in both:
            await client.send("speed", speed=None)
        for client in both:
            await client.until(lambda client=client: client.status["done"] or client.errors)
        assert first.errors == second.errors == []
        assert first.status["numbers"][:-1] == second.status["numbers"][:-1]
        await asyncio.gather(first.close(), second.close())

    play_out(scene())


@pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's folders and capabilities")
@pytest.mark.thorough
def test_the_app_starts_with_read_only_install_and_home_folders(browser, tmp_path):
    """With an empty cache, so this is also the first start: it compiles once, and says so."""
    locked, temporary = tmp_path / "locked", tmp_path / "temporary"
    uncompiled = shutil.ignore_patterns("__pycache__")
    for package in ("engine", "dashboard", "sample_data"):
        shutil.copytree(ROOT / package, locked / "install" / package, ignore=uncompiled)
    for folder in (locked / "home", temporary):
        folder.mkdir()
    subprocess.run(["chmod", "-R", "a-w", locked], check=True)
    # Root obeys a folder's permissions once it has given up this capability.
    humble = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    program = [*(humble if os.getuid() == 0 else ()), *OPTISCOPE]
    settings = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(locked / "home"))
    settings |= {"PYTHONPATH": str(locked / "install"), "TMPDIR": str(temporary)}
    logging = {"NUMBA_DEBUG_CACHE": "1", "PYTHONUNBUFFERED": "1"}
    before = set(locked.rglob("*"))
    with dashboard(program=program, **settings, **logging) as (address, log):
        viewer = Viewer(browser, address)
        page = viewer.page
        page.goto(address)
        expect(page.get_by_text(re.compile(r"Compiling .* \(method \d+ of"))).to_be_visible()
        page.goto(f"{address}/partition?method=kernighan")
        expect(viewer.panel).to_contain_text(re.compile(r"Compiling .*, function \d"))
        viewer.wait_for("frames", "> 0")
        viewer.press("Step")
        viewer.wait_for("step", "=== 1")
        page.close()
        server_said = log.read_text()
    assert list(temporary.rglob("*.nbc"))
    assert set(locked.rglob("*")) == before
    assert "data loaded" in server_said
    assert re.findall("data saved.*|Traceback", server_said) == []
    subprocess.run(["chmod", "-R", "u+w", locked], check=True)


def test_the_spheres_camera_survives_20_frames_and_a_slider_with_no_blank_frame(viewer):
    page = viewer.open("maxcut").page
    picture = viewer.chart("main").locator(".live-chart")
    first, box = picture.get_attribute("data-camera"), picture.bounding_box()
    page.evaluate(WATCH_FOR_BLANKS)
    viewer.press("Play")
    page.mouse.move(box["x"] + 0.2 * box["width"], box["y"] + 0.5 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 0.6 * box["height"], steps=4)
    page.mouse.up()
    viewer.wait_for("frames", f"> {viewer.read('frames') + 20}")
    turned, params = picture.get_attribute("data-camera"), viewer.read("params")
    viewer.slider("Momentum β").press("ArrowRight")
    viewer.wait_for("params", f".momentum > {params['momentum']}")
    viewer.wait_for("frames", f"> {viewer.read('frames') + 3}")
    assert first != turned == picture.get_attribute("data-camera")
    assert page.evaluate("[window.blank, window.looks > 20]") == [0, True]


def test_five_tabs_start_long_runs_and_close_and_the_server_goes_idle_and_frees_them(class_server):
    config = tomllib.loads((ROOT / "dashboard/.streamlit/config.toml").read_text("utf-8"))
    assert config["server"]["disconnectedSessionTTL"] + TIDY_SECONDS < 60  # the test's is shorter
    address, server = class_server[0], server_process(class_server[0])

    async def visit(size, count):
        """Gives the server's memory while the runs go on."""
        path = f"maxcut?method=tabu&instance=maxcut.cycle:n={size},seed="
        tabs = [await Client(address).open(f"{path}{seed}") for seed in range(count)]
        for tab in tabs:
            await tab.play()
            await tab.until(lambda tab=tab: tab.status["step"])
        assert not await asyncio.to_thread(idle)
        memory = server.memory_info().rss
        for tab in tabs:
            await tab.close()
        return memory

    def idle():
        before = sum(server.cpu_times()[:2])
        time.sleep(2)
        return sum(server.cpu_times()[:2]) - before < 0.04

    play_out(visit(3000, 1))  # so that the code is loaded
    until(idle)
    empty = server.memory_info().rss
    taken = play_out(visit(100_000, 5)) - empty
    assert taken > 50e6
    until(idle)
    # The allocators keep about a quarter, which the next visitors use again.
    until(lambda: server.memory_info().rss - empty < taken / 2, pause=0.5)


def test_upload_move_a_slider_change_page_and_come_back_to_instance_seed_and_run(viewer, tmp_path):
    page = viewer.open("oscillator?seed=5").page
    (path := tmp_path / "mine.json").write_text(private_instance(1))
    viewer.upload(path)
    expect(viewer.chart("main")).to_contain_text("Secret1x")
    for step in (1, 2):
        viewer.press("Step")
        viewer.wait_for("step", f"=== {step}")
    viewer.slider("Competition α₀").press("ArrowRight")
    expect(page).to_have_url(re.compile("alpha0"))
    viewer.press("Step")
    viewer.wait_for("step", "=== 3")
    params, before = (
        viewer.read("params"),
        viewer.download("Download the run", tmp_path).read_text(),
    )

    page.get_by_role("link", name="Max-Cut").first.click()
    expect(viewer.chart("histogram")).to_be_visible()
    page.get_by_role("link", name="Oscillators").first.click()
    viewer.wait_for("step", "=== 3")
    expect(viewer.chart("main")).to_contain_text("Secret1x")
    expect(page).to_have_url(re.compile("seed=5"))
    assert viewer.read("params") == params
    assert viewer.download("Download the run", tmp_path).read_text() == before
