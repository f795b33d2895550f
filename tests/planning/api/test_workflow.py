import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from planning.models import DikeRing, Run
from planning.operations import jobs
from planning.operations.reviews import decisions


def test_plan_goes_from_version_to_approval(api, api_as, scenario, reviewer):
    version = api.post(f"/scenarios/{scenario.pk}/versions", message="First figures").json()
    assert api.post(f"/scenarios/{scenario.pk}/versions", message="Again").status_code == 409
    run = api.post(f"/versions/{version['id']}/runs", gap=0.001).json()
    path = f"/runs/{run['id']}"
    assert (run["state"], run["options"]["gap"]) == ("queued", 0.001)
    assert api.get(f"{path}/result").status_code == api.post(f"{path}/reviews").status_code == 409

    jobs.perform_here(Run.objects.get(pk=run["id"]))
    assert api.get(f"{path}/result").json()["objective"] == api.get(path).json()["objective"] > 0
    assert api.post(f"/versions/{version['id']}/runs", gap=0.001).json()["reused_from"] == run["id"]

    review = f"/reviews/{api.post(f'{path}/reviews').json()['id']}"
    deciding = api_as(reviewer)
    refused = deciding.post(f"{review}/decisions", kind="send_back").json()
    assert refused["errors"][0]["field"] == "comment"
    deciding.post(f"{review}/comments", text="Which survey?")
    approved = deciding.post(f"{review}/decisions", kind="approve").json()
    assert [one["kind"] for one in approved["decisions"]] == ["submit", "approve"]
    assert approved["comments"][0]["text"] == "Which survey?"
    assert api.get("/reviews?state=approved").json()["items"][0]["id"] == approved["id"]
    assert api.post(f"{review}/decisions", kind="withdraw").status_code == 409


def test_an_approval_notices_that_another_plan_came_into_force(
    api_as, ring, run, solve_now, analyst, reviewer
):
    first = decisions.submit(run, by=analyst)
    ring.segments.update(fixed_cost=99)
    path = f"/reviews/{decisions.submit(solve_now(run.version.scenario), by=analyst).pk}"
    deciding = api_as(reviewer)
    assert deciding.get(path).json()["baseline"] == 0
    decisions.approve(first, by=reviewer)
    for stale in ({}, {"baseline": 0}):
        assert deciding.post(f"{path}/decisions", kind="approve", **stale).status_code == 409
    assert deciding.get(path).json()["baseline"] == first.pk
    approved = deciding.post(f"{path}/decisions", kind="approve", baseline=first.pk)
    assert approved.json()["state"] == "approved"


def test_submitter_cannot_approve(api_as, run, superuser):
    review = decisions.submit(run, by=superuser)
    refused = api_as(superuser).post(f"/reviews/{review.pk}/decisions", kind="approve")
    assert refused.status_code == 403
    assert "You submitted this plan" in refused.json()["detail"]


def test_run_is_cancelled_once(api, queued_run):
    assert api.post(f"/runs/{queued_run.pk}/cancel").json()["state"] == "cancelled"
    assert api.post(f"/runs/{queued_run.pk}/cancel").status_code == 409


def test_following_next_gives_every_row_once(api, team):
    for code in range(1, 6):
        DikeRing.objects.create(team=team, code=str(code), name="Polder", damage_initial=1)
    path, codes = f"/api/v1/rings?page_size=2&team={team.pk}", []
    while path:
        page = api.client.get(path).json()
        path, codes = page["next"], [*codes, [ring["code"] for ring in page["items"]]]
    assert (codes, page["count"]) == ([["1", "2"], ["3", "4"], ["5"]], 5)


@pytest.mark.parametrize(
    "query", ["page=0", "page_size=501", f"ring={10**30}", "since=0001-01-01", "user=%00"]
)
def test_bad_query_names_its_parameter(api, query):
    refused = api.get(f"/audit?{query}")
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, query.split("=")[0])


def test_body_that_is_no_json_is_refused(api):
    assert api.client.post("/api/v1/rings", "{", content_type="application/json").status_code == 400


def test_lists_take_no_more_queries_for_more_rows(api, adopt, solve_now, analyst):
    def queries_after_adding(code):
        decisions.submit(solve_now(adopt("small-late-start", code=code)), by=analyst)
        api.get("/me")
        with CaptureQueriesContext(connection) as queries:
            for name in ("rings", "scenarios", "versions", "runs", "reviews", "audit"):
                assert api.get(f"/{name}").json()["items"]
        return len(queries)

    assert queries_after_adding("1") == queries_after_adding("2")


def test_reference_page_needs_no_other_host_and_no_inline_script(page):
    page.goto("/api/v1/")
    page.get_by_text("Get Me").click()
    expect(page.get_by_text("Whose token this is")).to_be_visible()


def test_a_model_that_does_not_apply_is_refused_at_once(api, version):
    response = api.post(f"/versions/{version.pk}/runs", model="a")
    assert response.status_code == 422
    assert "Model A is for one segment" in response.json()["errors"][0]["message"]
    assert not version.runs.exists()
