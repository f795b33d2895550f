"""Every page in Chromium. A page that joins the table of routes is covered by that alone."""

import re

from django.conf import settings
from django.http import HttpResponse
from playwright.sync_api import expect

from tests.browsing import axe_results
from tests.planning.routes.pages import client_of, pages, pages_of_trouble

PHONE = {"width": 375, "height": 700}
PATIENCE_MS = 120_000
# Swagger UI draws the API's reference itself, and breaks these rules.
SWAGGERS_OWN = {"heading-order", "nested-interactive"}
# Of these, Django makes the same page for each model.
ALIKE = re.compile(r"admin:planning_\w+_(changelist|add|history|delete)")
CHARTS_WITHOUT_TABLE = """() => [...document.querySelectorAll("[data-chart], .js-plotly-plot")]
    .filter((chart) => !chart.closest("figure")?.querySelector("table tbody tr")).length"""


def distinct_pages(world):
    seen = set()
    for page in pages(world):
        kind = match[1] if (match := ALIKE.fullmatch(page.name)) else page.path
        if kind not in seen:
            seen.add(kind)
            yield page
    yield from pages_of_trouble(world)


def sign_in(tab, world, url):
    session = client_of(world, "superuser").session.session_key
    tab.context.add_cookies([{"name": settings.SESSION_COOKIE_NAME, "value": session, "url": url}])


def show(tab, site, page):
    """With the headers that it came with, so the Content-Security-Policy is in force."""

    def stand_in(request):
        if request.get_full_path() == page.path:
            headers = {**page.response.headers, "Cache-Control": "no-store"}
            return HttpResponse(page.response.content, headers=headers)
        # Polling would ask for rows that were made for one visit, and are gone.
        return HttpResponse(status=204) if "/progress/" in request.path else None

    site.stand_in = stand_in
    tab.goto(page.path, timeout=PATIENCE_MS)
    expect(tab.locator("[data-chart]:not([data-drawn])")).to_have_count(0, timeout=PATIENCE_MS)
    if page.name == "api:openapi-view":
        tab.locator(".opblock").first.wait_for(timeout=PATIENCE_MS)


def faults_of(tab):
    for rule in axe_results(tab).response["violations"]:
        if not (rule["id"] in SWAGGERS_OWN and tab.locator("#swagger-ui").count()):
            yield f"{rule['id']} at {[node['target'] for node in rule['nodes'][:3]]}"
    if tab.evaluate(CHARTS_WITHOUT_TABLE):
        yield "a chart has no table"
    if (width := tab.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
        yield f"is {width} pixels wide on a phone"


def test_every_page_is_accessible_self_contained_and_fits_a_phone(
    page, world, live_site, browser_errors
):
    tab, faults, names = page, [], set()
    tab.set_viewport_size(PHONE)
    sign_in(tab, world, live_site.url)
    for shown in distinct_pages(world):
        show(tab, live_site, shown)
        names.add(shown.name)
        faults += [f"{shown.name}: {fault}" for fault in (*faults_of(tab), *browser_errors)]
        browser_errors.clear()
    assert {"run", "run-report", "import-preview", "admin:index", "500"} <= names
    assert not faults, "\n".join(faults)
