"""Changing the working copy of a scenario."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from django.db import transaction
from django.utils.translation import gettext as _

from planning.models import Override, Scenario, User
from planning.operations.audit.revisions import Edit, claim, write
from planning.operations.documents import build_document
from planning.operations.teams.permissions import require_editor

Row = TypeVar("Row")


def repeated_overrides(rows: Iterable[tuple[Row, object, str]]) -> Iterator[tuple[Row, str]]:
    """Of rows with their segment and parameter, each that repeats an earlier one, with its fault.

    Django's own check does not count two rows without a segment as the same.
    """
    seen = set()
    for row, *target in rows:
        if tuple(target) in seen:
            yield row, _("Another row overrides this already.")
        seen.add(tuple(target))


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
