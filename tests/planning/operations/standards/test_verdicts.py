"""The legal verdict on a plan, and the way from a standard to a scenario that meets it."""

from datetime import date

import pytest
from django.core import mail
from django.core.exceptions import ValidationError
from django.urls import reverse

import solver
from planning.diffs import document_changes
from planning.exports.ring_workbook import ring_workbook
from planning.exports.run_sheets import run_tabs
from planning.files.contents import ReadSettings, RingData
from planning.files.reading import read_rings
from planning.forms.rules import StandardRow
from planning.management.plan_text import plan_text
from planning.models import Assessment, Regime, Run, Scenario, Standard
from planning.operations import jobs
from planning.operations.audit.revisions import Edit
from planning.operations.documents import build_document
from planning.operations.reviews import decisions
from planning.operations.rings.editing import require_removable, update_segments
from planning.operations.runs import result_of
from planning.operations.standards import assessments, register
from planning.operations.standards.adopting import adopt_cheapest
from planning.operations.standards.verdicts import verdict_on
from planning.presentation import RunReport
from planning.standards import LIMIT
from tests.planning.conftest import small_document


@pytest.fixture
def scenario(adopt):
    """Under the code of ring 16, whose lower limits are 1/10,000 and, for 16-1, 1/30,000."""
    register.install()
    return adopt(small_document(), code="16")


def place(ring, **trajectories):
    for name, trajectory in trajectories.items():
        ring.segments.filter(name=name).update(trajectory=trajectory)


def raised(scenario, north, east):
    works = [solver.Works("north", 2050, 0, north), solver.Works("east", 2050, 0, east)]
    return verdict_on(scenario.ring, build_document(scenario), works)


def own_regime(team, period, **fields):
    regime = Regime.objects.create(team=team, name="Provincial rule", **fields)
    Standard.objects.create(regime=regime, ring_code="16", return_period=period)


def test_without_trajectories_both_ends_of_the_range_are_tried(scenario):
    # North is at 0.001 exp(0.035 (0.45 t - cm)). At 100 cm that passes 1/10,000 at t = 76.0,
    # and 1/30,000 before 2050. At 130 cm it passes only 1/30,000, at t = 72.9.
    assert raised(scenario, 100, 150).missed_in == 2101
    between = raised(scenario, 130, 150)
    assert (between.outcome, between.missed_in) == ("undecided", None)
    assert between.findings[0].may_miss_in == 2098
    assert raised(scenario, 150, 150).outcome == "meets"


def test_each_segment_is_held_to_its_own_trajectory(scenario):
    place(scenario.ring, north="16-2", east="16-1")
    assert raised(scenario, 130, 150).outcome == "meets"
    place(scenario.ring, north="16-1", east="16-2")
    assert raised(scenario, 130, 150).missed_in == 2098


def test_the_deadline_holds_also_where_works_may_not_start_before_it(scenario):
    scenario.first_works_year = 2065
    works = [solver.Works(name, 2065, 0, 150) for name in ("north", "east")]
    assert verdict_on(scenario.ring, build_document(scenario), works).missed_in == 2050


@pytest.mark.parametrize(
    ("dates", "outcome"),
    [
        ({}, "meets"),
        ({"valid_until": date(2020, 1, 1)}, "meets"),
        ({"valid_from": date(2020, 1, 1)}, "misses"),
        ({"valid_from": date(2020, 1, 1), "meet_by_year": 2200}, "undecided"),
    ],
)
def test_a_teams_regime_binds_unless_it_is_a_proposal_or_over(scenario, team, dates, outcome):
    own_regime(team, 1e7, **dates)
    assert raised(scenario, 150, 150).outcome == outcome


def test_only_the_team_reads_the_values_of_its_regime(run, team, analyst, outsider):
    own_regime(team, 7500, valid_from=date(2020, 1, 1))
    assert "Provincial rule: at most 1/7,500" in RunReport(run, analyst).law.text
    told = RunReport(run, outsider).law.text
    assert "Provincial" not in told
    assert "7,500" not in told


def test_a_ring_without_a_legal_standard_says_so(adopt, solve_now):
    scenario = adopt(small_document(), code="own")
    assert RunReport(solve_now(scenario)).law.label == "No standard is known"
    scenario.standards = [{"from_year": 2050, "max_probability": 1e-4}]
    scenario.save()
    assert RunReport(solve_now(scenario)).law.label == "Meets the scenario’s own standard"


def test_every_entrance_gives_the_verdict_and_the_works_in_the_past(
    run, analyst, reviewer, client, api, settings, django_capture_on_commit_callbacks
):
    settings.EMAIL_ENABLED = True
    with django_capture_on_commit_callbacks(execute=True):
        review = decisions.submit(run, by=analyst)
    report = RunReport(run)
    client.force_login(reviewer)
    document = report.plan.document
    texts = [
        client.get(run.get_absolute_url()).text,
        client.get(review.get_absolute_url()).text,
        client.get(reverse("run-report", args=[run.pk])).text,
        client.post(reverse("review-confirm", args=[review.pk])).text,
        str(list(run_tabs(report)["summary"].sheet.rows)),
        " ".join(plan_text(document, report.result, RingData("16", "", document)).split()),
        mail.outbox[0].body,
        *(
            " ".join(api.get(path).json()["warnings"])
            for path in (f"/runs/{run.pk}", f"/reviews/{review.pk}")
        ),
    ]
    for text in texts:
        assert "Misses the standard from 2050" in text
        assert "works in the past: 2025" in text
    verdict = api.get(f"/runs/{run.pk}").json()["verdict"]
    assert (verdict["outcome"], verdict["missed_in"]) == ("misses", 2050)
    assert "not exact" in verdict["caveats"][0]


def test_the_confirmation_records_nothing_and_keeps_what_was_sent(review, reviewer, client):
    client.force_login(reviewer)
    sent = {"comment": "Seen <all>", "baseline": ""}
    page = client.post(reverse("review-confirm", args=[review.pk]), sent)
    assert "Seen &lt;all&gt;" in page.text
    assert 'name="baseline" value=""' in page.text
    assert not decisions.approvers(review)
    client.post(reverse("review-approve", args=[review.pk]), sent)
    assert decisions.approvers(review)


def assessed(scenario, by):
    assessments.start_assessments(scenario, by=by)
    standards = assessments.standards_of(scenario.ring, by)
    question = next(q for q in assessments.questions(scenario, standards) if q.regime.key == LIMIT)
    jobs.perform_here(question.assessment)
    return Assessment.objects.get(pk=question.assessment.pk)


@pytest.mark.parametrize("rule", ["weakest_link", "independent"])
@pytest.mark.parametrize("trajectories", [{}, {"north": "16-2", "east": "16-1"}])
def test_one_click_gives_a_scenario_with_the_cheapest_lawful_plan(
    scenario, analyst, client, rule, trajectories
):
    place(scenario.ring, **trajectories)
    scenario.risk_rule = rule
    scenario.save()
    scenario.ring.segments.update(rise_cm_per_year=0.3)
    assessment = assessed(scenario, analyst)
    client.force_login(analyst)
    for _press in range(2):
        response = client.post(reverse("assessment-adopt", args=[assessment.pk]))
    run = Run.objects.get()
    assert response.url == run.get_absolute_url()
    jobs.perform_here(run)
    cheapest = assessment.result["cheapest"]
    assert run.objective == pytest.approx(cheapest["cost"])
    steps = [(one["segment"], one["year"], one["to_cm"]) for one in cheapest["works"]]
    assert [(one.segment, one.year, one.to_cm) for one in result_of(run).works] == steps
    assert RunReport(run).law.outcome == "meets"
    assert decisions.submit(run, by=analyst).is_open
    assert scenario.ring.scenarios.count() == 2


def test_a_standards_segments_outlive_editing_renaming_and_a_workbook(scenario, analyst, api):
    place(scenario.ring, north="16-2", east="16-1")
    made = api.post(f"/assessments/{assessed(scenario, analyst).pk}/scenario")
    version = Run.objects.get(pk=made.json()["id"]).version
    north = scenario.ring.segments.get(name="north")
    north.name = 'north; "old" quay'
    update_segments(north.ring, Edit([north]), by=analyst, reason="Its proper name")
    lawful = Scenario.objects.get(pk=version.scenario_id)
    assert [row["segments"] for row in lawful.standards] == [[north.name], ["east"]]

    shown = StandardRow(initial=lawful.standards[0])
    typed = StandardRow({field.name: field.value() for field in shown})
    assert typed.is_valid()
    assert typed.cleaned_data == lawful.standards[0]

    document = build_document(lawful)
    workbook = ring_workbook(RingData("16", "Ring", document))
    (read,) = read_rings([("ring.xlsx", workbook)], ReadSettings()).rings
    assert read.document.standards == document.standards
    with pytest.raises(ValidationError, match="names segment east"):
        require_removable(scenario.ring.segments.get(name="east"))


def test_a_plan_for_older_inputs_is_not_adopted(scenario, analyst):
    assessment = assessed(scenario, analyst)
    scenario.ring.segments.update(fixed_cost=99)
    with pytest.raises(ValidationError, match="has changed since"):
        adopt_cheapest(assessment, by=analyst)


def test_moving_a_standard_to_another_segment_is_a_difference():
    old, new = (
        {
            **small_document(),
            "standards": [{"from_year": 2050, "max_probability": 1e-4, "segments": [name]}],
        }
        for name in ("north", "east")
    )
    assert [change.place[0] for change in document_changes(old, new)] == ["north", "east"]
