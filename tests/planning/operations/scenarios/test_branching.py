"""Going back to a version gives its numbers again, whatever has been edited since."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from planning.models import ClimateOutlook, Override, Scenario, SegmentClimate
from planning.operations.audit.revisions import StaleError
from planning.operations.documents import presets
from planning.operations.scenarios.branching import NotCarriedError, branch, restore
from planning.operations.scenarios.versions import inputs_moved_on, save_version, set_archived


def change(row, **values):
    for name, value in values.items():
        setattr(row, name, value)
    row.save()


def fresh(scenario):
    return Scenario.objects.get(pk=scenario.pk)


def overrides(scenario):
    return {(str(row.segment), row.parameter): row.value for row in scenario.overrides.all()}


def test_a_branch_of_an_untouched_ring_keeps_the_choices_and_reuses_the_result(
    run, analyst, solve_now
):
    twig = branch(run.version, by=analyst, name="Twig")
    assert (twig.head.number, twig.head.parent) == (1, run.version)
    assert twig.head.choices == run.version.choices
    assert solve_now(twig).reused_from == run


@pytest.mark.parametrize("case", ["small-everything", "small-tables", "small-own-heights"])
@pytest.mark.parametrize("restoring", [False, True])
def test_the_old_numbers_come_back_though_every_one_was_edited(adopt, analyst, case, restoring):
    scenario = adopt(case)
    version = save_version(scenario, by=analyst, message="Old")
    ring = scenario.ring
    change(ring, damage_initial=77, damage_growth=0.001, reference_segment=ring.segments.last())
    for segment in ring.segments.all():
        change(segment, probability_kind="exponential", initial_probability=0.01, alpha=0.02)
        change(segment, rise_cm_per_year=2, zero_from_cm=900, renew_by_year=2100, heights_cm=[])
        change(segment, cost_kind="quadratic", fixed_cost=1, cost_per_cm=1, cost_per_cm2=1)
        change(segment, probability_points=[], cost_steps=[], damage_factor=3, upkeep_share=0.07)
    change(scenario.discretization, heights_cm=[0, 77], horizon_years=400)
    change(scenario.discount_schedule, rates=[{"after_years": 0, "rate": 0.09}])
    change(fresh(scenario), risk_rule="independent", standards=[], budgets=[])

    if restoring:
        again = restore(version, by=analyst, message="The edits were wrong")
    else:
        again = branch(version, by=analyst, name="Twig").head
    assert again.sha256 == version.sha256
    assert not inputs_moved_on(fresh(again.scenario))
    ring.refresh_from_db()
    assert ring.damage_initial == 77


def test_only_what_was_edited_gets_an_override(scenario, ring, analyst):
    north = ring.segments.get(name="north")
    outlook = ClimateOutlook.objects.create(ring=ring, name="Warm")
    climate = SegmentClimate.objects.create(outlook=outlook, segment=north, rise_cm_per_year=0.9)
    change(scenario, climate_outlook=outlook, discretization=presets.default_grid())
    Override.objects.create(scenario=scenario, parameter="fixed_cost", value=5.0)
    version = save_version(scenario, by=analyst, message="Warm")
    change(climate, rise_cm_per_year=1.2)

    twig = branch(version, by=analyst, name="Twig")
    assert (twig.climate_outlook, twig.discretization) == (outlook, presets.default_grid())
    assert overrides(twig) == {("None", "fixed_cost"): 5, ("north", "rise_cm_per_year"): 0.9}


def test_an_override_that_no_longer_fits_gives_way_to_the_numbers(scenario, ring, analyst):
    north = ring.segments.get(name="north")
    Override.objects.create(scenario=scenario, segment=north, parameter="cost_lambda", value=0.004)
    version = save_version(scenario, by=analyst, message="Dearer")
    change(north, cost_kind="quadratic", cost_per_cm2=0.001)
    assert branch(version, by=analyst, name="Twig").head.sha256 == version.sha256
    assert restore(version, by=analyst, message="Back").sha256 == version.sha256


def test_what_cannot_be_carried_is_named_and_must_be_accepted(version, ring, analyst):
    ring.segments.get(name="east").delete()
    change(ring.segments.get(), name="N1", alpha=0.02)
    differences = ["Segment north, name: “north” → “N1”", "Segment east: removed"]
    with pytest.raises(NotCarriedError) as refusal:
        branch(version, by=analyst, name="Twig")
    assert refusal.value.messages[1:] == differences
    assert ring.scenarios.count() == 1

    twig = branch(version, by=analyst, name="Twig", accept_differences=True)
    assert overrides(twig) == {("N1", "alpha"): 0.035}
    assert twig.head.message.splitlines()[-2:] == differences


def test_restoring_first_saves_the_edits_that_it_would_undo(version, scenario, analyst):
    Override.objects.create(scenario=scenario, parameter="damage_initial", value=9000.0)
    restored = restore(version, by=analyst, message="Too gloomy")
    assert (restored.number, restored.message) == (3, "Restored version 1. Too gloomy")
    assert restored.parent.document["damage"]["initial"] == 9000
    assert overrides(scenario) == {}
    assert scenario.history.first().history_change_reason == restored.message


def test_restoring_overwrites_no_edit_that_the_user_has_not_seen(version, scenario, analyst):
    seen = fresh(scenario).revision
    change(fresh(scenario), first_works_year=2040)
    with pytest.raises(StaleError):
        restore(version, by=analyst, message="Back", revision=seen)


def test_restoring_what_stands_is_refused(version, analyst):
    with pytest.raises(ValidationError, match="Nothing has changed"):
        restore(version, by=analyst, message="Back")


def test_archiving_overwrites_no_other_edit(scenario, analyst):
    change(fresh(scenario), name="Renamed")
    set_archived(scenario, True, by=analyst)
    assert (scenario.archived, scenario.name) == (True, "Renamed")


def test_only_editors_branch_restore_and_archive(version, reviewer):
    for attempt in (
        lambda: branch(version, by=reviewer, name="Twig"),
        lambda: restore(version, by=reviewer, message="Back"),
        lambda: set_archived(version.scenario, True, by=reviewer),
    ):
        with pytest.raises(PermissionDenied):
            attempt()
