"""Setting a scenario so that it gives a version's document again, as far as its ring allows."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from planning.models import (
    Override,
    Scenario,
    ScenarioVersion,
    Segment,
    User,
)
from planning.models.override import OF_SEGMENT, parameter_field
from planning.operations.audit.revisions import Edit, write
from planning.operations.documents import DAMAGE_FIELDS, SCENARIO_FIELDS, build_document, presets
from planning.operations.documents.catalogues import packed_json
from planning.operations.documents.effective_values import CURVE_PARAMETERS, resolve
from planning.operations.scenarios.from_document import grid_of, schedules_of, segment_fields
from planning.parameters.names import with_new_names, works_with_new_names

Values = dict[tuple[int | None, str], Any]
"""The values of overrides, by segment id and parameter."""


def carry(version: ScenarioVersion, scenario: Scenario, *, by: User, reason: str) -> None:
    """Save the scenario with the version's choices, and overrides where those no longer do."""
    for name in SCENARIO_FIELDS:
        setattr(scenario, name, version.choices.get(name, getattr(Scenario(), name)))
    carrier = _Carrier(version, scenario, by, reason)
    names = {old: segment.name for old, segment in carrier.segments.items()}
    scenario.standards = with_new_names(scenario.standards, names)
    scenario.committed_works = works_with_new_names(scenario.committed_works, names)
    scenario_was_new = scenario.pk is None
    try:
        with transaction.atomic():
            carrier.with_its_choices()
    except ValidationError:
        # An old outlook or override no longer fits the ring. The numbers alone always do.
        if scenario_was_new:
            scenario.pk, scenario._state.adding = None, True
        carrier.with_its_numbers()


class _Carrier:
    def __init__(self, version: ScenarioVersion, scenario: Scenario, by: User, reason: str) -> None:
        self.document, self.choices = version.document, version.choices
        self.scenario, self.ring = scenario, scenario.ring
        self.by, self.reason = by, reason
        self.segments = _segments_by_old_name(version)

    def with_its_choices(self) -> None:
        scenario = self.scenario
        for name, rows in presets.usable_for(self.ring).items():
            chosen = self.choices[name]
            row = rows.filter(pk=chosen["id"]).first() if chosen else None
            if row or Scenario._meta.get_field(name).null:
                setattr(scenario, name, row)
        self._save()
        self._override(self._old_overrides())
        built = packed_json(build_document(scenario))
        if any(built[key] != self.document[key] for key in ("grid", "horizon_years")):
            self._take_grid()
            self._save()
        if built["discount"] != self.document["discount"]:
            self._take_discounting()
            self._save()

    def with_its_numbers(self) -> None:
        self.scenario.climate_outlook = self.scenario.economic_outlook = None
        self._take_grid()
        self._take_discounting()
        self._save()
        self._override({})

    def _save(self) -> None:
        # The rules come from a version, whose document may hold years that nobody can type.
        self.scenario.full_clean(exclude=["head", "created_by", "standards", "budgets"])
        self.scenario.changed_by(self.by, self.reason).save()

    def _take_grid(self) -> None:
        self.scenario.discretization = grid_of(self.document, self.ring.team, self.by)

    def _take_discounting(self) -> None:
        for name, schedule in schedules_of(self.document, self.ring.team, self.by).items():
            setattr(self.scenario, name, schedule)

    def _old_overrides(self) -> Values:
        present = {None, *(segment.pk for segment in self.segments.values())}
        values = {
            (row["segment"] and row["segment"]["id"], row["parameter"]): row["value"]
            for row in self.choices["overrides"]
        }
        return {key: value for key, value in values.items() if key[0] in present}

    def _override(self, values: Values) -> None:
        """Store these overrides, and one more for each number that would still differ."""
        self._store(values)
        inputs = resolve(self.scenario)
        pinned: Values = {}
        for key, name in DAMAGE_FIELDS.items():
            if getattr(inputs.ring, name) != self.document["damage"][key]:
                pinned[None, name] = self.document["damage"][key]
        if inputs.ring.mechanisms != (mechanisms := self.document.get("mechanisms", [])):
            pinned[None, "mechanisms"] = mechanisms
        reference = self._reference(inputs.segments)
        if inputs.reference_segment != reference:
            pinned[None, "reference_segment"] = reference
        resolved = {segment.pk: segment for segment in inputs.segments}
        for entry in self.document["segments"]:
            if segment := self.segments.get(entry["name"]):
                for name, value in _parameters(entry).items():
                    if getattr(resolved[segment.pk], name) != value:
                        pinned[segment.pk, name] = value
        self._store(values | pinned)

    def _reference(self, segments_now: list[Segment]) -> str | None:
        damage = self.document["damage"]
        named = damage.get("reference_segment")
        segment = self.segments.get(named or self.document["segments"][0]["name"])
        # The first segment is the reference by default, and another may be the first by now.
        if segment and (named or (damage["per_cm"] and segment != segments_now[0])):
            return segment.name
        return None

    def _store(self, values: Values) -> None:
        stored = {(row.segment_id, row.parameter): row for row in self.scenario.overrides.all()}
        saved = []
        for (segment_id, parameter), value in values.items():
            row = stored.pop((segment_id, parameter), None) or Override(
                scenario=self.scenario, segment_id=segment_id, parameter=parameter
            )
            if row.pk is None or row.value != value:
                row.value = value
                saved.append(row)
        write(Edit(saved, list(stored.values())), by=self.by, reason=self.reason)


def _parameters(entry: Mapping[str, Any]) -> dict[str, Any]:
    """All that matters to a document's segment. What it leaves empty must be empty again."""
    given = segment_fields(entry)
    return {
        name: given.get(name, parameter_field(name).get_default())
        for name in OF_SEGMENT
        if name in given or name not in CURVE_PARAMETERS
    }


def _segments_by_old_name(version: ScenarioVersion) -> dict[str, Segment]:
    """Today's segments, under the names that they had when the version was saved."""
    today = {segment.pk: segment for segment in version.scenario.ring.segments.all()}
    records = Segment.history.filter(id__in=today, history_date__lte=version.created_at)
    names = dict(records.order_by("history_date", "history_id").values_list("id", "name"))
    # A segment that was deleted and made again is known by its name.
    newcomers = {segment.name: segment for pk, segment in today.items() if pk not in names}
    return newcomers | {name: today[pk] for pk, name in names.items()}
