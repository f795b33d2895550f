import copy

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from playwright.sync_api import expect

from planning.models.review import Review
from planning.operations import jobs
from planning.operations.reviews import decisions
from planning.presentation import RunReport
from solver import Options
from tests.browsing import assert_accessible

SCRIPT = "<script>alert(1)</script>"


def test_the_page_sets_a_plan_beside_the_one_in_force(review, next_review, reviewer, client):
    decisions.approve(review, by=reviewer)
    newer = next_review(1.5)
    client.force_login(reviewer)
    response = client.get(newer.get_absolute_url())
    comparison = response.context["comparison"]
    assert "0.45 → 1.5" in response.text
    assert comparison.figures[0].difference.startswith("+€")
    assert "north" in [row.segment for row in comparison.changed_works]
    assert "Remaining gap" in response.text
    assert response.context["report"].warnings[0] in response.text
    decisions.approve(newer, by=reviewer)
    assert client.get(newer.get_absolute_url()).context["comparison"].baseline == review


def test_the_ring_shows_a_later_plan_unless_it_repeats_the_one_in_force(
    review, scenario, next_review, solve_now, reviewer, client
):
    def shows_latest_plan():
        text = client.get(review.ring.get_absolute_url()).text
        return "Main scenario: Base case" in text or "has a newer plan" in text

    client.force_login(reviewer)
    assert shows_latest_plan()
    decisions.approve(review, by=reviewer)
    assert solve_now(scenario, options=Options(gap=1e-5)) != review.run
    assert not shows_latest_plan()
    next_review(1.5)
    assert shows_latest_plan()


def test_a_plan_that_differs_only_in_later_works_is_no_repeat(run):
    other = copy.deepcopy(run)
    last = max(other.result["works"], key=lambda works: works["year"])
    assert last["year"] > min(works["year"] for works in run.result["works"])
    last["to_cm"] += 10
    assert not RunReport(other).repeats(RunReport(run))


def test_an_approval_of_outdated_differences_is_refused_and_keeps_the_comment(
    review, next_review, reviewer, client
):
    newer = next_review()
    decisions.approve(review, by=reviewer)
    client.force_login(reviewer)
    url, form = reverse("review-approve", args=[newer.pk]), {"comment": "All is well"}
    response = client.post(url, {**form, "baseline": ""})
    assert "came into force meanwhile" in response.text
    assert "All is well</textarea>" in response.text
    client.post(url, {**form, "baseline": review.pk})
    assert Review.objects.in_force().get() == newer


def test_names_and_comments_stay_text(ring, scenario, next_review, make_member, change, client):
    user = make_member(SCRIPT, "reviewer")
    for row in (ring, scenario, ring.segments.first()):
        change(row, None, name=SCRIPT)
    decisions.approve(next_review(), by=user, comment=SCRIPT)
    review = next_review(1.5)
    decisions.comment(review, by=user, text=SCRIPT)
    client.force_login(user)
    pages = [row.get_absolute_url() for row in (ring, review.run, *Review.objects.all())]
    for url in (*pages, reverse("inbox"), reverse("reviews")):
        text = client.get(url).text
        assert SCRIPT not in text
        assert "&lt;script&gt;" in text


def test_the_lists_take_a_constant_number_of_queries(review, next_review, reviewer, client):
    def queries():
        with CaptureQueriesContext(connection) as made:
            for name in ("inbox", "reviews"):
                assert str(review) in client.get(reverse(name)).text
        return len(made)

    client.force_login(reviewer)
    few = queries()
    next_review()
    assert queries() == few


def test_from_an_edit_through_four_eyes_to_the_audit_page(
    page, live_site, client, browser_errors, review, scenario, analyst, reviewer
):
    def become(user, url):
        client.logout()
        client.force_login(user)
        cookie = {"name": "sessionid", "value": client.session.session_key, "url": live_site.url}
        page.context.add_cookies([cookie])
        page.goto(url)

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    decisions.approve(review, by=reviewer)
    become(analyst, reverse("segments-edit", args=[review.ring_id]))
    page.locator("input[name$=rise_cm_per_year]").first.fill("1.5")
    page.get_by_label("Reason for this change").fill("New sea level study")
    press("Save")
    expect(page.get_by_text("Your changes are saved.")).to_be_visible()
    page.goto(scenario.get_absolute_url())
    press("Solve")
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    jobs.perform_here(scenario.versions.first().runs.get())
    page.get_by_role("link", name="Submit for review").click()
    assert_accessible(page)
    press("Submit")
    expect(page.get_by_text("0.45 → 1.5")).to_be_visible()

    # As a reviewer, the analyst still cannot approve: not even with the button switched on.
    analyst.memberships.update(role="reviewer")
    page.reload()
    approve = page.get_by_role("button", name="Approve")
    expect(approve).to_be_disabled()
    approve.evaluate("button => button.disabled = false")
    approve.click()
    expect(page.get_by_role("alert")).to_contain_text("somebody else must approve it")
    assert ["403" in error for error in browser_errors] == [True]
    browser_errors.clear()

    become(reviewer, reverse("inbox"))
    assert_accessible(page)
    page.get_by_role("link", name=str(Review.objects.open().get())).click()
    assert_accessible(page)
    page.set_viewport_size({"width": 375, "height": 700})
    # A chart follows the window only after a moment, so it is drawn anew.
    page.reload()
    expect(page.locator("[data-drawn]")).to_have_count(1)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.set_viewport_size({"width": 1280, "height": 720})
    page.get_by_label("Comment").fill("Checked against the study")
    press("Approve")
    assert_accessible(page)
    press("Confirm approval")
    expect(page.get_by_text("The plan is approved, and now in force.")).to_be_visible()
    page.get_by_role("link", name=str(review.ring)).click()
    expect(page.get_by_role("region", name="Plan in force")).to_contain_text("version 2")
    page.get_by_role("link", name="Who changed what").click()
    expect(page.get_by_role("row").filter(has_text="New sea level study")).to_contain_text("1.5")
    approval = page.get_by_role("row").filter(has_text="Checked against the study")
    expect(approval.filter(has_text="In force")).to_contain_text("reviewer")
