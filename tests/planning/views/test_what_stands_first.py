import pytest
from django.urls import reverse

from planning.formatting import money
from planning.models import Override
from planning.operations.reviews import decisions
from planning.operations.scenarios.versions import create_scenario, save_version
from planning.presentation.comparison_opening import cost_headline, summaries, title
from planning.presentation.comparisons import RunComparison
from planning.presentation.key_assumptions import key_assumptions
from tests.planning.conftest import small_document


@pytest.mark.parametrize("route", ["review", "run-report"])
def test_assumptions_rules_and_chart_come_before_works_and_solver(
    route, strict_run, analyst, client, change, ring
):
    review = decisions.submit(strict_run, by=analyst)
    change(ring, analyst, damage_initial=1)
    client.force_login(analyst)
    text = client.get(reverse(route, args=[(review if route == "review" else strict_run).pk])).text
    facts = ["4% a year", "€4,500 million in 2025", "0.45 to 0.6 cm a year", "1/10,000 from 2040"]
    basis = text[text.index("Assumptions and rules") : text.index("<figure")]
    assert [part for part in facts if part not in basis] == []
    places = [text.index(part) for part in ("<figure", "<table", "Solving time")]
    assert places == sorted(places)


def test_bands_overrides_and_segment_rules_are_named(adopt, analyst):
    content = small_document()
    content["discount"]["rates"].append({"after_years": 35, "rate": 0.0225})
    content["segments"][1]["renew_by_year"] = 2050
    base = adopt(content, code="1")
    scenario = create_scenario(
        base.ring,
        by=analyst,
        name="Dear",
        start_year=2025,
        discount_schedule=base.discount_schedule,
        overrides=[Override(parameter="fixed_cost", value=30)],
    )
    key = key_assumptions(save_version(scenario, by=analyst, message="First"))
    facts = {fact.name: fact.value for fact in (*key.facts, *key.segment_rules)}
    assert facts["Discount rate"].startswith("4% a year, 2.25% after 35 years")
    assert facts["Overrides"].startswith("fixed cost")
    assert facts["Renewal due"] == "east (2050)"


def test_a_comparison_opens_with_names_cost_and_inputs(run, strict_run, client, viewer):
    extra = money(strict_run.objective - run.objective)
    assert f"“Strict” costs {extra} more than" in cost_headline(RunComparison([run, strict_run]))
    assert f"“Base case” costs {extra} less than" in cost_headline(RunComparison([strict_run, run]))
    client.force_login(viewer)
    text = client.get(reverse("comparison"), {"run": [run.pk, strict_run.pk]}).text
    opening = text[text.index("<h1") : text.index("<figure")]
    assert "Base case against Strict" in opening
    assert "Standard from 2040" in opening


def test_totals_of_other_years_are_not_ranked(run, variant):
    comparison = RunComparison([run, variant("Later", start_year=2030)])
    assert cost_headline(comparison).endswith("not directly comparable.")


def test_runs_of_one_scenario_are_told_apart(run, ring, scenario, solve_now, change, analyst):
    again = solve_now(scenario)
    change(ring, analyst, damage_initial=9000)
    comparison = RunComparison([run, again, solve_now(scenario)])
    assert title(comparison) == (
        f"Base case, {run} against Base case, {again} · Base case, version 2"
    )
    assert [len(one.changes) for one in summaries(comparison)] == [0, 0, 1]
