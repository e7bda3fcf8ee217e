"""Links, locks, projector mode and the transport's keys."""

import json
import re

import pytest
from playwright.sync_api import expect

from engine.formats.export import export
from engine.qap.generators import uniform
from tests.browser.driving import Viewer

# What a page gets on plain http from another machine. Copying by selection still works there.
NO_CLIPBOARD = """
delete Navigator.prototype.clipboard;
addEventListener("copy", () => (window.copied = document.activeElement.value));
"""


@pytest.fixture
def student(browser, viewer):
    other = Viewer(browser, viewer.address)
    yield other
    other.page.close()


def copied_link(viewer):
    viewer.press("Share")
    expect(viewer.page.get_by_text("Link copied.")).to_be_visible()
    return viewer.page.evaluate("window.copied").removeprefix(f"{viewer.address}/")


def step_to(viewer, *steps):
    for step in steps:
        viewer.press("Step")
        viewer.wait_for("step", f"=== {step}")


def steer(viewer):
    """Two steps, a change, and two more."""
    step_to(viewer, 1, 2)
    viewer.slider("Competition").press("End")
    viewer.wait_for("params", ".alpha0 > 3")
    step_to(viewer, 3, 4)


def run_file(viewer, folder):
    return json.loads(viewer.download("Download the run", folder).read_text("utf-8"))


def upload(viewer, folder, n):
    (path := folder / "mine.dat").write_text(export(uniform(0, n)))
    viewer.upload(path)
    expect(viewer.page.get_by_text(f"n = {n}.")).to_be_visible()
    viewer.wait_for("params", ".alpha0 > 0")


def test_a_shared_link_repeats_a_steered_run_of_an_upload_under_locks(viewer, student, tmp_path):
    viewer.page.add_init_script(NO_CLIPBOARD)
    page = viewer.open("oscillator?seed=4").page
    upload(viewer, tmp_path, 7)
    steer(viewer)
    expect(page).to_have_url(re.compile("instance=packed.*seed=4&changes=2%3Aalpha0"))
    page.get_by_role("button", name="Link options").click()
    page.get_by_text("Open at the step on show").click()
    for verb, control in (("Lock", "Instance"), ("Lock", "Time step"), ("Hide", "Seed")):
        viewer.choose(verb, control)
        page.get_by_text("An aid to teaching").dispatch_event("click")
        page.keyboard.press("Tab")
    expect(page.locator(".share")).to_have_attribute("data-query", re.compile("hide=seed"))
    page.keyboard.press("Escape")

    student.open(copied_link(viewer)).wait_for("step", "=== 4")
    expect(student.slider("Time step")).to_be_disabled()
    expect(student.slider("Competition")).to_have_value(f"{viewer.read('params')['alpha0']:g}")
    for name in ("New seed", "Paste", "Dismiss"):
        expect(student.page.get_by_role("button", name=name)).to_be_hidden()
    expect(student.page.get_by_role("tab").last).to_have_text("Instance")
    assert run_file(student, tmp_path) == run_file(viewer, tmp_path)


@pytest.mark.thorough
def test_a_large_upload_is_shared_as_a_run_file(viewer, student, tmp_path):
    upload(viewer.open("oscillator"), tmp_path, 80)
    steer(viewer)
    viewer.page.get_by_role("button", name="Share").click()
    path = viewer.download("Download the run to send", tmp_path)
    sent = json.loads(path.read_text("utf-8"))
    student.open("oscillator").upload(path)
    student.wait_for("step", "=== 4")
    assert len(sent["changes"]) == 1
    assert run_file(student, tmp_path) == sent


@pytest.mark.thorough
def test_a_link_opens_in_a_tab_that_has_been_to_the_lab_and_its_note_stays(viewer):
    page = viewer.open("oscillator").page
    step_to(viewer, 1)
    # Within the session, as a lesson's button or the browser's history does it.
    page.evaluate("""() => {
        history.pushState({}, "", "?method=tabu&colour=red&changes=2:tabu_length=3&step=5");
        dispatchEvent(new PopStateEvent("popstate"));
    }""")
    viewer.wait_for("step", "=== 5")
    expect(viewer.slider("Tabu length")).to_have_value("3")
    expect(page.get_by_test_id("stAlert")).to_contain_text("Unknown parameter 'colour'")
    viewer.press("Dismiss")
    expect(page.get_by_test_id("stAlert")).to_be_hidden()
    expect(page).to_have_url(re.compile("changes=2%3Atabu_length%3D3$"))
    viewer.open("oscillator?dt=0.5")
    assert (viewer.read("params")["dt"], viewer.read("step")) == (0.5, 0)


def test_projector_mode_enlarges_type_hides_the_sidebar_and_can_be_left(viewer):
    page = viewer.open("oscillator?projector=1").page
    tick, sidebar = (
        viewer.chart("main").locator(".ytick text").first,
        page.get_by_test_id("stSidebar"),
    )
    expect(sidebar).to_be_hidden()
    expect(page.locator("html")).to_have_css("font-size", "19.5px")
    large = tick.evaluate("node => parseFloat(node.style.fontSize)")
    step_to(viewer, 1)
    page.get_by_text("Projector", exact=True).click()
    expect(sidebar).to_be_visible()
    expect(tick).to_have_css("font-size", f"{large / 1.3:g}px")
    expect(page).not_to_have_url(re.compile("projector"))
    assert viewer.read("step") == 1


def test_keys_drive_the_transport_unless_a_control_uses_them(viewer):
    page = viewer.open("oscillator?method=tabu").page
    for key, step in (("ArrowRight", 1), ("ArrowRight", 2), ("ArrowLeft", 1)):
        page.keyboard.press(key)
        viewer.wait_for("step", f"=== {step}")
    viewer.slider("Tabu length").press("ArrowLeft")
    expect(page).to_have_url(re.compile("changes=1%3A"))
    page.get_by_text("More settings").click()
    page.get_by_role("textbox", name="Exact value").press_sequentially("r r")
    expect(page.get_by_role("textbox", name="Exact value")).to_have_value("r r")
    step_to(viewer, 2)
    for playing in ("true", "false"):
        page.keyboard.press("Space")
        viewer.wait_for("playing", f"=== {playing}")
    page.keyboard.press("r")
    viewer.wait_for("head", "=== 0")
