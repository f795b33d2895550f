"""From signing in to an approved plan, by keys alone."""

from playwright.sync_api import expect

from planning.models import Run
from planning.models.review import Review, ReviewState
from planning.operations import jobs
from tests.planning.conftest import PASSWORD

MOST_STOPS = 80
PATIENCE_MS = 60_000
# Bootstrap's own ring is a faint shadow, so only an outline counts.
FOCUS_SHOWS = """() => document.activeElement === document.body
    || getComputedStyle(document.activeElement).outlineStyle !== "none" """


def tab_to(page, target):
    expect(target).to_be_visible(timeout=PATIENCE_MS)
    for _ in range(MOST_STOPS):
        if target.evaluate("(element) => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
        assert page.evaluate(FOCUS_SHOWS), page.evaluate("document.activeElement.outerHTML")
    raise AssertionError(f"Tab never reaches {target}")


def press(page, role, name):
    tab_to(page, page.get_by_role(role, name=name).first)
    page.keyboard.press("Enter")


def type_in(page, field, text):
    tab_to(page, field)
    page.keyboard.type(text)


def sign_in(page, name):
    type_in(page, page.get_by_label("Username"), name)
    type_in(page, page.get_by_label("Password"), PASSWORD + "\n")


def test_a_plan_is_solved_submitted_and_approved_by_keyboard(page, ring, reviewer):
    page.goto("/")
    sign_in(page, "analyst")
    press(page, "link", ring.name)
    press(page, "link", "New scenario")
    type_in(page, page.get_by_label("Name", exact=True), "By keyboard")
    press(page, "button", "Solve")

    cancel = page.get_by_role("button", name="Cancel")
    tab_to(page, cancel)
    for _ in range(2):
        page.wait_for_event("requestfinished", lambda request: "/progress/" in request.url)
    expect(cancel).to_be_focused()
    jobs.perform_here(Run.objects.get())

    press(page, "link", "Submit")
    type_in(page, page.locator("main textarea"), "Ready")
    press(page, "button", "Submit")
    page.wait_for_url("**/reviews/*/")
    press(page, "button", "analyst")
    press(page, "button", "Sign out")

    sign_in(page, "reviewer")
    press(page, "link", "Inbox")
    tab_to(page, page.locator(f'main a[href="{Review.objects.get().get_absolute_url()}"]').first)
    page.keyboard.press("Enter")
    page.wait_for_url("**/reviews/*/")
    with page.expect_navigation():
        press(page, "button", "Approve")
    with page.expect_navigation():
        press(page, "button", "Confirm approval")
    assert Review.objects.get().state == ReviewState.APPROVED
