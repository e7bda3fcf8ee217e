import csv

import pytest
from playwright.sync_api import expect


def test_play_reaches_the_optimum_and_the_download_checks_out(viewer, cli_json, tmp_path):
    viewer.open("partition")
    expect(viewer.chart("graph")).to_contain_text("test ride")
    expect(viewer.chart("costs")).to_contain_text("optimum 40")
    viewer.flat_out()
    viewer.press("Play")
    viewer.wait_for("done", "=== true")
    expect(viewer.panel).to_contain_text("0.00%")
    path = viewer.download("Download the solution", tmp_path)
    with path.open() as file:
        assert len(list(csv.DictReader(file))) == 30
    assert cli_json("evaluate", "bicycle", path)["objective"] == 40


@pytest.mark.thorough
def test_steps_show_the_three_stages_and_the_slider_sets_the_capacity(viewer):
    viewer.open("partition?method=tabu")
    for stage in ("right sweep", "left sweep", "new break points"):
        viewer.press("Step")
        expect(viewer.chart("arcs")).to_contain_text(f"After the {stage}")
    viewer.slider("Capacity").press("ArrowRight")
    viewer.wait_for("params", ".capacity === 30")
    expect(viewer.chart("loads")).to_contain_text("capacity 30")


@pytest.mark.thorough
def test_an_upload_keeps_its_names_and_a_cycle_is_refused(viewer, tmp_path):
    good, bad = tmp_path / "good.csv", tmp_path / "bad.csv"
    good.write_text("source,target,cost\n<b>x</b>,y,2\ny,z,1\n")
    bad.write_text("source,target,cost\na,b,1\nb,a,5\n")
    viewer.open("partition")
    viewer.upload(good)
    expect(viewer.chart("graph")).to_contain_text("<b>x</b>")
    viewer.upload(bad)
    expect(viewer.page.get_by_text("a → b → a")).to_be_visible()
    expect(viewer.chart("graph")).to_contain_text("<b>x</b>")
