"""Going back to a version: as a new scenario, or as the next version of its own.

Neither touches the ring, which other scenarios share. Where the ring, an outlook or a preset has
been edited since, the old numbers are held by overrides and by presets of the old content.
"""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from planning.diffs import Change, document_changes
from planning.models import Scenario, ScenarioVersion, User
from planning.models.catalogue import unpacked
from planning.operations.audit.revisions import claim
from planning.operations.documents import build_document, presets
from planning.operations.documents.catalogues import packed_json
from planning.operations.scenarios import versions
from planning.operations.scenarios.restore_version import carry
from planning.operations.teams.permissions import require_editor


class NotCarriedError(ValidationError):
    """The ring's segments or measures differ from the version's, and no override can undo that."""

    def __init__(self, changes: list[Change]) -> None:
        lead = _("The ring has changed since this version, in ways that a scenario cannot undo.")
        super().__init__([lead, *map(str, changes)])
        self.changes = changes


@transaction.atomic
def branch(
    version: ScenarioVersion,
    *,
    by: User,
    name: str,
    message: str = "",
    accept_differences: bool = False,
) -> Scenario:
    """A new scenario whose first version has this version's inputs.

    Raises NotCarriedError if some cannot be had, unless `accept_differences` is set.
    """
    ring = version.scenario.ring
    require_editor(by, ring.team_id)
    reason = _with_message(_("Branched from %(version)s.") % {"version": version}, message)
    scenario = Scenario(
        ring=ring,
        name=name,
        created_by=by,
        discretization=presets.default_grid(),
        discount_schedule=presets.default_schedule(),
    )
    carry(version, scenario, by=by, reason=reason)
    reason = _with_differences(reason, version, scenario, accept_differences)
    versions.save_version(scenario, by=by, message=reason, branched_from=version)
    return scenario


@transaction.atomic
def restore(
    version: ScenarioVersion,
    *,
    by: User,
    message: str,
    revision: int | None = None,
    accept_differences: bool = False,
) -> ScenarioVersion:
    """Set the scenario back to this version's inputs, and save them as its next version.

    `revision` is that of the scenario as the user saw it: StaleError if it was edited since.
    Raises NotCarriedError as `branch` does.
    """
    scenario = Scenario.objects.select_for_update().get(pk=version.scenario_id)
    require_editor(by, scenario.ring.team_id)
    if revision is not None:
        scenario.revision = revision
    claim(scenario, message)
    _keep_unsaved_edits(scenario, version, by)
    reason = _with_message(_("Restored version %(number)s.") % {"number": version.number}, message)
    carry(version, scenario, by=by, reason=reason)
    reason = _with_differences(reason, version, scenario, accept_differences)
    return versions.save_version(scenario, by=by, message=reason)


def _keep_unsaved_edits(scenario: Scenario, version: ScenarioVersion, by: User) -> None:
    if scenario.head and scenario.head.choices == unpacked(versions.choices_of(scenario)):
        return
    try:
        build_document(scenario)
    except ValidationError:
        return  # What cannot be solved cannot be a version. The audit trail still has it.
    message = _("Saved before restoring version %(number)s.") % {"number": version.number}
    versions.current_version(scenario, by=by, message=message)


def _with_message(action: str, message: str) -> str:
    return f"{action} {message.strip()}".strip()


def _with_differences(
    message: str, version: ScenarioVersion, scenario: Scenario, accepted: bool
) -> str:
    """The version's message, which says for good what could not be carried."""
    document = packed_json(build_document(scenario))
    # The ring's name is a label, which changes no plan.
    wanted: Mapping[str, Any] = {**version.packed, "name": document["name"]}
    changes = document_changes(wanted, document)
    if not changes:
        return message
    if not accepted:
        raise NotCarriedError(changes)
    return "\n".join([message, _("It differs where the ring has changed:"), *map(str, changes)])
