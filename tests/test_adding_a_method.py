"""The manual's worked example, carried out on a copy of the source."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.test_manual import DOCS, ROOT, blocks, commands_in

PAGE = DOCS / "adding-a-method.md"

pytestmark = pytest.mark.xdist_group("adding a method")


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python in the changed copy, and gives its output."""
    copy = tmp_path_factory.mktemp("source")
    for folder in ("engine", "dashboard", "sample_data", "tests"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("*.tmp*"))
    shutil.copy(ROOT / "pyproject.toml", copy)
    [(_, module)], [(_, diff)] = blocks(PAGE, "python"), blocks(PAGE, "diff")
    (copy / module.partition("\n")[0].removeprefix("# ")).write_text(module, "utf-8")
    registry = copy / "engine/qap/problem.py"
    imported, above, listed = (line[1:] for line in diff.splitlines(keepends=True))
    text = registry.read_text("utf-8").replace(above, above + listed)
    registry.write_text(text.replace("\nPROBLEM", f"{imported}\nPROBLEM"), "utf-8")

    def run(*arguments):
        command, environment = [sys.executable, *arguments], os.environ | {"PYTHONPATH": str(copy)}
        ended = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True)
        assert ended.returncode == 0, ended.stdout + ended.stderr
        return ended.stdout

    return run


def test_the_command_line_offers_it(python):
    [(_, shell)] = blocks(PAGE, "sh")
    listing, result = (
        json.loads(python("-m", "engine.cli", *arguments, "--json"))
        for arguments in commands_in(shell)
    )
    assert [p["name"] for p in listing["qap"]["threshold"]["parameters"]] == ["threshold", "length"]
    assert (result["method"], result["params"]["threshold"]) == ("threshold", 400)
    assert result["gap"] < 5


def test_it_keeps_the_contract_and_its_lab_draws_it(python):
    files = "tests/test_contract.py", "tests/dashboard/test_views.py"
    report = python("-m", "pytest", "-p", "no:cacheprovider", "-v", "-k", "threshold", *files)
    assert "[qap-threshold-" in report
    assert "[oscillator-threshold] PASSED" in report
