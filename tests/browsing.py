"""Steps that many tests in Chromium share."""

from axe_playwright_python.sync_playwright import Axe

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


def assert_accessible(page):
    results = Axe().run(page, options=AXE)
    assert results.violations_count == 0, results.generate_report()
