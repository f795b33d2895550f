"""Laying a ring from a file over the stored one. Nothing is written here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pydantic
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

import solver
from planning.diffs import Change, document_changes
from planning.files.contents import RingData
from planning.models import DikeRing, Measure, Override, Segment
from planning.models.catalogue import unpacked
from planning.models.override import RELIABILITY_PARAMETERS, parameter_field
from planning.operations.documents import (
    DAMAGE_FIELDS,
    MEASURE_FIELDS,
    SEGMENT_FIELDS,
    checked,
    ring_content,
)
from planning.operations.documents.effective_values import Inputs
from planning.operations.importing.baselines import put_baselines
from planning.operations.importing.rows import Rows, same
from planning.operations.scenarios.from_document import segment_fields

# What a document leaves out of a segment where it is empty.
OPTIONAL = ("renew_by_year", "zero_from_cm", "heights_cm", *RELIABILITY_PARAMETERS)


@dataclass(frozen=True)
class Merge:
    segments: dict[str, Segment]
    """Those that the ring has afterwards, by name."""
    reference: Segment | None
    changes: Sequence[Change] = ()
    kept: Sequence[str] = ()
    """Sentences on what stays although the file lacks it."""
    drops_anything: bool = False
    """Something goes that `keep` would have kept."""


def new_ring(ring: DikeRing, data: RingData, rows: Rows) -> Merge:
    content, place = data.document.to_json(), ring_place(data)
    damage = {field: content["damage"][key] for key, field in DAMAGE_FIELDS.items()}
    rows.put(ring, {"code": data.code, "name": data.name, "source": data.source, **damage}, place)
    rows.put(ring, {"mechanisms": content.get("mechanisms", [])}, place)
    put_baselines(ring, data, rows, place)
    segments = {
        entry["name"]: _new_segment(ring, entry, position, rows, place)
        for position, entry in enumerate(content["segments"])
    }
    _place_in_trajectories(segments, data, rows)
    return Merge(segments, segments.get(content["damage"].get("reference_segment")))


def changed_ring(ring: DikeRing, data: RingData, rows: Rows, *, keep: bool = False) -> Merge:
    """`ring` comes with its segments, their measures, and its scenarios' overrides.

    `keep` spares the optional values and measures on which a table is silent.
    """
    stored = {segment.name: segment for segment in ring.segments.all()}
    reference = next((s.name for s in stored.values() if s.pk == ring.reference_segment_id), None)
    before = unpacked(ring_content(Inputs(ring, list(stored.values()), reference)))
    after, unmentioned = _completed(data, before, keeping=keep)
    place = ring_place(data)
    if keep and unmentioned:
        _require_fit(after, rows, place)

    segments = {}
    positions = _positions(stored, [entry["name"] for entry in after["segments"]])
    for entry in after["segments"]:
        name = entry["name"]
        if name in stored:
            segments[name] = stored[name]
            _change_segment(stored[name], entry, positions[name], rows, place)
        else:
            segments[name] = _new_segment(ring, entry, positions[name], rows, place)
    gone = [segment for name, segment in stored.items() if name not in segments]
    rows.removed += gone

    new_reference = segments.get(after["damage"].get("reference_segment"))
    damage = {field: after["damage"][key] for key, field in DAMAGE_FIELDS.items()}
    rows.put(ring, {"name": after["name"], **damage}, place)
    rows.put(ring, {"mechanisms": after.get("mechanisms", [])}, place)
    overrides = [one for scenario in ring.scenarios.all() for one in scenario.overrides.all()]
    _keep_references(overrides, gone, rows, place)
    changes = [
        *_value_changes(before, after),
        *(Change((segment_place(name),), new="") for name in segments if name not in stored),
        *(_removal(segment, overrides) for segment in gone),
    ]
    invented: list[str] = []
    if ring.invented and changes:
        if not keep and _is_of_other_origin(ring, data, stays=len(gone) < len(stored)):
            rows.put(ring, {"invented": False}, place)
            changes.append(Change((str(_label(DikeRing, "invented")),), _("yes"), _("no")))
        else:
            invented = [_("The ring stays marked as invented. Edit it if its figures are real.")]
    if data.source or (changes and not keep):
        # The stored source speaks of the stored figures.
        changes += _change_source(ring, data, rows)
    changes += put_baselines(ring, data, rows, place)
    changes += _place_in_trajectories(segments, data, rows)
    if rows and not changes:
        changes = [Change((_("order of the measures or segments"),), _("as stored"), _("as given"))]
    sentence = _("Kept as stored, since the file says nothing about it: %(what)s.")
    kept = [sentence % {"what": ", ".join(unmentioned)}] if keep and unmentioned else []
    return Merge(segments, new_reference, changes, kept + invented, bool(unmentioned) and not keep)


def ring_place(data: RingData) -> str:
    return _("Ring %(ring)s") % {"ring": data.code}


def segment_place(name: str) -> str:
    return _("segment %(name)s") % {"name": name}


def _require_fit(merged: dict[str, Any], rows: Rows, place: str) -> None:
    """Kept indices and designs must suit the file's years and mechanisms."""
    if not any("reliability_index" in entry for entry in merged["segments"]):
        return
    grid = merged["grid"]
    heights = grid["heights_cm"] or solver.default_heights()
    try:
        checked({**merged, "grid": {**grid, "heights_cm": heights}})
    except ValidationError as error:
        lead = _("%(ring)s: what is kept does not fit the file.") % {"ring": place}
        for message in error.messages:
            rows.refuse(f"{lead} {message}")


def _is_of_other_origin(ring: DikeRing, data: RingData, *, stays: bool) -> bool:
    """Unlike the ring's own workbook with a figure changed, in which a segment `stays`."""
    return not stays or bool(data.source and data.source.split() != ring.source.split())


def _change_source(ring: DikeRing, data: RingData, rows: Rows) -> list[Change]:
    old = ring.source
    # A cell keeps neither the kind of a line's end nor the spaces round a text.
    if old.split() == data.source.split():
        return []
    rows.put(ring, {"source": data.source}, ring_place(data))
    return [Change((str(_label(DikeRing, "source")),), old or None, data.source or None)]


def _place_in_trajectories(
    segments: dict[str, Segment], data: RingData, rows: Rows
) -> list[Change]:
    """They are no input of a plan, so those that are stored stay if the file gives none."""
    changes = []
    for name, segment in segments.items() if data.trajectories else ():
        old, new = segment.trajectory, data.trajectories.get(name, "")
        if old != new:
            rows.put(segment, {"trajectory": new}, f"{ring_place(data)}, {segment_place(name)}")
            place = (segment_place(name), str(_label(Segment, "trajectory")))
            changes += [Change(place, old or None, new or None)] if segment.pk else []
    return changes


def _new_segment(
    ring: DikeRing, entry: dict[str, Any], position: int, rows: Rows, place: str
) -> Segment:
    segment, place = Segment(ring=ring), f"{place}, {segment_place(entry['name'])}"
    rows.put(segment, {"position": position, **segment_fields(entry)}, place)
    for measure in entry["measures"]:
        rows.put(Measure(segment=segment), measure, place)
    return segment


def _change_segment(
    segment: Segment, entry: dict[str, Any], position: int, rows: Rows, place: str
) -> None:
    place = f"{place}, {segment_place(segment.name)}"
    emptied = {name: parameter_field(name).get_default() for name in OPTIONAL}
    rows.put(segment, {"position": position, **emptied, **segment_fields(entry)}, place)
    stored = {measure.name: measure for measure in segment.measures.all()}
    for given in entry["measures"]:
        measure = stored.pop(given["name"], None) or Measure(segment=segment)
        rows.put(measure, {name: given.get(name) for name in MEASURE_FIELDS}, place)
    rows.removed += stored.values()


def _positions(stored: dict[str, Segment], names: list[str]) -> dict[str, int]:
    """Segments are numbered anew only where the file puts them in another order."""
    given = set(names)
    staying = [name for name in stored if name in given]
    if names[: len(staying)] != staying:
        return {name: position for position, name in enumerate(names)}
    first_free = max((stored[name].position for name in staying), default=-1) + 1
    coming = enumerate(names[len(staying) :], start=first_free)
    return {name: stored[name].position for name in staying} | {n: at for at, n in coming}


def _completed(
    data: RingData, before: dict[str, Any], *, keeping: bool
) -> tuple[dict[str, Any], list[str]]:
    """The ring as it will be, and the labels of what is stored and the file says nothing about."""
    document, after = data.document, data.document.to_json()
    # A file without a name gives the code as the name.
    after["name"] = before["name"] if data.name == data.code else data.name
    kept: dict[str, None] = {}

    def keep(key: str, old: dict[str, Any], new: dict[str, Any], label: object) -> None:
        if not data.complete and key in old and old[key] != new.get(key):
            kept[str(label)] = None
            if keeping:
                new[key] = old[key]

    if "per_cm" not in document.damage.model_fields_set:
        keep("per_cm", before["damage"], after["damage"], _label(DikeRing, "damage_per_cm"))
    names = {segment.name for segment in document.segments}
    reference = before["damage"].get("reference_segment")
    if document.damage.reference_segment is None and reference in names:
        keep("reference_segment", before["damage"], after["damage"], _("reference segment"))

    stated = {key for segment in document.segments for key in segment.model_fields_set}
    unstated = [key for key in SEGMENT_FIELDS if key not in stated]
    has_measures = any(segment.measures for segment in document.segments)
    curves = [segment.probability for segment in document.segments if segment.probability]
    has_limits = any("zero_from_cm" in curve.model_fields_set for curve in curves)
    has_mechanisms = any(curve.mechanism for curve in curves)
    if not document.mechanisms:
        keep("mechanisms", before, after, _label(DikeRing, "mechanisms"))
    stored = {entry["name"]: entry for entry in before["segments"]}
    for entry in after["segments"]:
        old = stored.get(entry["name"], {})
        for key in unstated:
            keep(key, old, entry, _label(Segment, key))
        if "probability" in old and "probability" in entry and not has_limits:
            label = _label(Segment, "zero_from_cm")
            keep("zero_from_cm", old["probability"], entry["probability"], label)
        if old and not curves:
            for key in ("probability", "cost"):
                keep(key, old, entry, _("height curves"))
        elif "probability" in old and "probability" in entry and not has_mechanisms:
            label = _label(Segment, "height_mechanism")
            keep("mechanism", old["probability"], entry["probability"], label)
        if "designs" in old and "designs" in entry:
            # One edited design must not make all others differ in their last digit.
            designs = {design["name"]: design for design in old["designs"]}
            entry["designs"] = [
                _without_rounding(designs.get(design["name"]), design)
                for design in entry["designs"]
            ]
        if not has_measures and old.get("measures"):
            keep("measures", old, entry, _("measures"))
        # Measures have no order of their own: they stand as they were added.
        order = {measure["name"]: at for at, measure in enumerate(old.get("measures", ()))}
        entry["measures"] = sorted(
            entry["measures"], key=lambda measure: order.get(measure["name"], len(order))
        )
    return after, list(kept)


def _label(model: Any, name: str) -> object:
    return model._meta.get_field(name).verbose_name


def _value_changes(before: dict[str, Any], after: dict[str, Any]) -> Iterator[Change]:
    """Of the ring, and of the segments that stay."""
    common = {e["name"] for e in before["segments"]} & {e["name"] for e in after["segments"]}
    old, new = (
        {**after, **ring, "segments": [e for e in ring["segments"] if e["name"] in common]}
        for ring in (before, after)
    )
    old["mechanisms"] = before.get("mechanisms", [])
    try:
        old = solver.Document.model_validate(old).to_json()
    except pydantic.ValidationError:
        yield Change((_("figures"),), _("out of range"), _("as given"))
        return
    if not same(old, new):
        yield from document_changes(old, _without_rounding(old, new))


def _without_rounding(old: Any, new: Any) -> Any:
    """`new`, with the old value wherever that is the one that stays stored."""
    if same(old, new):
        return old
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: _without_rounding(old.get(key), value) for key, value in new.items()}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(_without_rounding, old, new))
    return new


def _removal(segment: Segment, overrides: list[Override]) -> Change:
    """With all that goes with the segment."""
    labels = [
        *(_("measure %(name)s") % {"name": measure} for measure in segment.measures.all()),
        *(
            _("override of %(parameter)s in scenario %(scenario)s")
            % {"parameter": one.get_parameter_display(), "scenario": one.scenario}
            for one in overrides
            if one.segment_id == segment.pk
        ),
    ]
    removal = Change((segment_place(segment.name),), old="")
    return replace(removal, details=tuple(Change((label,), old="") for label in labels))


def _keep_references(
    overrides: list[Override], gone: list[Segment], rows: Rows, place: str
) -> None:
    message = _(
        "%(ring)s: the file lacks segment %(segment)s, which scenario %(scenario)s has as its "
        "reference segment. Choose another one there first."
    )
    names = {segment.name for segment in gone}
    for one in overrides:
        if one.parameter == "reference_segment" and one.value in names:
            rows.refuse(message % {"ring": place, "segment": one.value, "scenario": one.scenario})
