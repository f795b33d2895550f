"""Keeping a ring's mechanisms, assessments and designs in step with each other."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

import solver
from planning.models import DikeRing, Override, Segment, User
from planning.models.audited import Audited

MOST_FAULTS = 5
# The fields of a segment that name mechanisms.
_NAMING = ("height_mechanism", "reliability_index", "designs")
# The solver judges whole documents. These stand in for what has no bearing on mechanisms.
_ANY_SCENARIO = {
    "format": 1,
    "name": "",
    "start_year": 2025,
    "horizon_years": 1,
    "grid": {"years": [2025], "heights_cm": [0, 1]},
    "discount": {"rates": [{"after_years": 0, "rate": 0.03}]},
}
_ANY_PROBABILITY = {"kind": "exponential", "initial": 1e-3, "alpha": 0.01, "rise_cm_per_year": 0}
_ANY_COST = {"kind": "exponential", "fixed": 1, "per_cm": 1, "lambda": 0}


def mechanism_names(ring: DikeRing) -> list[str]:
    """A ring that lists none has one at most, which its segments name."""
    if ring.mechanisms:
        return [mechanism["name"] for mechanism in ring.mechanisms]
    rows = ring.segments.values_list("height_mechanism", "reliability_index")
    return list(dict.fromkeys(name for own, indices in rows for name in (own, *indices) if name))


def require_coherent(ring: DikeRing, changed: Collection[Segment] = ()) -> None:
    """Judge the stored segments by this ring's mechanisms, and the designs of those `changed`."""
    ids, segments = {segment.pk for segment in changed}, list(ring.segments.all())
    if not ring.mechanisms and not any(
        one.reliability_index or one.height_mechanism or one.design_count for one in segments
    ):
        return
    entries = [_entry(segment, with_designs=segment.pk in ids) for segment in segments]
    content = {
        **_ANY_SCENARIO,
        "damage": {"initial": 1, "growth": 0, "per_cm": ring.damage_per_cm},
        "mechanisms": ring.mechanisms,
        "segments": entries or [{"name": "-", "probability": _ANY_PROBABILITY, "cost": _ANY_COST}],
    }
    try:
        solver.parse_document(content)
    except solver.DocumentError as error:
        faults = [_worded(fault, entries) for fault in error.faults[:MOST_FAULTS]]
        raise ValidationError(faults) from error


def require_curve_for_measures(segment: Segment) -> None:
    if not segment.has_height_curve and segment.measures.exists():
        raise ValidationError(_("Measures need a height curve. Remove them, or keep the curve."))


def _entry(segment: Segment, *, with_designs: bool) -> dict[str, Any]:
    entry = {
        "name": segment.name,
        "reliability_years": segment.reliability_years,
        "reliability_index": segment.reliability_index,
        "designs": segment.designs if with_designs else [],
    }
    if not segment.has_height_curve:
        return entry | {"heights_cm": segment.heights_cm, "upkeep_per_cm": segment.upkeep_per_cm}
    probability = {**_ANY_PROBABILITY, "mechanism": segment.height_mechanism or None}
    return entry | {"probability": probability, "cost": _ANY_COST}


def _worded(fault: solver.Fault, entries: Sequence[Mapping[str, Any]]) -> str:
    match fault.location:
        case ("segments", int(at), "designs", int(index), *_inside):
            names = {"segment": entries[at]["name"], "name": entries[at]["designs"][index]["name"]}
            place = _("Segment %(segment)s, design %(name)s") % names
        case ("segments", int(at), *inside):
            place = _("Segment %(segment)s") % {"segment": entries[at]["name"]}
            place += f", {inside[-1]}" if inside else ""
        case _:
            place = fault.path
    return f"{place}: {fault.message.render(_)}"


def carry_designs(segment: Segment) -> None:
    """Before saving: where the years change, the designs' curves are read off in the new ones."""
    stored = Segment.objects.filter(pk=segment.pk).values_list("reliability_years", flat=True)
    old, new = stored.first() if segment.design_count else None, segment.reliability_years
    if old and new and old != new:
        segment.clean_fields(exclude=["ring", "designs"])
        segment.designs = [
            design
            | {
                "reliability_index": {
                    name: _read_off(values, old, new)
                    for name, values in design["reliability_index"].items()
                }
            }
            for design in segment.designs
        ]


def _read_off(values: Sequence[float], old: Sequence[int], new: Sequence[int]) -> list[float]:
    """A year that stays keeps its index to the last digit."""
    segment = solver.Segment(name="-", reliability_years=tuple(old))
    curve = solver.reliability_index(segment, values, 0, np.array(new, dtype=float)).tolist()
    known = dict(zip(old, values, strict=True))
    return [known.get(year, round(index, 12)) for year, index in zip(new, curve, strict=True)]


def follow_mechanisms(ring: DikeRing, renamed: Mapping[str, str], by: User, reason: str) -> None:
    """Before saving the ring: what names a mechanism learns its new name.

    A height curve that stood for the first mechanism keeps standing for that one.
    """
    # The stored row, since `ring` holds edits that are not saved yet.
    stored = DikeRing.objects.get(pk=ring.pk)
    names = {old: new for old, new in renamed.items() if old != new}
    first = ""
    if stored.mechanisms and ring.mechanisms:
        first = _with_name(stored.mechanisms[0], "name", names)["name"]
        first = "" if first == ring.mechanisms[0]["name"] else first
    if not names and not first:
        return
    for segment in ring.segments.all():
        values = {name: _renamed(name, getattr(segment, name), names) for name in _NAMING}
        if segment.has_height_curve:
            values["height_mechanism"] = values["height_mechanism"] or first
        _save_if_changed(segment, values, by, reason)
    overrides = Override.objects.filter(scenario__ring=ring)
    for row in overrides.filter(parameter__in=(*_NAMING, "mechanisms")):
        _save_if_changed(row, {"value": _renamed(row.parameter, row.value, names)}, by, reason)
    if norms := stored.section_norms:
        shares = [_with_name(one, "mechanism", names) for one in norms["mechanisms"]]
        _save_if_changed(stored, {"section_norms": {**norms, "mechanisms": shares}}, by, reason)
        ring.refresh_from_db(fields=["section_norms", "revision"])


def _renamed(parameter: str, value: Any, names: Mapping[str, str]) -> Any:
    match parameter:
        case "height_mechanism":
            return names.get(value, value)
        case "reliability_index":
            return {names.get(name, name): curve for name, curve in value.items()}
        case "designs":
            key = "reliability_index"
            return [{**design, key: _renamed(key, design[key], names)} for design in value]
        case _:
            return [_with_name(mechanism, "name", names) for mechanism in value]


def _with_name(entry: Mapping[str, Any], key: str, names: Mapping[str, str]) -> dict[str, Any]:
    return {**entry, key: names.get(entry[key], entry[key])}


def _save_if_changed(row: Audited, values: Mapping[str, Any], by: User, reason: str) -> None:
    if any(getattr(row, name) != value for name, value in values.items()):
        for name, value in values.items():
            setattr(row, name, value)
        row.changed_by(by, reason).save()
