"""Every page on a phone and a laptop, in light and dark: axe-core's findings, and the layout."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from dashboard.catalogue import LABS, TOOLS

PHONE, LAPTOP = {"width": 390, "height": 844}, {"width": 1366, "height": 768}
# While a script runs its old elements are faded, and our styles may arrive after the text.
AT_REST = """() => document.querySelector("[data-test-script-state=notRunning] .stMain p")
    && [...document.querySelectorAll("style")].some((css) => css.textContent.includes(".live-main"))
    && !document.querySelector("[data-stale=true], .live-main [data-frames='0']")
    && !document.getAnimations().some((animation) => animation instanceof CSSTransition)"""


def serious_findings(page):
    page.wait_for_function(AT_REST)
    violations = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        (violation["id"], node["html"][:200], node["failureSummary"])
        for violation in violations
        for node in violation["nodes"]
        if node["impact"] in ("serious", "critical")
    ]


def use_scheme(page, scheme):
    page.emulate_media(color_scheme=scheme)
    expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", scheme)


def scrolls_sideways(page):
    return page.locator(".stMain").evaluate("node => node.scrollWidth > node.clientWidth")


@pytest.mark.parametrize(
    "path",
    [
        "",
        LABS[0].path,
        *(pytest.param(entry.path, marks=pytest.mark.thorough) for entry in LABS[1:] + TOOLS),
    ],
)
def test_a_page_fits_and_has_no_serious_finding(viewer, path):
    page = viewer.page
    page.set_viewport_size(PHONE)
    page.goto(f"{viewer.address}/{path}")
    assert serious_findings(page) == []
    expect(page.get_by_test_id("stSidebar")).not_to_be_in_viewport(ratio=0.1)
    assert not scrolls_sideways(page)
    page.set_viewport_size(LAPTOP)
    for scheme in ("light", "dark"):
        use_scheme(page, scheme)
        assert serious_findings(page) == []
    assert not scrolls_sideways(page)


@pytest.mark.thorough
def test_notes_locks_popovers_and_the_editor_have_no_serious_finding(viewer):
    page = viewer.open("oscillator?lock=dt&colour=red").page
    page.get_by_text("More settings").click()
    page.get_by_role("tab", name="Edit the instance").click()
    expect(page.get_by_test_id("data-grid-canvas").first).to_be_visible()
    page.get_by_role("button", name="Link options").click()
    viewer.choose("Hide", "Seed")
    page.keyboard.press("Tab")
    for scheme in ("light", "dark"):
        use_scheme(page, scheme)
        assert serious_findings(page) == []


@pytest.mark.thorough
def test_the_whole_of_a_gallery_card_leads_to_its_page(viewer):
    viewer.page.goto(viewer.address)
    card = viewer.page.locator(".st-key-card-maxcut")
    expect(card.get_by_role("link")).to_be_visible()
    card.click(position={"x": 200, "y": 60})
    viewer.wait_for("frames", "> 0")
    assert "/maxcut?" in viewer.page.url
