from dataclasses import replace

import pytest
from django.urls import reverse
from django.utils.html import escape
from pytest_django.asserts import assertContains, assertNotContains

import solver
from planning import formatting
from planning.models import Run, RunState
from planning.operations.runs import result_of


@pytest.fixture
def show(client, analyst):
    client.force_login(analyst)
    return lambda run, route="run": client.get(reverse(route, args=[run.pk]))


def store(run, result):
    Run.objects.filter(pk=run.pk).update(
        state=RunState.FINISHED, result=result.to_json(), status=result.status
    )


def test_the_page_leads_with_the_first_works_and_the_total_cost(show, run):
    answer = show(run).text.partition("probability-chart")[0]
    first = f"in {run.first_works_year}, for {formatting.money(run.first_works_cost)}."
    assert formatting.unbroken(first) in answer
    assert formatting.money(run.objective) in answer
    assert f"<dd>{formatting.probability(run.flood_probability)}</dd>" in answer
    assert f"{formatting.probability(run.optimal_standard)}. The optimal standard is" in answer
    assert formatting.money(result_of(run).appraisal.do_nothing_cost) in answer


def test_preprocessing_accounts_for_every_variable(show, run):
    assert show(run).context["report"].reductions[-1].left == result_of(run).variables.after


def test_warnings_skipped_techniques_and_binding_rules_are_shown(show, adopt, solve_now):
    run = solve_now(adopt("small-everything"))
    result, page = result_of(run), show(run)
    skipped = [step.skipped for step in result.reductions if step.skipped]
    for messages in (result.warnings, skipped, [cost.rule for cost in result.rule_costs]):
        assert messages
        for message in messages:
            assertContains(page, escape(message[1:]))


def test_the_standard_of_a_plan_under_a_binding_rule_has_a_caveat(show, run, solve_now):
    assert "Rules shape this plan" not in show(run).text
    scenario = run.version.scenario
    scenario.standards = [{"from_year": 2050, "max_probability": 1 / 20_000}]
    scenario.save()
    assert "Rules shape this plan" in show(solve_now(scenario)).text


def test_doing_nothing_leads_with_at_most_one_flood_a_year(show, run, solve_now):
    assert "at most one flood a year" not in show(run).text
    ring = run.version.scenario.ring
    ring.segments.update(rise_cm_per_year=2.5)
    page = show(solve_now(ring.scenarios.get()))
    document, result = page.context["plan"].document, page.context["result"]
    nothing = solver.price_plan(document, ())
    capped = nothing.objective - nothing.repeated_floods
    assert result.appraisal.do_nothing_cost == pytest.approx(nothing.objective)
    assert nothing.objective > 2 * capped
    assert f"<dd>{formatting.money(capped)}</dd>" in page.text
    ratio = (capped - result.expected_damage) / result.investment
    assert f"<dd>{formatting.significant(ratio, 3)}</dd>" in page.text
    assert "at most one flood a year" in page.text


def test_an_infeasible_run_gives_the_reason(show, adopt, solve_now):
    run = solve_now(adopt("small-infeasible"))
    page = show(run)
    assertContains(page, "No plan meets all the rules.")
    assertContains(page, escape(result_of(run).reason))
    assertNotContains(page, "plotly")


def test_an_unproven_plan_says_what_a_better_one_could_save(show, run):
    store(run, replace(result_of(run), status="feasible", bound=run.objective - 2))
    page = show(run)
    assertContains(page, "could save at most €2 million")
    assertNotContains(page, "Proven optimal")


def test_a_run_that_stopped_without_a_plan_suggests_more_time(show, queued_run):
    store(queued_run, solver.Result(name="", status="stopped"))
    assertContains(show(queued_run), "a longer time limit")


def test_a_reused_result_points_to_its_origin(show, run, solve_now):
    assertContains(show(solve_now(run.version.scenario)), f"See run {run.pk}")


def test_progress_shows_the_bound_and_the_gap(show, queued_run):
    Run.objects.update(state=RunState.RUNNING, progress={"objective": 200.0, "bound": 190.0})
    for figure in ("€200 million", "€190 million", "5%"):
        assertContains(show(queued_run, "run-progress"), f"<dd>{figure}</dd>")


def test_progress_reloads_the_page_once_the_run_is_over(show, run):
    assert show(run, "run-progress").headers["HX-Refresh"] == "true"


def test_progress_reloads_the_page_once_the_session_is_over(client, queued_run):
    url = reverse("run-progress", args=[queued_run.pk])
    response = client.get(url, headers={"HX-Request": "true"}, follow=True)
    assert response.headers["HX-Refresh"] == "true"


def test_cancelling_twice_is_explained(client, show, queued_run):
    url = reverse("run-cancel", args=[queued_run.pk])
    assertContains(client.post(url, follow=True), "This run was cancelled.")
    assertContains(client.post(url, follow=True), "This run has ended already.")


def test_the_page_of_a_cancelled_run_waits_for_its_best_plan(client, show, queued_run):
    Run.objects.update(state=RunState.RUNNING, progress={"phase": "search"})
    client.post(reverse("run-cancel", args=[queued_run.pk]))
    assertContains(show(queued_run), "handing in its best plan")
    url = reverse("run-progress", args=[queued_run.pk])
    assert "HX-Refresh" not in client.get(url).headers
    Run.objects.update(status="feasible")
    assert "HX-Refresh" in client.get(url).headers


def test_a_failed_run_shows_its_cause_and_can_be_solved_again(client, show, queued_run):
    Run.objects.update(state=RunState.FAILED, error="The worker <died>.")
    assertContains(show(queued_run), "The worker &lt;died&gt;.")
    response = client.post(reverse("run-retry", args=[queued_run.pk]))
    again = Run.objects.active().get()
    assert response.url == again.get_absolute_url()
    assert (again.version, again.options) == (queued_run.version, queued_run.options)


@pytest.mark.parametrize("route", ["run-cancel", "run-retry"])
def test_a_viewer_cannot_cancel_or_solve(client, viewer, queued_run, route):
    client.force_login(viewer)
    assert client.post(reverse(route, args=[queued_run.pk])).status_code == 403


def test_another_teams_run_is_not_found(client, outsider, queued_run):
    client.force_login(outsider)
    for route in ("run", "run-progress"):
        assert client.get(reverse(route, args=[queued_run.pk])).status_code == 404
    for route in ("run-cancel", "run-retry"):
        assert client.post(reverse(route, args=[queued_run.pk])).status_code == 404
    assert not client.get(reverse("runs")).context["page"]
