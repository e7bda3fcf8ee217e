"""The five lessons say what happens, and a teacher's copy is read, checked or refused."""

import re
from pathlib import Path

import pytest

from dashboard.catalogue import LABS
from dashboard.teaching import shelf
from dashboard.teaching.checking import check_lesson
from dashboard.teaching.lesson import Claimed, Exercise, Explain, Predict, Prose, Quiz, Watch
from dashboard.teaching.reading import MAX_BYTES, read_lesson
from engine import InputError
from engine.experiments.teaching.questions import KINDS
from engine.formats.library import FOLDER_VARIABLE
from tests.dashboard.test_views import check, scene_of
from tests.test_manual import DOCS

KEPT = (Path(__file__).parent / "data" / "lesson-v1.md").read_text("utf-8")
every_lesson = pytest.mark.parametrize("name", [lab.path for lab in LABS])


def edited(old="", new=""):
    assert old in KEPT
    return read_lesson(KEPT.replace(old, new, 1).encode(), "mine.md")


def failures(lesson):
    *_, (_, findings) = check_lesson(lesson)
    assert findings
    return {line: verdict.words for line, verdict in findings if not verdict.held}


def line_of(text):
    return KEPT.count("\n", 0, KEPT.index(text)) + 1


@every_lesson
def test_every_claim_holds_and_the_algorithm_can_be_beaten(name):
    assert failures(shelf.load(name)) == {}


@every_lesson
def test_every_setup_runs_and_draws_its_charts(name):
    for block in shelf.load(name).blocks:
        if isinstance(block, Watch):
            run = block.setup.run()
            run.advance(5)
            assert run.steps
            for chart in block.setup.view.panel.charts:
                check(chart, scene_of(run))


@every_lesson
def test_a_lesson_predicts_watches_explains_and_ends_with_an_exercise(name):
    lesson = shelf.load(name)
    for part in lesson.parts:
        kinds = [type(block) for block in part.blocks]
        if Predict in kinds:
            assert kinds.index(Predict) < kinds.index(Watch) < kinds.index(Explain)
        assert Claimed in kinds or Watch not in kinds
    kinds = [type(block) for block in lesson.blocks]
    assert min(kinds.count(Predict), kinds.count(Quiz)) >= 3
    assert [type(block) for block in lesson.parts[-1].blocks].count(Exercise) == 1


def test_a_lesson_of_version_1_opens_whole():
    lesson = edited()
    assert (lesson.title, [part.title for part in lesson.parts]) == (
        "A ring of five",
        ["Cut the ring", "Your turn"],
    )
    kinds = [Prose, Predict, Watch, Explain, Prose, Claimed, Claimed, Quiz, Exercise]
    assert [type(block) for block in lesson.blocks] == kinds
    assert failures(lesson) == {}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_lesson_saved_on_windows_opens(encoding):
    text = KEPT.replace("A ring", "Café ring").replace("\n", "\r\n")
    lesson = read_lesson(text.encode(encoding), "mine.md")
    assert (lesson.title, len(lesson.blocks)) == ("Café ring of five", len(edited().blocks))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("equals = 4", "equals = 5", "Found: 4"),
        ("at_most = 0.89", "at_most = 0.879", "Found: 0.884"),
        ('"objective"', '"objektive"', "Did you mean 'objective'"),
        ("planes=1", "planes=500", "Found: 17 against the optimum 17"),
    ],
)
def test_a_false_claim_is_found_out(old, new, words):
    [(line, said)] = failures(edited(old, new)).items()
    assert words in said
    assert 0 < line_of(old) - line <= 6


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("version = 1", "version = 2", "Upgrade Optiscope"),
        ("answer = 2", "answer = 4", "from 1 to 3"),
        ("answer = 2", "answer = two", "not valid TOML"),
        ("runs = 3", "rnus = 3", "Did you mean 'runs'"),
        ("```toml explain", "```toml explian", "Did you mean 'explain'"),
        ("instance=c5", "instance=c6", "c6"),
        ("instance=c5", "instance=maxcut.cycle:n=900000", "500 at most"),
        ('["planes"]', '["plains"]', "Did you mean 'planes'"),
        ('"histogram"', '"history"', "Unknown chart"),
        ('"ring-relaxation"', '"ring"', "Unknown kind of question"),
        ("n=12", "n=40", "n from 3 to 24"),
    ],
)
def test_a_mistake_is_refused_with_its_line(old, new, words):
    with pytest.raises(InputError, match=rf"mine\.md, line {line_of(old)}: .*{words}"):
        edited(old, new)


@pytest.mark.parametrize(
    "data", [b"", b"# Notes", b"\x00\x01\x02", b"x" * (MAX_BYTES + 1)], ids=len
)
def test_a_file_that_is_no_lesson_is_refused(data):
    with pytest.raises(InputError, match=r"mine\.md"):
        read_lesson(data, "mine.md")


def test_a_lesson_cannot_make_the_browser_fetch_a_picture():
    lesson = edited("Five vertices", "!![a ring](http://other.invalid/ring.png)")
    assert lesson.blocks[0].text.startswith("[Picture: a ring](")


def test_the_data_folders_lessons_are_offered_by_name_and_reread_when_changed(
    tmp_path, monkeypatch
):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    (tmp_path / "lessons").mkdir()
    (tmp_path / "private.md").write_text(KEPT, "utf-8")
    for title in ("Monday", "Tuesday"):
        (tmp_path / "lessons/week-3.md").write_text(KEPT.replace("A ring of five", title), "utf-8")
        assert shelf.load("library:week-3").title == title
    with pytest.raises(InputError, match="no lesson"):
        shelf.load("library:../private")


def test_the_manuals_example_holds_and_its_kinds_of_question_are_the_engines():
    manual = (DOCS / "teaching.md").read_text("utf-8")
    example = re.search(r"^````markdown\n(.*?)^````", manual, re.MULTILINE | re.DOTALL)[1]
    assert failures(read_lesson(example.encode(), "teaching.md")) == {}
    listed = manual.partition("### Kinds of question")[2].partition("\n#")[0]
    assert set(re.findall(r"`([a-z-]+)`", listed)) == set(KINDS)
