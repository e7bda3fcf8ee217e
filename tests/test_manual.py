"""The manual's examples run, its links lead somewhere, and it lists what the product offers."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
import typer

import engine
from engine.cli.main import build, with_command

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
COMMANDS = typer.main.get_command(build()).commands


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    return [(language, text) for language, text in found if language in languages]


def commands_in(block):
    lines = (shlex.split(line, comments=True) for line in block.splitlines() if "optiscope" in line)
    return [with_command(words[1:]) for words in lines if words[:1] == ["optiscope"]]


def can_run_here(arguments):
    """Not a server, a download, a cluster's work or a paper's whole experiment."""
    slow = arguments[0] in ("serve", "fetch", "reproduce") and "--list" not in arguments
    return not slow and "--scheduler" not in arguments


@pytest.fixture
def readers_folder(tmp_path, monkeypatch):
    """Holds the example files of the page on files."""
    floors, tasks = (text for _, text in blocks(DOCS / "files.md", "csv"))
    (tmp_path / "floors.csv").write_text(floors)
    (tmp_path / "tasks.csv").write_text(tasks)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def has_examples(page):
    runnable = blocks(page, "python") or any(commands_in(text) for _, text in blocks(page, "sh"))
    return runnable and page.name != "adding-a-method.md"  # see test_adding_a_method.py


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run_in_order(page, readers_folder, cli, capsys, request):
    for language, text in blocks(page, "toml", "sh", "python"):
        if language == "toml":
            Path("spec.toml").write_text(text)
        elif language == "python":
            exec(text, {})
            assert re.search(r"\d", capsys.readouterr().out)
        for arguments in commands_in(text) if language == "sh" else ():
            COMMANDS[arguments[0]].make_context(arguments[0], arguments[1:])
            if not can_run_here(arguments):
                continue
            if re.fullmatch(r"\w+\.\w+", arguments[1]) and not Path(arguments[1]).exists():
                shutil.copy(next(request.getfixturevalue("data").glob(f"*/{arguments[1]}")), ".")
            code, out, err = cli(*arguments)
            assert (code, bool(out)) == (0, True), err


def test_the_example_files_mean_what_the_manual_says(readers_folder):
    floors, tasks = engine.read("floors.csv"), engine.read("tasks.csv")
    assert (floors.facilities, floors.b[0, 1]) == (("Lab", "Ward", "Exit"), 5)
    assert (tasks.problem, tasks.capacity, tasks.weights[0]) == ("partition", 5, 2)


def test_the_synopsis_has_every_command_and_option():
    [(_, synopsis)] = blocks(DOCS / "interfaces.md", "text")
    entries = [entry.strip("[") for entry in re.split(r"^optiscope ", synopsis, flags=re.M)[1:]]
    listed = {re.match(r"\w+", entry)[0]: set(re.findall(r"--\w+", entry)) for entry in entries}
    offered = {
        name: {option for p in command.params for option in p.opts if option.startswith("--")}
        for name, command in COMMANDS.items()
    }
    assert listed == offered


def test_the_public_names_are_those_in_the_manual():
    python = (DOCS / "interfaces.md").read_text("utf-8").partition("## Commands")[0]
    assert set(re.findall(r"^\| `(\w+)", python, re.MULTILINE)) == set(engine.__all__)


def test_the_reference_of_methods_is_up_to_date():
    written = runpy.run_path(str(DOCS / "make_methods.py"))["page"]()
    assert (DOCS / "methods.md").read_text("utf-8") == written, "run `make docs`"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_its_file_and_heading_and_every_page_is_linked():
    links = [
        ((page.parent / file).resolve() if file else page, anchor)
        for page in PAGES
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8"))
    ]
    assert [link for link, _ in links if not link.exists()] == []
    assert [
        (link, anchor) for link, anchor in links if anchor and anchor not in anchors(link)
    ] == []
    assert set(PAGES[1:]) <= {link for link, _ in links}
