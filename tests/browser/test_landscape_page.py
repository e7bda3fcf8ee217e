import pytest
from playwright.sync_api import expect


def test_a_survey_is_played_judged_and_reinterpreted(viewer, tmp_path):
    page = viewer.open("landscape?descents=100").page
    expect(viewer.chart("ends")).to_contain_text("of the model is impossible")
    expect(viewer.chart("zoomed")).to_contain_text("optimum")
    viewer.flat_out()
    viewer.press("Play")
    viewer.wait_for("done", "=== true")
    expect(viewer.panel).to_contain_text("100 real descents")
    expect(viewer.chart("descent")).to_contain_text("local optimum after")

    steps, before = viewer.read("step"), viewer.chart("ends").inner_text()
    viewer.slider("Speed").press("Home")  # so that a restart could not pass unseen
    viewer.slider("Neighbour exponent").press("End")
    viewer.wait_for("params", ".xi === 2")
    expect(viewer.chart("ends")).to_contain_text("100% of the model is impossible")
    assert "100%" not in before
    assert viewer.read("step") == steps

    rows = viewer.download("Download the descents", tmp_path).read_text().splitlines()
    assert len(rows) == 101
    assert all(float(row.split(",")[0]) >= 8151 for row in rows[1:])
    page.get_by_role("tab", name="All forecasts").click()
    expect(viewer.chart("errors")).to_contain_text("Far off")
    page.get_by_role("tab", name="Restarts to a target").click()
    expect(viewer.chart("restarts")).to_contain_text("of 100 descents reached the target")


@pytest.mark.thorough
def test_an_asymmetric_upload_is_refused_and_a_flat_one_explained(viewer, tmp_path):
    def upload(name, entries):
        header = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n"
        (tmp_path / name).write_text(header + " ".join(map(str, entries)))
        viewer.upload(tmp_path / name)

    page = viewer.open("landscape").page
    upload("one-way.atsp", range(16))
    expect(page.get_by_role("alert").filter(has_text="asymmetric")).to_be_visible()
    assert "towns" in page.url
    upload("flat.tsp", [1] * 16)
    expect(viewer.chart("ends")).to_contain_text("The landscape is flat")
