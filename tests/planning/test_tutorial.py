"""The tutorial, followed in a browser: its buttons exist, and its figures are what comes out."""

import re

from django.conf import settings
from playwright.sync_api import expect

from planning.models import Run
from planning.models.review import Review
from planning.models.study import Study
from planning.operations import jobs
from planning.operations.documents import presets
from tests.planning.conftest import PASSWORD
from tests.planning.studies.starting import perform_parts

DOCS = settings.BASE_DIR / "docs"
TUTORIAL = " ".join((DOCS / "tutorial.md").read_text().split())


def test_the_tutorial_leads_from_its_spreadsheet_to_an_approved_plan(page, analyst, reviewer):
    pressed = set()

    def press(*names):
        for name in names:
            # Each study has its own "Set up", whose hidden label tells them apart.
            # The inbox has its count.
            label = re.compile(rf"^{name}( ?: The cost of waiting| ?1\b.*)?$")
            buttons, links = (page.get_by_role(role, name=label) for role in ("button", "link"))
            buttons.or_(links).first.click()
            page.wait_for_load_state()
            pressed.add(name)

    def shows(*texts):
        for text in texts:
            assert text in TUTORIAL
            expect(page.locator("main")).to_contain_text(text)

    def sign_in(user):
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()

    def solve_as_a_worker_would():
        expect(page.get_by_text("Waiting for a worker")).to_be_visible()
        jobs.perform_here(Run.objects.latest("pk"))
        page.reload()

    presets.install()
    page.goto("/")
    sign_in(analyst)
    press("Import")
    page.get_by_label("Files").set_input_files(DOCS / "tutorial.csv")
    press("Preview", "Confirm the import", "Solve")
    solve_as_a_worker_would()
    shows("Raise segment River by 30 cm in 2030, for €29.2 million.", "Proven optimal")
    shows("€124 million", "€808 million", "1/3,540", "2070")

    press("Open the scenario", "Branch")
    page.get_by_label("Name of the new scenario").fill("Stricter standard")
    press("Make the branch", "Edit scenario")
    page.get_by_label("From year").first.fill("2050")
    page.get_by_label("Flood probability at most").first.fill("1/10000")
    page.get_by_label("Reason for this change").fill("A proposal")
    press("Save and solve")
    solve_as_a_worker_would()
    shows("14.9", "1/29,300", "1/8,890")
    page.get_by_role("link", name="T1 Invented polder").click()
    press("Compare its scenarios", "Runs")

    page.get_by_role("link", name=str(Run.objects.latest("pk")), exact=True).click()
    press("Test this plan", "Set up", "Start the study")
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    perform_parts(Study.objects.get())
    page.reload()
    shows("Waiting one year costs €1.37 million.")

    press("Back to the plan", "Submit for review", "Submit")
    page.get_by_role("button", name=analyst.username).click()
    press("Sign out")
    sign_in(reviewer)
    press("Inbox")
    page.get_by_role("link", name=str(Review.objects.get()), exact=True).click()
    press("Approve", "Confirm approval", "Decision report")
    page.go_back()
    press("Audit")

    assert Review.objects.in_force().get().version.scenario.name == "Stricter standard"
    assert pressed == set(re.findall(r"\*\*(.+?)\*\*", TUTORIAL))
