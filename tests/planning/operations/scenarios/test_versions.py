import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from planning.models import ImmutableError, Scenario, ScenarioVersion
from planning.models.version import fingerprint
from planning.operations.scenarios.versions import (
    create_scenario,
    current_version,
    inputs_moved_on,
    save_version,
)


def test_editing_a_ring_moves_the_inputs_on_and_leaves_the_version(version, scenario, analyst):
    assert not inputs_moved_on(scenario)
    scenario.ring.damage_initial = 9000
    scenario.ring.save()
    assert inputs_moved_on(scenario)

    second = save_version(scenario, by=analyst, message="More houses")

    version.refresh_from_db()
    assert (second.number, second.parent) == (2, version)
    assert version.document["damage"]["initial"] == 4500
    assert version.sha256 == fingerprint(version.document) != second.sha256
    assert not inputs_moved_on(scenario)


def test_nothing_is_saved_twice(version, scenario, analyst):
    assert current_version(Scenario.objects.get(pk=scenario.pk), by=analyst) == version
    with pytest.raises(ValidationError, match="Nothing has changed since version 1"):
        save_version(scenario, by=analyst, message="Again")


def test_a_version_needs_a_message(scenario, analyst):
    with pytest.raises(ValidationError, match="message"):
        save_version(scenario, by=analyst, message="  ")


@pytest.mark.parametrize(
    "change",
    [
        lambda version: version.save(),
        lambda version: version.delete(),
        lambda version: ScenarioVersion.objects.update(message="Other"),
        lambda version: ScenarioVersion.objects.all().delete(),
    ],
)
def test_a_version_cannot_be_changed_or_deleted(version, change):
    with pytest.raises(ImmutableError):
        change(version)


@pytest.mark.parametrize("role", ["viewer", "reviewer", "outsider"])
def test_only_editors_make_scenarios_and_versions(scenario, role, request):
    user = request.getfixturevalue(role)
    with pytest.raises(PermissionDenied):
        create_scenario(scenario.ring, by=user, name="Mine")
    with pytest.raises(PermissionDenied):
        save_version(scenario, by=user, message="Mine")


def test_a_scenario_that_the_solver_would_refuse_is_not_stored(ring, analyst):
    standards = [{"from_year": 2050, "max_probability": 3000}]
    with pytest.raises(ValidationError, match=r"standards.*Row 1: Enter a probability above 0"):
        create_scenario(ring, by=analyst, name="Wrong", standards=standards)
    assert ring.scenarios.count() == 1
