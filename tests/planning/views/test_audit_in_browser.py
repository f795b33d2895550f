from playwright.sync_api import expect

from tests.browsing import assert_accessible
from tests.planning.conftest import PASSWORD


def test_an_auditor_filters_the_trail_and_looks_back(page, ring, analyst):
    north = ring.segments.first()
    north.rise_cm_per_year = 0.7
    north.changed_by(analyst, "New projections").save()
    page.goto(f"/audit/?ring={ring.pk}")
    page.get_by_label("Username").fill("analyst")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_text("values").first.click()
    assert_accessible(page)
    page.get_by_label("Field").select_option("rise_cm_per_year")
    page.get_by_role("button", name="Filter").click()
    expect(page.get_by_role("row").filter(has_text="New projections")).to_contain_text(
        "0.7 cm/year"
    )
    page.get_by_role("link", name="View on a date").click()
    expect(page.get_by_text("Nothing has changed since.")).to_be_visible()
