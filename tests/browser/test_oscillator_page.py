import json
import re

import pytest
from playwright.sync_api import expect

from dashboard.catalogue import LABS

MAIN_GRAPH = "document.querySelector('[data-chart=main] .js-plotly-plot')"


def test_upload_play_turn_a_knob_scrub_back_and_download(viewer, data, cli_json, tmp_path):
    page, nug20 = viewer.open("oscillator").page, data / "qaplib/nug20.dat"
    viewer.upload(nug20)
    expect(page.get_by_text("Gap to the optimum")).to_be_visible()
    viewer.press("Play")
    viewer.wait_for("step", "> 20")
    viewer.slider("Competition α₀").press("ArrowRight")
    viewer.wait_for("params", ".alpha0 === 2.06")
    expect(page).to_have_url(re.compile(r"changes=\d+%3Aalpha0%3D2\.06"))
    viewer.flat_out()
    viewer.wait_for("done", "=== true")
    expect(viewer.panel).to_contain_text("20 of 20")

    run = viewer.download("Download the run", tmp_path)
    [change] = json.loads(run.read_text("utf-8"))["changes"]
    assert change["step"] > 20
    assert "matches" in cli_json("replay", run)["notes"][0]

    viewer.slider("Timeline").fill("15")
    viewer.wait_for("step", "=== 15")
    expect(viewer.slider("Competition α₀")).to_have_value("2.05")
    shown = int(viewer.panel.locator("dd").first.inner_text().replace(",", ""))
    solution = viewer.download("Download the solution", tmp_path)
    evaluated = cli_json("evaluate", nug20, solution)
    assert (evaluated["objective"], evaluated["notes"]) == (shown, [])


def test_the_gallery_leads_to_every_lab_and_coming_back_keeps_the_run(viewer):
    page = viewer.open("oscillator?instance=keyboard&seed=5").page
    viewer.press("Step")
    viewer.wait_for("step", "=== 1")
    page.get_by_role("link", name="Optiscope").click()
    for lab in LABS:
        expect(page.get_by_text(lab.sentence)).to_be_visible()
    page.get_by_test_id("stPageLink").filter(has_text="Oscillators").click()
    viewer.wait_for("step", "=== 1")
    expect(page).to_have_url(re.compile("instance=keyboard.*seed=5"))


@pytest.mark.thorough
def test_zoom_survives_frames_and_a_slider_and_the_view_is_never_blank(viewer):
    page = viewer.open("oscillator?instance=circuit").page
    box = viewer.chart("main").bounding_box()
    assert (
        viewer.chart("map").bounding_box()["y"] + viewer.chart("map").bounding_box()["height"]
        <= 768
    )
    page.mouse.move(box["x"] + 120, box["y"] + 120)
    page.mouse.down()
    page.mouse.move(box["x"] + 260, box["y"] + 300, steps=4)
    page.mouse.up()
    page.wait_for_function(f"{MAIN_GRAPH}._fullLayout.xaxis.range[0] > 0")
    zoomed = page.evaluate(f"{MAIN_GRAPH}._fullLayout.xaxis.range")
    page.evaluate(
        f"""window.blank = 0;
        (function look() {{
            if (!{MAIN_GRAPH}?.querySelector('.hm image, canvas')) window.blank++;
            requestAnimationFrame(look);
        }})()"""
    )
    viewer.press("Play")
    viewer.slider("Cost weight").press("ArrowRight")
    viewer.wait_for("params", ".alpha1 > 0.9")
    viewer.wait_for("frames", f"> {viewer.read('frames') + 20}")
    assert page.evaluate(f"{MAIN_GRAPH}._fullLayout.xaxis.range") == zoomed
    assert page.evaluate("window.blank") == 0


@pytest.mark.thorough
def test_a_click_on_the_map_sets_the_sliders_and_a_new_seed_reaches_the_url(viewer):
    page = viewer.open("oscillator").page
    expect(viewer.chart("map")).to_have_attribute("data-study", "finished")
    area = viewer.chart("map").locator(".nsewdrag").bounding_box()
    page.mouse.move(area["x"] + area["width"] - 5, area["y"] + 5)
    expect(viewer.chart("map").locator(".hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()
    expect(page).to_have_url(re.compile("alpha0=4.0&alpha1=3.0"))
    expect(viewer.slider("Competition α₀")).to_have_value("4")
    viewer.press("New seed")
    expect(page).to_have_url(re.compile("seed=[1-9]"))


def test_bad_input_gets_one_message_and_keeps_the_instance_and_the_run(viewer, tmp_path):
    page = viewer.open("oscillator?method=tabu").page
    viewer.press("Step")
    (path := tmp_path / "short.dat").write_text("2\n0 1\n1 0\n0 2\n")
    viewer.upload(path)
    expect(page.get_by_test_id("stAlert")).to_have_text(re.compile("short.dat, line 4: .*Add the"))
    page.get_by_text("More settings").click()
    page.get_by_placeholder("name=value").fill("jitter=7")
    page.keyboard.press("Enter")
    expect(page.get_by_test_id("stAlert")).to_have_text(re.compile("7 is out of range"))
    viewer.press("Step")
    viewer.wait_for("step", "=== 2")
    assert "instance=hospital" in page.url


def test_names_from_a_file_stay_text(viewer):
    page = viewer.open("oscillator").page
    names = ["<b>x</b>", "[a](b)", "$x$"]
    title = "**y** <i>z</i> [a](b) :red[c] :smile: www.a.org -> $x$"
    matrix = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    instance = {"format": "optiscope-instance", "version": 1, "problem": "qap", "name": title}
    page.get_by_role("button", name="Paste").click()
    page.get_by_label("The file's text").fill(
        json.dumps(instance | {"a": matrix, "b": matrix, "facilities": names})
    )
    viewer.press("Load")
    expect(viewer.chart("main").locator(".xtick")).to_have_text(names)
    heading = page.get_by_test_id("stMain").locator("strong").first
    assert heading.inner_text().replace("\u2060", "") == title
    assert heading.locator("*").count() == 0


@pytest.mark.parametrize(
    ("title", "method"),
    [("Markov chain", "oscillator-mcmc"), ("Tabu", "tabu"), ("annealing", "annealing")],
)
@pytest.mark.thorough
def test_every_other_method_plays_on_a_generated_instance(viewer, title, method):
    page = viewer.open("oscillator?instance=qap.clustered:n=14").page
    viewer.choose("Method", title)
    expect(page).to_have_url(re.compile(f"method={method}"))
    expect(viewer.chart("side")).to_have_attribute("data-frames", re.compile("[1-9]"))
    viewer.press("Play")
    viewer.wait_for("step", "> 5")
    viewer.press("Pause")
    viewer.wait_for("playing", "=== false")
    viewer.press("Branch from here")
    expect(viewer.chart("costs").locator(".scatterlayer .trace")).to_have_count(3)
    viewer.press("Reset")
    viewer.wait_for("head", "=== 0")


@pytest.mark.thorough
def test_the_papers_figures_fill_in_and_can_be_stopped(viewer):
    page = viewer.open("oscillator").page
    page.get_by_role("tab", name="The paper's figures").click()
    expect(viewer.chart("figure5")).to_contain_text("Here past")
    viewer.chart("figure2").get_by_role("button", name="Stop").click()
    expect(viewer.chart("figure2").get_by_role("button", name="Resume")).to_be_visible()
