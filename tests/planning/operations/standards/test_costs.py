from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

import solver
from planning import formatting
from planning.models import Assessment, DikeRing, Regime, RingShare
from planning.operations import jobs
from planning.operations.jobs import reconciler
from planning.operations.reviews import decisions
from planning.operations.standards.assessments import questions, standards_of, start_assessments
from planning.operations.standards.costs import Costs, Demand, costs_of
from planning.operations.standards.editing import save_regime
from tests.browsing import assert_accessible
from tests.planning.conftest import PASSWORD, small_document


def costs(*limits, **changes):
    document = solver.parse_document({**small_document(), **changes})
    demand = Demand(2050, tuple(solver.Limit(*limit) for limit in limits))
    return Costs.from_json(costs_of(document, demand).to_json()), document, demand


def solved(probability):
    standards = [{"from_year": 2050, "max_probability": probability}]
    return solver.solve({**small_document(), "standards": standards}).objective


def test_a_ring_wide_value_is_priced_exactly():
    found, _, _ = costs((("north", "east"), 1e-4))
    assert found.least_possible is None
    assert found.cheapest.cost == pytest.approx(solved(1e-4))
    assert found.optimum < found.cheapest.cost < found.just_in_time.cost


@pytest.mark.parametrize("rule", ["weakest_link", "independent"])
def test_differing_values_are_met_by_a_proven_plan(rule):
    found, document, demand = costs((("north",), 1e-3), (("east",), 1e-5), risk_rule=rule)
    assert demand.is_met(document, found.cheapest.works)
    assert found.least_possible is None
    assert found.optimum * (1 - 1e-6) <= found.cheapest.cost
    assert found.cheapest.cost <= found.just_in_time.cost


def test_a_value_out_of_reach_says_why():
    found, _, _ = costs((("north", "east"), 1e-8))
    assert found.cheapest.cost is found.just_in_time.cost is found.least_possible is None
    assert "standard" in found.cheapest.remarks[0]
    assert "north" in found.just_in_time.remarks[0]


def test_default_heights_grow_until_they_reach_the_value():
    grid = {**small_document()["grid"], "heights_cm": solver.default_heights()}
    found, _, _ = costs((("north", "east"), 1e-9), grid=grid)
    assert max(works.to_cm for works in found.cheapest.works) > 380


@pytest.fixture
def ring_16(scenario):
    DikeRing.objects.update(code="16/1")
    scenario.ring.refresh_from_db()
    return scenario.ring


def test_segments_without_a_trajectory_get_both_ends_of_the_range(ring_16, scenario, analyst):
    def lower_limits():
        asked = questions(scenario, standards_of(ring_16, analyst))
        return {
            one.reading: [round(1 / limit.max_probability) for limit in one.demand.limits]
            for one in asked
            if one.regime.key == "limit-2017"
        }

    assert lower_limits() == {"strictest": [30_000], "loosest": [10_000]}
    ring_16.segments.filter(name="north").update(trajectory="16-2")
    assert lower_limits() == {"strictest": [10_000, 30_000], "loosest": [10_000, 10_000]}
    ring_16.segments.filter(name="east").update(trajectory="16-1")
    assert lower_limits() == {"own": [10_000, 30_000]}


def test_a_question_is_asked_once_until_its_inputs_change(scenario, analyst):
    assert len(start_assessments(scenario, by=analyst)) == 3
    assert start_assessments(scenario, by=analyst) == []
    scenario.ring.segments.update(fixed_cost=99)
    assert len(start_assessments(scenario, by=analyst)) == 3


def test_sharing_a_ring_does_not_show_the_values_of_a_teams_regime(
    client, ring, scenario, team, other_team, analyst, viewer, outsider
):
    RingShare.objects.create(ring=ring, team=other_team)
    save_regime(
        Regime(team=team, name="Draft", definition="d", source="s"), {("13a", ""): 4321}, by=analyst
    )
    *shipped, own = start_assessments(scenario, by=analyst)
    jobs.perform_here(own)
    assert set(Assessment.objects.visible_to(outsider)) == set(shipped) != set()
    client.force_login(viewer)
    assert "1/4,3" in client.get(reverse("assessment", args=[own.pk])).text
    client.force_login(outsider)
    assert client.get(reverse("assessment", args=[own.pk])).status_code == 404


def test_an_assessment_outlives_its_worker(scenario, analyst):
    job, *_ = start_assessments(scenario, by=analyst)
    jobs.claim(Assessment, job.pk, "doomed")
    reconciler.abandon("doomed", "Out of memory.")
    jobs.perform_here(job)
    assert (job.state, job.attempts) == ("finished", 2)


def test_a_date_shows_what_was_in_force_and_approved(client, ring, run, analyst, reviewer):
    review = decisions.submit(run, by=analyst, comment="Ready")
    decisions.approve(review, by=reviewer, comment="Agreed")
    client.force_login(reviewer)

    def on(day):
        page = client.get(reverse("ring-standards", args=[ring.pk]), {"date": day}).context
        return [regime.key for regime, _ in page["in_force"]], page["review"]

    new, today = ["signal-2017", "limit-2017"], timezone.localdate()
    assert on("2016-12-31") == (["before-2017"], None)
    assert on("2017-01-01") == on(today - timedelta(days=1)) == (new, None)
    assert on(today) == on("nonsense") == (new, review)


def test_an_analyst_has_the_standards_priced(page, ring_16, run, analyst, reviewer):
    decisions.approve(
        decisions.submit(run, by=analyst, comment="Ready"), by=reviewer, comment="Yes"
    )
    page.goto(ring_16.get_absolute_url())
    page.get_by_label("Username").fill("analyst")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("main").get_by_role("link", name="Standards", exact=True).click()
    expect(page.locator(".answer")).to_contain_text("1/10,000 to 1/30,000")
    expect(page.locator(".answer")).to_contain_text(formatting.probability(run.flood_probability))
    expect(page.get_by_text("measure different things")).to_be_visible()
    page.get_by_role("button", name="Work out the costs").click()
    expect(page.get_by_text("queued for the workers")).to_be_visible()
    for job in Assessment.objects.all():
        jobs.perform_here(job)
    expect(page.get_by_text("Its economic optimum costs")).to_be_visible()
    expect(page.locator("#timeline .scatterlayer .trace")).to_have_count(6)
    assert_accessible(page)
    page.get_by_role("link", name="first works in").first.click()
    expect(page.get_by_text("Extra over the optimum")).to_be_visible()
    assert_accessible(page)

    page.goto(reverse("regimes"))
    assert_accessible(page)
    page.get_by_role("link", name="Add a regime").click()
    for label, text in {"Name": "Mine", "Definition": "d", "Source": "s"}.items():
        page.get_by_label(label).fill(text)
    page.get_by_label("Values").fill("16\t1/5,000")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    assert_accessible(page)
    page.get_by_role("link", name="16/1").click()
    expect(page.get_by_role("row").filter(has_text="Not worked out")).to_contain_text("1/5,000")
