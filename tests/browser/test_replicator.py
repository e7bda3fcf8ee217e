import pytest
from playwright.sync_api import expect


def finished(viewer, key):
    expect(viewer.chart(key)).to_have_attribute("data-study", "finished")
    return viewer.chart(key)


def point_at(viewer, target, across=0.5, down=0.5):
    target.scroll_into_view_if_needed()
    box = target.bounding_box()
    x, y = box["x"] + across * box["width"], box["y"] + down * box["height"]
    viewer.page.mouse.move(x, y, steps=3)
    return x, y


def click(viewer, chart, target, *place):
    """Plotly reports a click only on a point that it is already hovering over."""
    x, y = point_at(viewer, target, *place)
    expect(chart.locator(".hovertext").first).to_be_visible()
    viewer.page.mouse.click(x, y)


def test_a_jump_is_explained_and_its_state_can_be_chosen(viewer):
    viewer.open("replicator?instance=sudden-jump")
    diagram = finished(viewer, "main")
    viewer.flat_out()
    viewer.press("Play")
    viewer.wait_for("done", "=== true")
    end = viewer.read("step")
    expect(diagram.locator(".legend")).to_contain_text("jump")
    star = diagram.locator(".scatterlayer .trace").nth(-2).locator(".point")
    point_at(viewer, star)
    expect(diagram.locator(".hovertext")).to_contain_text("subcritical")
    click(viewer, diagram, star)
    expect(viewer.chart("matrix")).to_contain_text("stable state at α₀ = 1.")
    assert 0 < viewer.read("step") < end


@pytest.mark.thorough
def test_a_click_in_the_stability_diagram_moves_the_run(viewer):
    viewer.open("replicator?schedule=hand")
    plane = finished(viewer, "map")
    viewer.press("Play")
    viewer.wait_for("step", "> 0")
    click(viewer, plane, plane.locator(".nsewdrag"), 0.7, 0.2)
    viewer.wait_for("params", ".alpha0 > 1.7")
    assert 0.19 < viewer.read("params")["alpha1"] < 0.21
    expect(viewer.panel.locator("dl")).to_contain_text("α₀1.7")


@pytest.mark.thorough
def test_any_permutation_can_be_followed_down(viewer):
    viewer.open("replicator")
    viewer.page.get_by_role("tab", name="Where the optimum is lost").click()
    expect(finished(viewer, "figure4")).to_contain_text("306. Its branch becomes the lower")
    field = viewer.page.get_by_role("textbox", name="Follow another permutation down")
    field.fill("1 1 2 3 4")
    field.press("Enter")
    expect(viewer.page.get_by_text("is not a permutation")).to_be_visible()
    field.fill("2 3 5 4 1")
    field.press("Enter")
    expect(viewer.chart("figure4")).to_contain_text("The annealed branch reaches this permutation")
