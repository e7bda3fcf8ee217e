"""Optiscope as a newcomer installs it: into a clean environment, away from the checkout."""

import json
import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driving import ROOT, Viewer, chromium, chromium_path, dashboard
from tests.conftest import require

pytestmark = pytest.mark.install

PACKAGES = ("engine", "dashboard", "sample_data")


def output(*command, cwd):
    environment = os.environ | {"PYTHONPATH": ""}
    return subprocess.check_output(command, cwd=cwd, env=environment, text=True)


def tracked(*paths):
    return output("git", "ls-files", *paths, cwd=ROOT).splitlines()


def built_wheel(folder):
    """From a source archive, so that nothing left in the checkout's build folder gets in."""
    output(sys.executable, "-m", "build", "--outdir", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module", params=["wheel", "git"])
def programs(request, tmp_path_factory):
    """The environment's folder of programs."""
    folder = tmp_path_factory.mktemp(request.param)
    builder = venv.EnvBuilder(with_pip=True)
    builder.create(folder / "environment")
    python = Path(builder.ensure_directories(folder / "environment").env_exe)
    source = built_wheel(folder) if request.param == "wheel" else f"git+{ROOT.as_uri()}"
    output(python, "-m", "pip", "install", "--quiet", "--no-compile", source, cwd=folder)
    return python.parent


def installed_folder(programs):
    code = "import sample_data; print(sample_data.__file__)"
    return Path(output(programs / "python", "-c", code, cwd=programs).strip()).parents[1]


def test_every_file_of_the_product_is_installed(programs):
    folder = installed_folder(programs)
    assert folder.is_relative_to(programs.parent)
    assert [file for file in tracked(*PACKAGES) if not (folder / file).is_file()] == []


def test_solve_works(programs, tmp_path):
    (tmp_path / "triangle.csv").write_text("from,to,weight\na,b,1\nb,c,2\nc,a,3\n")
    command = "solve", "triangle.csv", "--method", "tabu", "--steps", "20", "--json"
    assert json.loads(output(programs / "optiscope", *command, cwd=tmp_path))["objective"] == 5


def test_the_dashboard_has_its_theme_samples_and_lessons(programs):
    require(chromium_path(), "Chromium is not on the PATH; install it, or set CHROMIUM")
    theme = tomllib.loads((ROOT / "dashboard/.streamlit/config.toml").read_text("utf-8"))["theme"]
    with (
        dashboard(program=[programs / "optiscope"], PYTHONPATH="") as (address, _),
        chromium() as browser,
    ):
        viewer = Viewer(browser, address).open("oscillator")
        expect(viewer.page.locator("html")).to_have_css("font-size", f"{theme['baseFontSize']}px")
        viewer.press("Play")
        viewer.wait_for("step", "> 0")
        viewer.page.goto(f"{address}/lessons")
        for lesson in (ROOT / "dashboard/lessons").glob("*.md"):
            title = re.search(r'^title = "(.*)"', lesson.read_text("utf-8"), re.MULTILINE)[1]
            expect(viewer.page.get_by_role("button", name=title)).to_be_visible()
        assert viewer.script_errors == []
