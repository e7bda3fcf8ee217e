import re

import pytest
from playwright.sync_api import expect

from dashboard.teaching import shelf
from dashboard.teaching.lesson import Exercise, Quiz
from engine.experiments.teaching import questions
from tests.browser.test_looks import PHONE, scrolls_sideways, serious_findings
from tests.teaching.test_lessons import KEPT


def test_a_student_predicts_watches_explains_and_answers(viewer):
    page = viewer.page
    page.goto(f"{viewer.address}/lessons?lesson=oscillator&seed=4&part=2")
    page.get_by_text("One cell wins, and the other 255 die.").click()
    expect(page.get_by_role("button", name="Set up the hospital")).to_have_count(0)
    viewer.press("Commit to it")
    page.get_by_role("button", name="Set up the hospital").click()
    viewer.wait_for("frames", "> 0")
    viewer.flat_out()
    viewer.press("Play")
    viewer.wait_for("done", "=== true")
    viewer.press("Show the explanation")
    expect(page.get_by_text("What happens: One cell wins in each row")).to_be_visible()

    [quiz] = [b for b in shelf.load("oscillator").parts[1].blocks if isinstance(b, Quiz)]
    answer = questions.draw(quiz.kind, 4, quiz.place).answer
    for typed, reply in (("7", "Not 7."), (f"{answer:.2f}", "Right.")):
        page.get_by_label("Your answer").fill(typed)
        viewer.press("Check")
        expect(page.get_by_text(reply, exact=True)).to_be_visible()
    assert serious_findings(page) == []
    viewer.press("Next: Push harder")
    expect(page).to_have_url(re.compile("seed=4&part=3"))


def enter(page, problem, start, goal):
    """Clicks an answer in, as a student would."""
    nodes = page.locator(".puzzle-node")
    if problem == "qap":
        for facility, place in enumerate(goal):
            if (here := start[facility]) != place:
                nodes.nth(here).click()
                nodes.nth(place).click()
                start[start.index(place)], start[facility] = here, place
    elif problem == "partition":
        for vertex in sorted(range(len(goal)), key=goal.__getitem__):
            page.get_by_role("button", name=f"Block {goal[vertex]}", exact=True).click()
            nodes.nth(vertex).click()
    else:
        for index in goal if problem == "tsp" else (v for v, side in enumerate(goal) if side):
            nodes.nth(index).click()


@pytest.mark.parametrize("name", ["oscillator", "maxcut", "landscape", "partition"])
def test_the_algorithm_is_beaten_by_hand_on_a_phone(viewer, name):
    page, lesson = viewer.page, shelf.load(name)
    [contest] = [block.contest for block in lesson.blocks if isinstance(block, Exercise)]
    page.set_viewport_size(PHONE)
    page.goto(f"{viewer.address}/lessons?lesson={name}&part={len(lesson.parts)}")
    expect(page.locator(".puzzle-status")).not_to_be_empty()
    expect(page.get_by_text("The algorithm: not yet beaten.")).to_be_visible()
    enter(page, contest.puzzle.instance.problem, contest.puzzle.start(), contest.optimum)
    expect(page.locator(".puzzle-status")).to_contain_text("You beat the algorithm, and no answer")
    expect(page.get_by_text("The algorithm: beaten.")).to_be_visible()
    assert serious_findings(page) == []
    assert not scrolls_sideways(page)


def test_a_teacher_uploads_a_lesson_and_has_its_claims_checked(viewer, tmp_path):
    page, file = viewer.page, tmp_path / "mine.md"
    page.goto(f"{viewer.address}/lessons")
    page.get_by_text("For teachers").click()
    file.write_text(KEPT.replace("answer = 2", "answer = 9"), "utf-8")
    viewer.upload(file)
    expect(page.get_by_text(re.compile(r"mine\.md, line 14"))).to_be_visible()
    file = tmp_path / "mended.md"
    file.write_text(KEPT.replace("equals = 4", "equals = 5"), "utf-8")
    viewer.upload(file)
    expect(page.get_by_role("heading", name="A ring of five")).to_be_visible()
    page.get_by_text("Check its claims").click()
    viewer.chart("claims").scroll_into_view_if_needed()
    expect(viewer.chart("claims")).to_contain_text(re.compile(r"3 of 3 checked\.\s*1 failed"))
