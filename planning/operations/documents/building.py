"""From the stored scenario to the document, which is all that the solver sees."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

import solver
from planning.models import (
    Compounding,
    DiscountSchedule,
    ProbabilityKind,
    Scenario,
    ScenarioVersion,
    Segment,
)
from planning.models.catalogue import as_stored, is_reference
from planning.models.segment import COST_FIELDS, PROBABILITY_FIELDS
from planning.operations.documents.catalogues import parse_packed
from planning.operations.documents.effective_values import Inputs, resolve
from planning.parameters import in_part

# Fields that have the same name in the database and in the document.
SCENARIO_FIELDS = (
    "start_year",
    "first_works_year",
    "risk_rule",
    "standards",
    "budgets",
    "risk_sampling",
    "committed_works",
)
SEGMENT_FIELDS = ("name", *(each.name for each in in_part("segments")))
MEASURE_FIELDS = ("name", *(each.name for each in in_part("segments.measures")))
# Of a probability curve of either kind, by its key in the document.
ANY_CURVE_FIELDS = {"zero_from_cm": "zero_from_cm", "mechanism": "height_mechanism"}
# The reference segment is stored as a link, and stands in a document by its name.
DAMAGE_FIELDS = {one.key: one.name for one in in_part("damage") if one.name != "reference_segment"}


def build_document(
    scenario: Scenario, *, prefetched: bool = False, fitted: Sequence[float] = ()
) -> solver.Document:
    """Raises ValidationError, with each fault, for a scenario that the solver would refuse.

    A grid without heights gets those that fit the ring, unless they are known as `fitted`.
    """
    document = checked(unchecked_content(scenario, prefetched=prefetched, fitted=fitted))
    is_open = not (scenario.discretization.heights_cm or fitted)
    return solver.fit_heights(document) if is_open and document.grid.heights_cm else document


def unchecked_content(
    scenario: Scenario, *, prefetched: bool = False, fitted: Sequence[float] = ()
) -> dict[str, Any]:
    """With references for its designs, and provisional heights where they have to be fitted."""
    inputs = resolve(scenario, prefetched=prefetched)
    if not inputs.segments:
        raise ValidationError(_("The ring has no segments yet. Add one first."), code="no_segments")
    grid = scenario.discretization
    heights = grid.heights_cm or list(fitted)
    if not heights and any(segment.has_height_curve for segment in inputs.segments):
        heights = _provisional_heights(inputs.segments)
    return {
        "format": 1,
        **ring_content(inputs),
        **_same_names(scenario, SCENARIO_FIELDS),
        "horizon_years": grid.horizon_years,
        "grid": {
            "years": [scenario.start_year + int(offset) for offset in grid.year_offsets],
            "heights_cm": heights,
        },
        "discount": _discount(scenario.discount_schedule, scenario.investment_schedule),
    }


def ring_content(inputs: Inputs) -> dict[str, Any]:
    """The part of a document that describes the ring itself, with references for its designs."""
    return {
        # Not the scenario's name: renaming or branching it must not change the document.
        "name": inputs.ring.name,
        "damage": _given(
            {**_renamed(inputs.ring, DAMAGE_FIELDS), "reference_segment": inputs.reference_segment}
        ),
        **_same_names(inputs.ring, ["mechanisms"]),
        "segments": [_segment(segment) for segment in inputs.segments],
    }


def checked(content: Mapping[str, Any]) -> solver.Document:
    """The solver's judgement of a document, in the form that Django's forms show."""
    try:
        return parse_packed(content)
    except solver.DocumentError as error:
        raise ValidationError([_describe(fault, content) for fault in error.faults]) from error


def document_of(version: ScenarioVersion) -> solver.Document:
    return checked(version.packed)


def _provisional_heights(segments: list[Segment]) -> tuple[int, ...]:
    """Only a checked document can be fitted, and its cost tables must lie on its heights."""
    steps = [step["to_cm"] for segment in segments for step in segment.cost_steps]
    return solver.default_heights(max([solver.default_heights()[-1], *steps]))


def _describe(fault: solver.Fault, content: Mapping[str, Any]) -> str:
    """People know a segment by its name, not by its place in the document."""
    cause = fault.message.render(_)
    match fault.location:
        case ("segments", int(index), "designs") if is_reference(
            content["segments"][index]["designs"]
        ):
            message = _(
                "Segment %(name)s: its stored designs are lost or damaged. Restore a backup."
            )
            return message % {"name": content["segments"][index]["name"]}
        case ("segments", int(index), *inside):
            place = _("Segment %(segment)s") % {"segment": content["segments"][index]["name"]}
            field = solver.Fault(tuple(inside), fault.message).path
            return f"{place}, {field}: {cause}" if field else f"{place}: {cause}"
        case ("committed_works", int(index), *_inside):
            works = content["committed_works"][index]
            place = _("Committed works on %(segment)s in %(year)s") % works
            return f"{place}: {cause}"
        case _:
            return f"{fault.path}: {cause}" if fault.path else cause


def _discount(damage: DiscountSchedule, investment: DiscountSchedule | None) -> dict[str, Any]:
    discount = {"compounding": damage.compounding, "rates": damage.rates}
    if investment:
        discount["investment_rates"] = rates_as(investment, damage.compounding)
    return discount


def rates_as(schedule: DiscountSchedule, compounding: str) -> list[dict[str, float]]:
    """A document has one way of compounding, so the other is converted to the equivalent rates."""
    if schedule.compounding == compounding:
        return list(schedule.rates)
    convert = math.expm1 if compounding == Compounding.ANNUAL else math.log1p
    return [{**band, "rate": convert(band["rate"])} for band in schedule.rates]


def _segment(segment: Segment) -> dict[str, Any]:
    measures = [_same_names(measure, MEASURE_FIELDS) for measure in segment.measures.all()]
    return {**_same_names(segment, SEGMENT_FIELDS), **_height_curve(segment), "measures": measures}


def _height_curve(segment: Segment) -> dict[str, Any]:
    """An override may take away half of it, which the solver then refuses."""
    probability = {
        "kind": segment.probability_kind,
        **_renamed(segment, PROBABILITY_FIELDS[segment.probability_kind]),
        **_renamed(segment, ANY_CURVE_FIELDS),
    }
    cost = {"kind": segment.cost_kind, **_renamed(segment, COST_FIELDS[segment.cost_kind])}
    curves = {"probability": probability, "cost": cost}
    return {key: curve for key, curve in curves.items() if curve["kind"] != ProbabilityKind.NONE}


def _same_names(row: models.Model, names: Iterable[str]) -> dict[str, Any]:
    return _renamed(row, {name: name for name in names})


def _renamed(row: models.Model, fields: Mapping[str, str]) -> dict[str, Any]:
    return _given({key: as_stored(row, field) for key, field in fields.items()})


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    """An empty field is left out, so that the document's own default applies."""
    return {key: value for key, value in values.items() if value not in (None, "", [], {})}
