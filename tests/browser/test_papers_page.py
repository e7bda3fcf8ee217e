import pytest
from playwright.sync_api import expect

from engine.formats.public import catalogue
from tests.browser.driving import Viewer, dashboard


def test_an_item_gets_its_verdict_and_its_link_opens_the_lab(viewer):
    page = viewer.page
    page.goto(f"{viewer.address}/papers?show=replicator")
    page.get_by_role("button", name="where the optimum is lost").click()
    expect(page.get_by_text("The paper:")).to_be_visible()
    expect(page.get_by_text("✓ reproduced")).to_be_visible()
    expect(page.get_by_role("row", name="subcritical birth")).to_contain_text("1.01")
    expect(viewer.chart("replicator-figure-4-quick")).to_contain_text("crossing")
    link = page.get_by_role("link", name="Open the lab").get_attribute("href")
    viewer.open(link)
    assert viewer.read("params")["alpha1"] == 0.1


@pytest.mark.thorough
def test_a_missing_instance_is_fetched_only_when_asked(browser, mirror, data, tmp_path):
    with dashboard(**mirror) as (address, log):
        viewer = Viewer(browser, address)
        page = viewer.page
        page.goto(f"{address}/papers?show=landscape-figure-2")
        expect(page.get_by_text("One public instance is missing")).to_be_visible()
        assert not (tmp_path / "cache").exists()
        viewer.press("Fetch")
        expect(page.get_by_text("the server answered 404")).to_be_visible()

        served = tmp_path / "mirror" / catalogue()["eil101"].address
        served.parent.mkdir(parents=True)
        served.write_bytes((data / "tsplib/eil101.tsp").read_bytes())
        viewer.press("Fetch")
        expect(page.get_by_text("✗ not reproduced")).to_be_visible()
        page.close()
        assert "Traceback" not in log.read_text()
