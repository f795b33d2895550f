"""Finding, adding, changing and removing designs. A design is known by its segment and name."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pydantic
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

import solver
from planning.models import Override, Scenario, Segment, User, limits
from planning.operations.audit.revisions import Edit
from planning.operations.rings.editing import update_segments

Design = dict[str, Any]
"""As it stands in a document."""
Fates = Mapping[str, str | None]
"""The new name of each design that is renamed, and None for each that is removed."""
DEFAULT_PART: str = solver.Design.model_fields["part"].default


@dataclass(frozen=True)
class DesignEdit:
    name: str | None
    """Of the stored design. None adds one."""
    design: Design | None
    """None removes it."""


def find_designs(segments: Iterable[Segment], query: str = "") -> list[tuple[Segment, Design]]:
    """Those with each word of the query in their name or part. One of that very name is first."""
    words = query.casefold().split()
    found = [(segment, design) for segment in segments for design in segment.designs]
    if not words:
        return found
    texts = (f"{one['name']} {one.get('part', DEFAULT_PART)}".casefold() for _segment, one in found)
    found = [pair for pair, text in zip(found, texts, strict=True) if all(w in text for w in words)]
    return sorted(found, key=lambda pair: pair[1]["name"].casefold().split() != words)


def clean_design(values: Mapping[str, Any]) -> Design:
    """With its defaults, as an import stores it. Faults come under the name of their field."""
    try:
        design = solver.Design.model_validate(values).model_dump(mode="json")
    except pydantic.ValidationError as error:
        faults = solver.faults_of(error)
        raise ValidationError(
            {fault.path or NON_FIELD_ERRORS: fault.message.render(_) for fault in faults}
        ) from error
    for key in ("name", "part"):
        try:
            limits.check_value(Segment._meta.get_field("name"), design[key])
        except ValidationError as error:
            raise ValidationError({key: error}) from error
    return design


@transaction.atomic
def update_designs(segment: Segment, edits: Sequence[DesignEdit], *, by: User, reason: str) -> None:
    """New designs come last. What names a renamed design follows it."""
    changed = {edit.name: edit.design for edit in edits if edit.name is not None}
    fates = {name: design["name"] if design else None for name, design in changed.items()}
    fates = {name: fate for name, fate in fates.items() if fate != name}
    kept = (changed.get(design["name"], design) for design in segment.designs)
    added = (edit.design for edit in edits if edit.name is None)
    designs = [design for design in (*kept, *added) if design]
    names = {design["name"] for design in designs}
    # A design that comes in the place of a removed one takes over what named that.
    fates = {name: fate for name, fate in fates.items() if fate or name not in names}
    designs = [_on_new_bases(design, fates) for design in designs]
    if designs == segment.designs:
        return
    segment.designs = designs
    update_segments(segment.ring, Edit([segment]), by=by, reason=reason)
    if fates:
        _follow_in_scenarios(segment, fates, by, reason)
        _follow_in_known_plans(segment, fates, by, reason)


def _on_new_bases(design: Design, fates: Fates) -> Design:
    bases = design.get("builds_on", [])
    for base in bases:
        if fates.get(base, base) is None:
            message = _("Design “%(name)s” builds on “%(base)s”. Change or remove that one first.")
            raise ValidationError(message % {"name": design["name"], "base": base})
    if fates.keys() & set(bases):
        return design | {"builds_on": [fates.get(base, base) for base in bases]}
    return design


def _followed(works: Iterable[dict[str, Any]], segment: Segment, fates: Fates) -> list[Any]:
    return [
        {**one, "design": name}
        if one["segment"] == segment.name and (name := fates.get(one.get("design", "")))
        else one
        for one in works
    ]


def _follow_in_scenarios(segment: Segment, fates: Fates, by: User, reason: str) -> None:
    """A scenario that overrides the designs keeps those, and their names."""
    own = Override.objects.filter(Q(segment=segment) | Q(segment=None), parameter="designs")
    for scenario in Scenario.objects.filter(ring=segment.ring).exclude(overrides__in=own):
        for works in scenario.committed_works:
            name = works.get("design")
            if works["segment"] == segment.name and name in fates and fates[name] is None:
                message = _(
                    "Scenario %(scenario)s commits to design “%(name)s”. "
                    "Take it out there before you remove the design."
                )
                raise ValidationError(message % {"scenario": scenario, "name": name})
        followed = _followed(scenario.committed_works, segment, fates)
        if followed != scenario.committed_works:
            scenario.committed_works = followed
            scenario.changed_by(by, reason).save()


def _follow_in_known_plans(segment: Segment, fates: Fates, by: User, reason: str) -> None:
    ring = segment.ring
    plans = [{**one, "works": _followed(one["works"], segment, fates)} for one in ring.known_plans]
    if plans != ring.known_plans:
        ring.known_plans = plans
        ring.changed_by(by, reason).save()
