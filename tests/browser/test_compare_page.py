import csv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from engine.formats.export import export
from engine.qap.generators import grid

SWEEP = Path(__file__).parents[1] / "experiments/sweep/data/v1/out/rows.parquet"


def finished(viewer, chart, text):
    expect(viewer.chart(chart)).to_contain_text(text)
    expect(viewer.chart(chart)).to_have_attribute("data-study", "finished")


def test_a_race_on_an_upload_ends_in_a_verdict_and_a_click_opens_that_run(viewer, tmp_path):
    page, file = viewer.page, tmp_path / "mine.dat"
    file.write_text(export(grid(3, 30, 0.5)))
    page.goto(f"{viewer.address}/compare")
    expect(viewer.chart("verdict")).to_contain_text("Press Play")
    viewer.upload(file)
    expect(page.get_by_text("n = 30")).to_be_visible()
    page.get_by_text("steps", exact=True).click()
    expect(page.get_by_text("60 runs.")).to_be_visible()
    viewer.press("Play")
    finished(viewer, "verdict", "corrected p")
    table = viewer.download("Download the runs", tmp_path).read_text("utf-8-sig")
    *_, last = csv.DictReader(table.splitlines())

    dots = viewer.chart("finals").locator(".scatterlayer .point")
    expect(dots).to_have_count(60)
    with page.expect_popup() as opened:
        dots.last.click(force=True)
    lab = opened.value.locator(".live-main")
    expect(lab).to_have_attribute("data-step", last["steps"])
    expect(lab).to_contain_text(f"{int(last['objective']):,}")
    assert "method=annealing&seed=19" in opened.value.url


@pytest.mark.thorough
def test_an_uploaded_sweep_opens_and_outlasts_a_damaged_one(viewer, tmp_path):
    page, damaged = viewer.page, tmp_path / "cut.parquet"
    damaged.write_bytes(SWEEP.read_bytes()[:200])
    page.goto(f"{viewer.address}/compare")
    page.get_by_role("tab", name="Sweeps").click()
    expect(page.get_by_text("Upload a sweep")).to_be_visible()
    expect(page.get_by_text("Or bring your own")).to_be_hidden()
    viewer.upload(SWEEP)
    finished(viewer, "finding", "nothing to compare")
    viewer.upload(damaged)
    expect(page.get_by_text("is damaged")).to_be_visible()
    expect(page.get_by_text("4 runs, of which 2 failed")).to_be_visible()
