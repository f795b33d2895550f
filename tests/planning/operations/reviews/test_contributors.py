"""Nobody approves a value of their own that no approved plan has held."""

import pytest
from django.core.exceptions import PermissionDenied

from planning.models import ClimateOutlook, EconomicOutlook, Measure, Override, SegmentClimate
from planning.operations.audit.revisions import Edit
from planning.operations.documents import presets
from planning.operations.importing import import_rings
from planning.operations.reviews import decisions
from planning.operations.reviews.contributors import new_values
from planning.operations.rings.editing import update_segments
from planning.operations.scenarios.branching import branch, restore
from planning.operations.scenarios.versions import save_version
from tests.planning.conftest import small_document
from tests.planning.fixtures.importing import delivery_of, ring_of

EDITS = {
    "ring": {"damage_initial": 5000},
    "segment": {"fixed_cost": 13},
    "measure": {"cost": 2},
    "climate": {"damage_factor": 1.1},
    "segment climate": {"initial_probability": 0.0005},
    "economy": {"growth": 0.01},
    "grid": {"horizon_years": 110},
    "schedule": {"compounding": "continuous"},
    "override": {"value": 0.05},
    "scenario": {"first_works_year": 2030},
}


def add(row, user):
    row.changed_by(user).save()
    return row


@pytest.fixture
def inputs(scenario, ring, analyst):
    segment = ring.segments.last()
    climate = add(ClimateOutlook(ring=ring, name="Warm"), analyst)
    return {
        "ring": ring,
        "segment": segment,
        "measure": add(Measure(segment=segment, name="Berm", cost=1, equivalent_cm=5), analyst),
        "climate": climate,
        "segment climate": add(SegmentClimate(outlook=climate, segment=segment), analyst),
        "economy": add(EconomicOutlook(ring=ring, name="High", growth=0.02), analyst),
        "grid": scenario.discretization,
        "schedule": scenario.discount_schedule,
        "override": add(Override(scenario=scenario, parameter="alpha", value=0.04), analyst),
        "scenario": scenario,
    }


def test_an_edit_of_any_input_bars_its_author_until_a_plan_with_it_is_approved(
    inputs, scenario, next_review, make_member, change, analyst, reviewer
):
    change(scenario, analyst, climate_outlook=inputs["climate"], economic_outlook=inputs["economy"])
    decisions.approve(next_review(0.5), by=reviewer)
    editors = {name: make_member(name, "manager") for name in inputs}
    for name, row in inputs.items():
        change(row, editors[name], **EDITS[name])
    review = next_review(0.6)
    for name, editor in editors.items():
        assert "You changed" in decisions.objection_to_approval(review, editor), name
    decisions.approve(review, by=reviewer)
    assert set(decisions.waiting_for(next_review(0.7))) == {reviewer, *editors.values()}


def test_a_superuser_who_deleted_a_measure_cannot_approve(inputs, next_review, superuser):
    inputs["measure"].changed_by(superuser).delete()
    with pytest.raises(PermissionDenied, match="You changed"):
        decisions.approve(next_review(), by=superuser)


def test_an_edit_during_a_review_counts_for_the_next_plan(review, next_review, manager, change):
    change(review.ring, manager, damage_initial=9000)
    decisions.approve(review, by=manager)
    with pytest.raises(PermissionDenied, match="You changed"):
        decisions.approve(next_review(), by=manager)


def test_a_branch_inherits_the_values_of_its_ancestors(
    scenario, next_review, analyst, reviewer, manager, superuser, make_member, change
):
    change(scenario, manager, first_works_year=2030)
    version = save_version(scenario, by=superuser, message="Later works")
    twig = branch(version, by=analyst, name="Twig", message="Try")
    later = make_member("later", "manager")
    change(scenario, later, first_works_year=2040)
    review = next_review(scenario=twig)
    assert set(decisions.waiting_for(review)) == {reviewer, later}
    assert decisions.objection_to_approval(review, superuser) == ""


def test_whoever_saved_the_version_cannot_approve_it(scenario, solve_now, analyst, manager):
    review = decisions.submit(solve_now(scenario, by=manager), by=analyst)
    with pytest.raises(PermissionDenied, match="saved its version"):
        decisions.approve(review, by=manager)


def test_approving_one_scenario_does_not_clear_the_edits_of_another(
    scenario, version, next_review, analyst, reviewer, manager, change
):
    twig = branch(version, by=analyst, name="Twig", message="Try")
    change(twig, manager, first_works_year=2030)
    decisions.approve(next_review(0.6), by=manager)
    assert decisions.waiting_for(next_review(0.7, twig)) == [reviewer]


def test_needing_a_shipped_preset_first_is_no_edit(scenario, next_review, analyst, manager, change):
    schedule = presets.named_schedule("Constant 5.5%")
    schedule.history.update(history_user=manager)
    change(scenario, analyst, discount_schedule=schedule)
    assert decisions.waiting_for(next_review()) == [manager]


def test_importing_restoring_and_placing_a_segment_are_edits(
    review, ring, team, next_review, make_member, reviewer, manager
):
    importer, restorer, placer = (make_member(name, "manager") for name in "abc")
    decisions.approve(review, by=reviewer)
    content = small_document()
    content["segments"][1]["probability"]["alpha"] = 0.05
    import_rings(delivery_of(ring_of(content)), team, by=importer)
    surveyed = next_review(0.5)
    assert importer not in decisions.waiting_for(surveyed)
    assert new_values(restore(review.version, by=restorer, message="The survey was wrong")) == []
    again = restore(surveyed.version, by=restorer, message="It was right after all")
    alpha = next(new for new in new_values(again) if new.path.endswith("alpha"))
    assert alpha.setters.keys() == {importer.pk, restorer.pk}
    ring.refresh_from_db()
    segment = ring.segments.last()
    segment.trajectory = "13a-1"
    update_segments(ring, Edit([segment]), by=placer, reason="Placed")
    assert set(decisions.waiting_for(next_review())) == {reviewer, manager}
