"""The planner's path in Chromium."""

from playwright.sync_api import expect

from planning.models import Run
from tests.browsing import PATIENCE_MS, sign_in
from tests.planning.conftest import small_document


def test_a_planner_signs_in_solves_and_sees_the_chart(page, ring, start_worker):
    sign_in(page, "/")
    expect(page.get_by_role("heading", name="Dike rings")).to_be_visible()
    page.get_by_role("link", name=ring.name).click()
    page.get_by_role("link", name="New scenario").click()
    page.get_by_label("Name", exact=True).fill("First try")
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()

    start_worker()
    expect(page.get_by_text("Proven optimal")).to_be_visible(timeout=PATIENCE_MS)
    expect(page.locator("[data-drawn]")).to_have_count(3, timeout=PATIENCE_MS)
    expect(page.locator(".headline")).to_contain_text(f"in {Run.objects.get().first_works_year}")
    expect(page.locator("#probability-chart path.js-line").first).to_be_visible()
    expect(page.locator("#probability-chart .ytick").first).to_contain_text("1/")


def test_a_chart_zooms_out_again_and_can_be_saved(page, run):
    sign_in(page, run.get_absolute_url())
    chart = page.locator("#probability-chart")
    expect(chart.locator("[data-drawn]")).to_be_visible(timeout=PATIENCE_MS)
    years, area = chart.locator(".xtick"), chart.locator(".nsewdrag")
    whole = years.all_text_contents()
    area.hover(position={"x": 100, "y": 50})
    page.mouse.down()
    area.hover(position={"x": 300, "y": 200}, force=True)
    page.mouse.up()
    expect(years).not_to_have_text(whole)
    chart.get_by_role("button", name="Zoom out").click()
    expect(years).to_have_text(whole)
    with page.expect_download() as download:
        chart.get_by_role("button", name="Save as image").click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_names_stay_text_in_charts_and_the_page_fits_a_phone(page, adopt, solve_now):
    name = "<b>a</b> &amp; %{x}"
    document = small_document()
    document["segments"][0]["name"] = name
    run = solve_now(adopt(document, code="1"))
    page.set_viewport_size({"width": 375, "height": 700})
    sign_in(page, run.get_absolute_url())
    expect(page.locator("[data-drawn]")).to_have_count(3, timeout=PATIENCE_MS)
    expect(page.locator("#height-chart .legendtext").first).to_have_text(name)
    expect(page.locator("#weakest-chart .ytick")).to_have_text(["east", name])
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
