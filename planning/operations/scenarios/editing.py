"""Changing the working copy of a scenario."""

from django.db import transaction

from planning.models import Override, Scenario, User
from planning.operations.audit.revisions import Edit, claim, write
from planning.operations.documents import build_document
from planning.operations.teams.permissions import require_editor


@transaction.atomic
def update_scenario(
    scenario: Scenario, overrides: Edit[Override], *, by: User, reason: str
) -> None:
    """Save the scenario and its overrides, unless the solver would refuse the outcome."""
    require_editor(by, scenario.ring.team_id)
    claim(scenario, reason)
    scenario.full_clean(exclude=["head", "created_by"])
    scenario.changed_by(by, reason).save()
    for override in overrides.saved:
        override.scenario = scenario
    write(overrides, by=by, reason=reason)
    build_document(scenario)
