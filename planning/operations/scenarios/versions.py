"""Making scenarios, and freezing them as versions."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils import translation
from django.utils.translation import gettext as _

from planning.diffs import Change, document_changes
from planning.models import DikeRing, Override, Scenario, ScenarioVersion, User
from planning.models.catalogue import as_stored, packed
from planning.models.version import fingerprint
from planning.operations import documents
from planning.operations.documents import presets
from planning.operations.documents.catalogues import packed_json
from planning.operations.teams.permissions import require_editor

CHOICES = (
    "discretization",
    "discount_schedule",
    "investment_schedule",
    "climate_outlook",
    "economic_outlook",
    "start_year",
    "first_works_year",
    "risk_rule",
    "standards",
    "budgets",
)
# Older versions lack these, so they are only written where they differ from the default.
LATER_CHOICES = ("risk_sampling", "committed_works")


def own_scenarios(ring: DikeRing) -> models.QuerySet[Scenario]:
    """What a batch made stays with it, until unarchived. One that gathered runs made nothing."""
    return ring.scenarios.exclude(
        archived=True, versions__runs__batch_entries__batch__attempts__gt=0
    )


def draft_for(ring: DikeRing) -> Scenario:
    """An unsaved scenario that starts and discounts as the ring's first does, so that they compare.

    The ring's figures describe one year, which only its scenarios know.
    """
    draft = Scenario(ring=ring, discretization=presets.default_grid())
    if first := own_scenarios(ring).order_by("archived", "pk").first():
        draft.start_year, draft.discount_schedule = first.start_year, first.discount_schedule
        draft.investment_schedule, draft.risk_sampling = (
            first.investment_schedule,
            first.risk_sampling,
        )
    else:
        draft.discount_schedule = presets.default_schedule()
    return draft


@transaction.atomic
def create_scenario(
    ring: DikeRing, *, by: User, name: str, overrides: Iterable[Override] = (), **choices: object
) -> Scenario:
    """Add a scenario to a ring, unless the solver would refuse it.

    `choices` are fields of Scenario; the grid and the discount schedule have defaults.
    `overrides` are unsaved, and get their scenario here.
    """
    require_editor(by, ring.team_id)
    choices["discretization"] = choices.get("discretization") or presets.default_grid()
    choices["discount_schedule"] = choices.get("discount_schedule") or presets.default_schedule()
    scenario = Scenario(ring=ring, name=name, created_by=by, **choices)
    scenario.full_clean(exclude=["head"])
    scenario.changed_by(by).save()
    for override in overrides:
        override.scenario = scenario
        override.full_clean()
        override.changed_by(by).save()
    documents.build_document(scenario)
    return scenario


@transaction.atomic
def save_version(
    scenario: Scenario, *, by: User, message: str, branched_from: ScenarioVersion | None = None
) -> ScenarioVersion:
    """Freeze the scenario as it is stored now. It must differ from its latest version."""
    if not message.strip():
        raise ValidationError(_("Say in a message what changed, and why."), code="no_message")
    version, is_new = _freeze(scenario, by, message.strip(), branched_from)
    if not is_new:
        raise ValidationError(
            _("Nothing has changed since version %(number)s."),
            code="unchanged",
            params={"number": version.number},
        )
    return version


@transaction.atomic
def current_version(scenario: Scenario, *, by: User, message: str = "") -> ScenarioVersion:
    """The latest version, or a new one if the inputs have moved on."""
    return _freeze(scenario, by, message.strip() or _("Saved in order to solve."))[0]


def inputs_moved_on(scenario: Scenario) -> bool:
    """Whether the scenario, or anything that it draws on, differs from its latest version."""
    if scenario.head is None:
        return True
    document = _todays_document(scenario)
    return document is None or not _holds(scenario.head, document, choices_of(scenario))


def changes_since(version: ScenarioVersion) -> list[Change] | None:
    """From a version to its scenario as it stands. None if that cannot be solved."""
    today = _todays_document(version.scenario)
    return None if today is None else document_changes(version.packed, today)


def is_out_of_date(version: ScenarioVersion) -> bool:
    """By the numbers: a restored version is another version with the same answer."""
    return changes_since(version) != []


def changes_back_to(version: ScenarioVersion) -> list[Change] | None:
    """The opposite of `changes_since`."""
    today = _todays_document(version.scenario)
    return None if today is None else document_changes(today, version.packed)


def _todays_document(scenario: Scenario) -> dict[str, Any] | None:
    try:
        return packed_json(documents.build_document(scenario))
    except ValidationError:
        return None


@transaction.atomic
def set_archived(scenario: Scenario, archived: bool, *, by: User) -> None:
    """Take a scenario out of its ring's list, or put it back. Nothing is deleted."""
    require_editor(by, scenario.ring.team_id)
    # The stored row, so that no edit made since this copy was read is overwritten.
    stored = Scenario.objects.select_for_update().get(pk=scenario.pk)
    if stored.archived != archived:
        stored.archived = archived
        stored.changed_by(by, _("Archived.") if archived else _("Unarchived.")).save()
    scenario.refresh_from_db()


def choices_of(scenario: Scenario) -> dict[str, object]:
    """The scenario's own settings as JSON. Related rows have a name too, in case they go."""
    choices = {name: _plain(getattr(scenario, name)) for name in CHOICES}
    for name in LATER_CHOICES:
        if (value := getattr(scenario, name)) != getattr(Scenario(), name):
            choices[name] = value
    overrides = scenario.overrides.select_related("segment").order_by("parameter", "segment_id")
    choices["overrides"] = [
        {
            "segment": _plain(row.segment),
            "parameter": row.parameter,
            "value": as_stored(row, "value"),
        }
        # Databases disagree on where an empty segment sorts.
        for row in sorted(overrides, key=lambda row: row.segment_id is not None)
    ]
    return choices


def _plain(value: object) -> object:
    if not isinstance(value, models.Model):
        return value
    # Shipped presets have a name in each language, and a version must not depend on its reader.
    with translation.override(None):
        return {"id": value.pk, "name": str(value)}


def _holds(version: ScenarioVersion, document: object, choices: object) -> bool:
    return fingerprint(version.packed) == fingerprint(document) and packed(
        as_stored(version, "choices")
    ) == packed(choices)


def _freeze(
    scenario: Scenario, by: User, message: str, branched_from: ScenarioVersion | None = None
) -> tuple[ScenarioVersion, bool]:
    require_editor(by, scenario.ring.team_id)
    # Two savers take turns: by this row lock on PostgreSQL, by the transaction on SQLite.
    stored = Scenario.objects.select_for_update().get(pk=scenario.pk)
    document = packed_json(documents.build_document(stored))
    choices = choices_of(stored)
    if stored.head and _holds(stored.head, document, choices):
        scenario.head = stored.head
        return stored.head, False
    scenario.head = ScenarioVersion.objects.create(
        scenario=stored,
        number=stored.head.number + 1 if stored.head else 1,
        parent=stored.head or branched_from,
        document=document,
        choices=choices,
        author=by,
        message=message,
    )
    # No edit of the scenario, so neither its revision nor its history moves.
    Scenario.objects.filter(pk=scenario.pk).update(head=scenario.head)
    return scenario.head, True
