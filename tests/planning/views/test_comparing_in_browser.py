from playwright.sync_api import expect

from tests.browsing import assert_accessible
from tests.planning.conftest import PASSWORD


def test_an_analyst_picks_runs_by_keyboard_and_compares_them(page, run, strict_run, variant):
    third = variant("Third")
    page.goto("/runs/")
    page.get_by_label("Username").fill("analyst")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    for one in (strict_run, run):
        page.get_by_label(f"Compare {one}", exact=True).press("Space")
    page.get_by_role("button", name="Compare the ticked runs").press("Enter")
    expect(page.locator(".headline")).to_contain_text("“Strict” costs")
    expect(page.locator("#first-works")).to_contain_text("Before 2055, “Strict”")
    expect(page.locator("[data-drawn]")).to_have_count(3)
    assert_accessible(page)

    page.get_by_role("link", name="Add or remove runs").click()
    page.get_by_label(f"Compare {third}", exact=True).check()
    page.get_by_role("searchbox").fill("no such ring")
    page.keyboard.press("Enter")
    expect(page.get_by_text("No other run matches")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Compare the ticked runs").click()
    page.get_by_label("Segment", exact=True).select_option("east")
    page.get_by_role("button", name="Show", exact=True).click()
    expect(page.get_by_role("heading", name="Height of segment east")).to_be_visible()
    expect(page.locator("#height-chart .scatterlayer .trace")).to_have_count(3)
