"""From a document to a stored ring and scenario: the way back of `documents`."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from planning.models import DikeRing, Discretization, Measure, ProbabilityKind, Segment, Team, User
from planning.models.audited import Audited
from planning.models.segment import COST_FIELDS, PROBABILITY_FIELDS
from planning.operations.documents import (
    ANY_CURVE_FIELDS,
    DAMAGE_FIELDS,
    MEASURE_FIELDS,
    SCENARIO_FIELDS,
    SEGMENT_FIELDS,
    presets,
)
from planning.operations.teams.permissions import require_editor

CODE_LENGTH = 50


@transaction.atomic
def add_ring(content: Mapping[str, Any], *, team: Team, by: User, **ring_fields: Any) -> DikeRing:
    """Add a ring from the `name`, `damage`, `mechanisms` and `segments` of a document."""
    require_editor(by, team.pk)
    damage = content["damage"]
    ring_fields.setdefault("code", content["name"][:CODE_LENGTH].strip())
    ring = DikeRing(
        team=team,
        name=content["name"],
        **_stored(damage, DAMAGE_FIELDS),
        **_same_names(content, ["mechanisms"]),
        **ring_fields,
    )
    _store(ring, by, _("Ring %(ring)s") % {"ring": ring.code})
    for position, entry in enumerate(content["segments"]):
        segment = Segment(ring=ring, position=position, **segment_fields(entry))
        place = _("Segment %(segment)s") % {"segment": segment.name}
        _store(segment, by, place)
        for measure in entry.get("measures") or ():
            fields = _same_names(measure, MEASURE_FIELDS)
            _store(Measure(segment=segment, **fields), by, f"{place}, {measure['name']}")
        if segment.name == damage.get("reference_segment"):
            ring.reference_segment = segment
            ring.changed_by(by).save()
    return ring


def segment_fields(entry: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of Segment that one of a document's segments sets."""
    no_curve = {"kind": ProbabilityKind.NONE.value}
    probability, cost = entry.get("probability") or no_curve, entry.get("cost") or no_curve
    return {
        **_same_names(entry, SEGMENT_FIELDS),
        "probability_kind": probability["kind"],
        **_stored(probability, PROBABILITY_FIELDS[probability["kind"]]),
        **_stored(probability, ANY_CURVE_FIELDS),
        "cost_kind": cost["kind"],
        **_stored(cost, COST_FIELDS[cost["kind"]]),
    }


def scenario_choices(content: Mapping[str, Any], *, team: Team, by: User | None) -> dict[str, Any]:
    """The fields of Scenario that a document sets. Missing grids and schedules are made."""
    return {
        **_same_names(content, SCENARIO_FIELDS),
        "discretization": grid_of(content, team, by),
        **schedules_of(content, team, by),
    }


def grid_of(content: Mapping[str, Any], team: Team, by: User | None) -> Discretization:
    grid, horizon = content["grid"], content["horizon_years"]
    offsets = [year - content["start_year"] for year in grid["years"]]
    return presets.grid_with(horizon, offsets, grid.get("heights_cm") or [], team=team, by=by)


def schedules_of(content: Mapping[str, Any], team: Team, by: User | None) -> dict[str, Any]:
    """By the field of Scenario. Without rates of its own, investment has no schedule."""
    discount = content["discount"]
    find = partial(presets.schedule_with, compounding=discount["compounding"], team=team, by=by)
    investment = discount.get("investment_rates")
    return {
        "discount_schedule": find(discount["rates"]),
        "investment_schedule": find(investment) if investment else None,
    }


def _store(row: Audited, by: User, place: str) -> None:
    try:
        row.full_clean()
    except ValidationError as error:
        raise ValidationError(
            [
                f"{place}: {message}"
                if field == NON_FIELD_ERRORS
                else f"{place}, {field}: {message}"
                for field, messages in error.message_dict.items()
                for message in messages
            ]
        ) from error
    row.changed_by(by).save()


def _same_names(content: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return _stored(content, {name: name for name in names})


def _stored(content: Mapping[str, Any], fields: Mapping[str, str]) -> dict[str, Any]:
    return {field: content[key] for key, field in fields.items() if content.get(key) is not None}
