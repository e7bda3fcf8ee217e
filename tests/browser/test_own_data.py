"""Bringing an instance in, and taking charts and runs out."""

import csv
import re
from contextlib import suppress

import pytest
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

import engine
from tests.formats.saved import xlsx


@pytest.mark.thorough
def test_an_ambiguous_upload_asks_and_then_shows_what_was_assumed(viewer, tmp_path):
    page = viewer.open("maxcut").page
    (path := tmp_path / "mine.csv").write_text('from,to,weight\n=1+1,b,"1,250"\nb,c,2\n')
    viewer.upload(path)
    expect(page.get_by_test_id("stAlert")).to_contain_text("decimals or thousands")
    assert "own" not in page.url
    page.get_by_role("button", name="Thousands").click()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("group thousands")
    assert engine.read(viewer.download("Export the instance", tmp_path)).weights.sum() == 1252
    assert "'=1+1" in viewer.download("Download the solution", tmp_path).read_text("utf-8")


@pytest.mark.thorough
def test_a_workbooks_names_reach_the_charts_and_the_downloads(viewer, cli_json, tmp_path):
    viewer.open("oscillator")
    flows = [[None, "Lab", "Ward", "Café"], ["Lab", 0, 5, 1], ["Ward", 1, 0, 2], ["Café", 0, 3, 0]]
    rooms = [["Room", "X", "Y"], ["N", 0, 0], ["E", 3, 4], ["S", 3, 0]]
    (path := tmp_path / "floor.xlsx").write_bytes(xlsx(Flows=flows, Rooms=rooms))
    viewer.upload(path)
    expect(viewer.chart("plan")).to_contain_text("Café")
    table = viewer.download("As a table of names", tmp_path)
    assert "Café" in table.read_text("utf-8")
    assert cli_json("evaluate", path, table)["objective"] == float(
        viewer.panel.locator("dd").first.inner_text()
    )


@pytest.mark.thorough
def test_the_editor_loads_what_was_typed_and_the_template_is_an_instance(viewer, tmp_path):
    page = viewer.open("oscillator").page
    page.get_by_role("tab", name="Edit the instance").click()
    assert engine.read(viewer.download("Download a template", tmp_path)).n == 4
    page.get_by_label("Size").fill("3")
    page.keyboard.press("Enter")
    grid = page.get_by_test_id("data-grid-canvas").first
    expect(grid.locator("tbody tr")).to_have_count(3)
    field = page.locator(".gdg-input")
    # The grid is a canvas, which drops clicks until it has been laid out anew.
    for _ in range(20):
        grid.dblclick(position={"x": 30, "y": 50}, force=True, delay=50)
        with suppress(PlaywrightTimeout):
            field.wait_for(timeout=2000)
            break
    field.fill("Porch")
    page.keyboard.press("Enter")
    expect(grid).to_contain_text("Porch")
    viewer.press("Load these tables")
    expect(viewer.chart("main").locator(".xtick")).to_have_text(["Porch", "Emergency", "X-ray"])


@pytest.mark.thorough
def test_fetch_gives_a_generated_instance_with_its_known_value(viewer):
    page = viewer.open("oscillator").page
    page.get_by_role("button", name="Fetch").click()
    page.get_by_role("combobox", name="Public instance").fill("tai12a")
    page.get_by_role("option", name="tai12a").click()
    page.get_by_test_id("stPopoverBody").get_by_role("button", name="Fetch").click()
    expect(page.get_by_text("optimal 224,416")).to_be_visible()
    expect(page).to_have_url(re.compile("instance=public%3Atai12a"))


def test_a_chart_saves_its_data_and_its_picture(viewer, tmp_path):
    viewer.open("oscillator")

    def saved(offer):
        viewer.chart("main").locator("summary").click()
        return viewer.download(offer, tmp_path)

    rows = list(csv.DictReader(saved("Data as CSV").read_text("utf-8-sig").splitlines()))
    assert sum(row["x"] == "Surgery" and abs(float(row["value"])) > 140 for row in rows) == 16
    assert "Surgery" in saved("Picture as SVG").read_text("utf-8")
    assert saved("Picture as PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("lab", ["oscillator", "maxcut"])
@pytest.mark.thorough
def test_the_animation_plays_without_the_server(viewer, lab, tmp_path):
    page = viewer.open(lab).page
    viewer.press("Play")
    viewer.wait_for("step", "> 8")
    viewer.press("Pause")
    viewer.wait_for("playing", "=== false")
    shown = viewer.panel.locator("dd").all_inner_texts()[:-1]
    path = viewer.download("Animation", tmp_path)
    page.context.set_offline(True)
    page.goto(path.as_uri())
    expect(viewer.chart("main")).to_have_attribute("data-frames", "1")
    expect(page.locator("dd").last).to_have_text("0")
    viewer.press("Play")
    expect(page.locator("dd")).to_have_text(shown)
    assert int(viewer.chart("main").get_attribute("data-frames")) > 8
