"""Starts the dashboard and drives it in Chromium, for the browser tests and the benchmarks."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
GUARD = Path(__file__).with_name("offline")
OUTSIDE_REQUEST = "Refused to reach"  # as the guard logs it
OPTISCOPE = (sys.executable, "-m", "engine.cli")
STREAMLIT_RUN = (sys.executable, "-m", "streamlit", "run", ROOT / "dashboard" / "app.py")
PATIENCE_MS = 90_000  # the first use of a method compiles it
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]

expect.set_options(timeout=PATIENCE_MS)


def chromium_path():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def dashboard(
    *arguments, base="", host="127.0.0.1", program=OPTISCOPE, by_streamlit=False, **environment
):
    """Runs the server from an unrelated folder; gives its address and its log's path.

    With `by_streamlit`, `program` is a `streamlit run` command, such as STREAMLIT_RUN. Unless
    PYTHONPATH is given, the server refuses and logs every attempt to reach another machine.
    """
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = ("--server.address", "--server.port") if by_streamlit else ("--host", "--port")
    command = [*map(str, program), flags[0], host, flags[1], str(port)]
    path = os.pathsep.join(map(str, (GUARD, ROOT)))
    # Without a proxy, which could pass an outside request off as a local one.
    settings = {"PYTHONPATH": path, "STREAMLIT_SERVER_HEADLESS": "true", "no_proxy": "*"}
    settings |= environment
    if base:
        settings["STREAMLIT_SERVER_BASE_URL_PATH"] = base
    address = f"http://127.0.0.1:{port}{base}"
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w") as log:
        server = subprocess.Popen(
            [*command, *map(str, arguments)],
            cwd=folder,
            env=os.environ | settings,
            stdout=log,
            stderr=log,
        )
        try:
            _wait_until_healthy(server, address, Path(log.name))
            yield address, Path(log.name)
        finally:
            server.terminate()
            server.wait(30)


def until(condition, pause=0.005):
    deadline = time.monotonic() + 2 * PATIENCE_MS / 1000
    while not condition():
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(pause)


def server_process(address):
    port = str(urlsplit(address).port)
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if port in child.cmdline():
                return child
    raise LookupError(f"No server of ours is at {address}.")


def _wait_until_healthy(server, address, log):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while server.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(f"{address}/_stcore/health", timeout=5).close()
            return
        except OSError:
            time.sleep(0.05)
    raise RuntimeError(f"The dashboard did not start:\n{log.read_text()}")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


class Viewer:
    """One visitor, with a 1366 × 768 window in a browser or in one of its profiles."""

    def __init__(self, browser, address, **context):
        self.address = address
        self.page = browser.new_page(**context)
        self.page.set_viewport_size({"width": 1366, "height": 768})
        self.page.set_default_timeout(PATIENCE_MS)
        self.script_errors, self.requests = [], []
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.panel = self.page.locator(".live-main")

    def open(self, path):
        self.page.goto(f"{self.address}/{path}")
        self.wait_for("frames", "> 0")
        return self

    def chart(self, key):
        return self.page.locator(f'[data-chart="{key}"]')

    def read(self, name):
        """The panel's frames, step, head, playing, done or params."""
        return json.loads(self.panel.get_attribute(f"data-{name}"))

    def wait_for(self, name, condition):
        """For example ("step", "> 10") or ("params", ".dt === 2")."""
        value = f"document.querySelector('.live-main')?.dataset.{name}"
        self.page.wait_for_function(f"() => {value} && JSON.parse({value}) {condition}")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def slider(self, label):
        return self.page.get_by_role("slider", name=label)

    def flat_out(self):
        self.slider("Speed").press("End")

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).first.click()
        self.page.get_by_role("option", name=option).first.click()

    def upload(self, path):
        self.page.locator("input[type=file]").set_input_files(path)

    def download(self, name, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).click()
        path = Path(folder) / started.value.suggested_filename
        started.value.save_as(path)
        return path
