import re

import pytest
from playwright.sync_api import expect


def picture(viewer):
    return viewer.chart("main").locator(".live-chart")


def drag(viewer, start, end):
    box, mouse = picture(viewer).bounding_box(), viewer.page.mouse
    mouse.move(box["x"] + start[0] * box["width"], box["y"] + start[1] * box["height"])
    mouse.down()
    mouse.move(box["x"] + end[0] * box["width"], box["y"] + end[1] * box["height"], steps=4)
    mouse.up()


def expect_honest_caption(viewer, owner):
    """The engine's count of the cut is that of the green edges on the canvas."""
    expect(picture(viewer).locator("output")).to_contain_text(owner)
    viewer.page.wait_for_function(
        "node => node.querySelector('output').textContent.endsWith(` ${node.dataset.cutEdges}`)",
        arg=picture(viewer).element_handle(),
    )


def test_the_cut_follows_the_plane_whoever_moves_it(viewer, tmp_path):
    viewer.open("maxcut")
    expect_honest_caption(viewer, "This plane")
    drag(viewer, (0.27, 0.05), (0.4, 0.5))
    expect_honest_caption(viewer, "Your plane")
    viewer.flat_out()
    viewer.press("Play")
    expect_honest_caption(viewer, "Best plane: cut 99")
    expect(viewer.chart("histogram")).to_contain_text("0.878 × bound")
    viewer.press("Throw a plane")
    expect_honest_caption(viewer, "Your plane")
    assert "scatter3d" in viewer.download("3-D page", tmp_path).read_text("utf-8")


@pytest.mark.thorough
def test_negative_weights_get_a_bound_and_no_promise(viewer):
    viewer.open("maxcut?instance=magnet&method=gw").flat_out()
    viewer.press("Play")
    expect(viewer.chart("histogram")).to_contain_text(re.compile(r"bound 63"))
    expect(viewer.panel).not_to_contain_text("0.878")


@pytest.mark.thorough
def test_a_population_cools_and_its_families_die_out(viewer):
    viewer.open("maxcut?instance=maxcut.type-c:n=300,seed=0&method=memetic&pressure=4").flat_out()
    expect(viewer.chart("families")).to_contain_text("64 of 64 families")
    viewer.press("Play")
    expect(viewer.chart("graph")).to_contain_text("Best: cut")
    expect(viewer.chart("families")).to_contain_text(re.compile(r": \d of 64 families"))
    assert not viewer.script_errors


@pytest.mark.thorough
def test_a_large_graph_states_its_sample_and_races(viewer):
    viewer.open("maxcut?instance=maxcut.type-a:n=100,seed=0&method=tabu")
    expect(picture(viewer)).to_contain_text("a random 700 of")
    viewer.page.get_by_role("tab", name="Race").click()
    expect(viewer.chart("race")).to_have_attribute("data-study", "finished")
    for name in ("RANDOM", "SDP-R", "tabu", "annealing", "bound"):
        expect(viewer.chart("race")).to_contain_text(name)
