"""Checks that mechanisms, reliability indices, designs and committed works fit together."""

from collections.abc import Iterable, Iterator, Mapping

from solver.document.designs import CommittedWorks, Design
from solver.document.faults import MISSING, Fault, Location
from solver.document.lists import ascending, unique_names
from solver.document.schema import Document, Segment
from solver.messages import Message, gettext_noop

NO_HEIGHT_CURVE = Message(gettext_noop("The segment has no height curve. Name a design."))


def mechanism_faults(document: Document, segments: Mapping[int, Segment]) -> Iterator[Fault]:
    """`segments` holds those whose values are sound, by their position."""
    yield from unique_names(("mechanisms",), enumerate(each.name for each in document.mechanisms))
    known = {mechanism.name for mechanism in document.failure_mechanisms}
    for index, segment in segments.items():
        named: list[tuple[Location, str]] = [
            (("segments", index, "reliability_index", name), name)
            for name in segment.reliability_index
        ]
        if segment.probability and (name := segment.probability.mechanism):
            named.append((("segments", index, "probability", "mechanism"), name))
        for location, name in named:
            if name not in known:
                template = gettext_noop('No mechanism is named "%(name)s". Add it to mechanisms.')
                yield Fault(location, Message(template, name=name))
        if segment.reliability_index and (
            (own := document.height_mechanism(segment)) in segment.reliability_index
        ):
            template = gettext_noop(
                'The height curve already stands for "%(name)s". Remove these indices, or name '
                "another mechanism in probability.mechanism."
            )
            yield Fault(("segments", index, "reliability_index", own), Message(template, name=own))
    if document.damage.per_cm and not document.heights_only:
        template = gettext_noop(
            "Damage can grow with height only where every flood comes over the crest, so not with "
            "reliability indices or several mechanisms. Set it to 0."
        )
        yield Fault(("damage", "per_cm"), Message(template))


def segment_faults(location: Location, segment: Segment) -> Iterator[Fault]:
    yield from _height_curve(location, segment)
    if segment.reliability_index and not segment.reliability_years:
        yield Fault((*location, "reliability_years"), Message(MISSING))
    elif segment.reliability_years:
        yield from ascending((*location, "reliability_years"), segment.reliability_years, None)
        yield from _lengths(location, segment.reliability_index, segment)
    if segment.designs and not segment.reliability_index:
        template = gettext_noop("Designs need the reliability indices of today's dike. Add them.")
        yield Fault((*location, "reliability_index"), Message(template))
    elif segment.designs:
        yield from _once_each(_designs((*location, "designs"), segment))


def _height_curve(location: Location, segment: Segment) -> Iterator[Fault]:
    missing = [field for field in ("probability", "cost") if getattr(segment, field) is None]
    if len(missing) == 1 or not (segment.reliability_index or segment.designs):
        yield from (Fault((*location, field), Message(MISSING)) for field in missing)
    elif missing:
        template = gettext_noop(
            "This needs a height curve. Give the segment a probability and a cost, or remove it."
        )
        for field in ("heights_cm", "measures", "upkeep_per_cm"):
            if getattr(segment, field):
                yield Fault((*location, field), Message(template))


def _lengths(
    location: Location, indices: Mapping[str, tuple[float, ...]], segment: Segment
) -> Iterator[Fault]:
    years = len(segment.reliability_years)
    for name, values in indices.items():
        if years and len(values) != years:
            template = gettext_noop(
                "Give one index for each of the reliability_years: %(years)s, not %(count)s."
            )
            message = Message(template, years=years, count=len(values))
            yield Fault((*location, "reliability_index", name), message)


def _once_each(faults: Iterable[Fault]) -> Iterable[Fault]:
    """A slip that a program repeats in a thousand designs is named at the first."""
    first: dict[str, Fault] = {}
    for fault in faults:
        first.setdefault(fault.message, fault)
    return first.values()


def _designs(location: Location, segment: Segment) -> Iterator[Fault]:
    yield from unique_names(location, enumerate(design.name for design in segment.designs))
    by_name = {design.name: design for design in segment.designs}
    owners: dict[str, str] = {}
    for index, design in enumerate(segment.designs):
        here = (*location, index)
        yield from _lengths(here, design.reliability_index, segment)
        for name in design.reliability_index:
            if name not in segment.reliability_index:
                template = gettext_noop(
                    'The segment has no reliability indices for "%(name)s", so a design cannot '
                    "change them."
                )
                yield Fault((*here, "reliability_index", name), Message(template, name=name))
            elif (owner := owners.setdefault(name, design.part)) != design.part:
                template = gettext_noop(
                    'The parts "%(first)s" and "%(second)s" both change "%(name)s". Only one part '
                    "may change a mechanism."
                )
                message = Message(template, first=owner, second=design.part, name=name)
                yield Fault((*here, "reliability_index", name), message)
        for name in design.builds_on:
            if message_of_base := _bad_base(design, name, by_name.get(name)):
                yield Fault((*here, "builds_on"), message_of_base)


def no_such_design(name: str) -> Message:
    return Message(gettext_noop('The segment has no design "%(name)s".'), name=name)


def _bad_base(design: Design, name: str, base: Design | None) -> Message | None:
    if base is None:
        return no_such_design(name)
    if name == design.name:
        return Message(gettext_noop("A design cannot build on itself."))
    if base.part != design.part:
        template = gettext_noop(
            '"%(name)s" is a design of the part "%(part)s". A design builds only on its own part.'
        )
        return Message(template, name=name, part=base.part)
    if base.cost > design.cost:
        template = gettext_noop(
            'The design costs less than "%(name)s", on which it builds. Give its whole cost, '
            "including the %(cost)s million of that design."
        )
        return Message(template, name=name, cost=base.cost)
    return None


def committed_faults(document: Document) -> Iterator[Fault]:
    """Works that only clash with a rule are left to the solver, which names the conflict."""
    segments = {segment.name: segment for segment in document.segments}
    parts = {
        name: {design.name: design.part for design in segments[name].designs}
        for name in {works.segment for works in document.committed_works} & segments.keys()
    }
    taken = set()
    for index, works in enumerate(document.committed_works):
        location = ("committed_works", index)
        if works.year not in document.grid.years:
            template = gettext_noop(
                "No period starts in %(year)s. Move the works, or add that year to the grid."
            )
            yield Fault((*location, "year"), Message(template, year=works.year))
        if works.segment not in segments:
            template = gettext_noop('No segment is named "%(name)s".')
            yield Fault((*location, "segment"), Message(template, name=works.segment))
        elif (works.design is None) == (works.to_cm is None):
            yield Fault(location, Message(gettext_noop("Give either a design or to_cm.")))
        elif works.design and works.design not in parts[works.segment]:
            yield Fault((*location, "design"), no_such_design(works.design))
        elif message := _bad_height(document, segments[works.segment], works):
            yield Fault((*location, "to_cm"), message)
        else:
            slot = (works.segment, works.year, works.design and parts[works.segment][works.design])
            if slot in taken:
                template = gettext_noop(
                    "This part of the segment already has committed works in %(year)s. Remove one."
                )
                yield Fault(location, Message(template, year=works.year))
            taken.add(slot)


def _bad_height(document: Document, segment: Segment, works: CommittedWorks) -> Message | None:
    if works.to_cm is None:
        return None
    if not segment.has_height_curve:
        return NO_HEIGHT_CURVE
    if works.to_cm == 0:
        return Message(gettext_noop("A heightening must end above 0 cm."))
    if works.to_cm not in document.heights_of(segment):
        template = gettext_noop(
            "%(height)s cm is not among the segment's heights. Add it to heights_cm."
        )
        return Message(template, height=works.to_cm)
    return None
