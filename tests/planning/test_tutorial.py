"""The tutorial, followed in a browser: its buttons exist, and its figures are what comes out."""

import re

from django.conf import settings
from playwright.sync_api import expect

from planning.examples import rings as examples
from planning.examples.loading import load_examples
from planning.models import DikeRing, Run
from planning.models.review import Review
from planning.models.study import Study
from planning.operations import jobs
from tests.planning.studies.starting import perform_parts

DOCS = settings.BASE_DIR / "docs"
TUTORIAL = " ".join((DOCS / "tutorial.md").read_text().split())


def test_the_tutorial_leads_from_its_spreadsheet_to_an_approved_plan(page, monkeypatch):
    # A first start, without the example rings, which the tutorial does not use.
    monkeypatch.setattr(examples, "all_examples", list)
    passwords, pressed = load_examples(), set()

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

    def sign_in(username):
        page.get_by_label("Username").fill(username)
        page.get_by_label("Password").fill(passwords[username])
        page.get_by_role("button", name="Sign in").click()

    def solve_as_a_worker_would():
        expect(page.get_by_text("Waiting for a worker")).to_be_visible()
        jobs.perform_here(Run.objects.latest("pk"))
        expect(page.get_by_text("Waiting for a worker")).to_be_hidden()

    page.goto("/")
    sign_in("analyst")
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
    expect(page.get_by_text("Waiting for a worker")).to_be_hidden()
    shows("Waiting one year costs €1.37 million.")

    press("Back to the plan", "Submit for review", "Submit")
    page.get_by_role("button", name="analyst").click()
    press("Sign out")
    sign_in("reviewer")
    press("Inbox")
    page.get_by_role("link", name=str(Review.objects.get()), exact=True).click()
    press("Approve", "Confirm approval", "Decision report")
    page.go_back()
    press("Audit")

    assert Review.objects.in_force().get().version.scenario.name == "Stricter standard"
    assert f"leave the team at {DikeRing.objects.get().team}," in TUTORIAL
    assert pressed == set(re.findall(r"\*\*(.+?)\*\*", TUTORIAL))
