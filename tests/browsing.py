"""Steps that many tests in Chromium share."""

from axe_playwright_python.base import AxeResults

from tests.live_site import AXE_PATH
from tests.planning.conftest import PASSWORD

PATIENCE_MS = 240_000
"""For what a worker must finish first, on a busy machine."""
# Preloading makes axe itself ask for style sheets, at addresses that it gets wrong.
AXE = {"resultTypes": ["violations"], "reporter": "no-passes", "preload": False}


def sign_in(page, url):
    page.goto(url)
    page.get_by_label("Username").fill("analyst")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()


def axe_results(page):
    """Axe comes from the site, so that the browser compiles it once for all pages."""
    if not page.evaluate("'axe' in window"):
        page.add_script_tag(url=AXE_PATH)
    return AxeResults(page.evaluate("(options) => axe.run(options)", AXE))


def assert_accessible(page):
    results = axe_results(page)
    assert results.violations_count == 0, results.generate_report()
