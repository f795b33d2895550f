"""From each study's form to its charts, in Chromium."""

from django.urls import reverse
from playwright.sync_api import expect

from planning.models.study import Study
from tests.browsing import PATIENCE_MS, assert_accessible, sign_in
from tests.planning.studies.starting import perform_parts


def start(page):
    page.get_by_role("button", name="Start the study").click()
    expect(page.get_by_role("button", name="Cancel this study")).to_be_visible()
    url = page.url
    # The page would poll the database while this thread writes to it.
    page.goto("about:blank")
    perform_parts(Study.objects.get())
    page.goto(url)
    expect(page.locator("[data-drawn]").first).to_be_visible(timeout=PATIENCE_MS)
    expect(page.locator("[data-chart]:not([data-drawn])")).to_have_count(0, timeout=PATIENCE_MS)
    assert_accessible(page)


def test_a_tornado_keeps_what_was_typed_and_draws_its_bars(page, queue, run):
    sign_in(page, reverse("study-new", args=[run.pk, "tornado"]))
    page.get_by_label("Flood damage: High").fill("20")
    page.get_by_label("Flood damage: Low").fill("half")
    page.get_by_role("button", name="Start the study").click()
    expect(page.get_by_text("“half” is not a number.")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Flood damage: Low").fill("0.5")
    start(page)
    expect(page.locator(".headline")).to_contain_text("Flood damage matters most")
    ticks = page.locator("figure").first.locator(".ytick").all()
    assert len(ticks) == 7
    assert min(ticks, key=lambda tick: tick.bounding_box()["y"]).text_content() == "Flood damage"


def test_a_sweep_of_a_rate_reads_in_percentages(page, queue, run):
    sign_in(page, reverse("study-new", args=[run.pk, "sweep"]))
    page.get_by_label("Parameter").select_option("discount")
    start(page)
    expect(page.locator(".headline")).to_contain_text("Discount rate from 3% to 5%")
    expect(page.locator("figure").first.locator(".xtick").first).to_contain_text("%")


def test_monte_carlo_shows_bands_and_the_chance_of_breaking_the_law(page, queue, run):
    sign_in(page, reverse("study-new", args=[run.pk, "monte-carlo"]))
    page.get_by_label("Draws").fill("30")
    page.get_by_label("Law to test the plan against").select_option("typed")
    page.get_by_label("Another standard", exact=True).fill("1/1,000")
    assert_accessible(page)
    start(page)
    expect(page.locator(".headline")).to_contain_text("breaks the law in")
    expect(page.locator(".answer")).to_contain_text("1/1,000 from 2050")
    expect(page.locator("figure").first.locator(".scatterlayer path.js-fill")).to_have_count(2)
