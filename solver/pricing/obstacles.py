"""Why works cannot be built."""

from collections.abc import Iterator

from solver.document.curves import heightening_cost
from solver.document.design_checks import NO_HEIGHT_CURVE
from solver.document.magnitudes import highest_computable_cm
from solver.document.schema import Document, Segment
from solver.messages import Message, gettext_noop
from solver.result import Works


def obstacles(
    document: Document, segment: Segment, works: Works, earlier: list[Works]
) -> Iterator[Message]:
    """`earlier` holds the works before these on the same part of the segment."""
    yield from _bad_year(document, works, earlier)
    if works.design is not None:
        yield from _bad_design(works, earlier)
    elif not segment.has_height_curve:
        yield NO_HEIGHT_CURVE
    else:
        yield from _bad_measures(segment, works, earlier)
        yield from _bad_heights(document, segment, works, earlier)


def _bad_design(works: Works, earlier: list[Works]) -> Iterator[Message]:
    if works.to_cm != works.from_cm or works.measures:
        template = gettext_noop("Give the design, and the heightening or measures, as two works.")
        yield Message(template)
    if earlier and earlier[-1].design == works.design:
        yield Message(gettext_noop('The design "%(name)s" is already there.'), name=works.design)


def _bad_year(document: Document, works: Works, earlier: list[Works]) -> Iterator[Message]:
    if works.year not in range(document.start_year, document.end_year):
        template = gettext_noop("Works must fall in a year from %(first)s to %(last)s.")
        yield Message(template, first=document.start_year, last=document.end_year - 1)
    if earlier and earlier[-1].year == works.year:
        if works.design is None:
            yield Message(gettext_noop("There are two works in this year. Join them into one."))
        else:
            template = gettext_noop(
                'One part cannot get both "%(first)s" and "%(second)s" in a year.'
            )
            yield Message(template, first=earlier[-1].design, second=works.design)


def _bad_heights(
    document: Document, segment: Segment, works: Works, earlier: list[Works]
) -> Iterator[Message]:
    low, high = works.from_cm, works.to_cm
    standing = earlier[-1].to_cm if earlier else 0.0
    top_cm = highest_computable_cm(document, segment)
    if low != standing:
        template = gettext_noop(
            "The works start from %(low)s cm, but the dike is at %(height)s cm."
        )
        yield Message(template, low=low, height=standing)
    elif not high >= low:
        template = gettext_noop("A dike cannot be lowered, as from %(low)s to %(high)s cm.")
        yield Message(template, low=low, high=high)
    elif high > top_cm:
        template = gettext_noop("%(height)s cm is too high to price. Check the unit.")
        yield Message(template, height=high)
    elif high == low and not works.measures:
        yield Message(gettext_noop("The works change nothing. Raise the dike or add a measure."))
    elif high > low and heightening_cost(segment, low, high) is None:
        template = gettext_noop("The cost table has no step from %(low)s to %(high)s cm.")
        yield Message(template, low=low, high=high)


def _bad_measures(segment: Segment, works: Works, earlier: list[Works]) -> Iterator[Message]:
    taken = {name for item in earlier for name in item.measures}
    for name in works.measures:
        if all(measure.name != name for measure in segment.measures):
            yield Message(gettext_noop('The segment has no measure "%(name)s".'), name=name)
        elif name in taken:
            yield Message(gettext_noop('The measure "%(name)s" is already taken.'), name=name)
        taken.add(name)
    for measure in segment.measures:
        if measure.required_by_heightening and works.to_cm > 0 and measure.name not in taken:
            template = gettext_noop('The dike cannot be raised without the measure "%(name)s".')
            yield Message(template, name=measure.name)
        if measure.after_heightening and works.to_cm == 0 and measure.name in works.measures:
            template = gettext_noop('The measure "%(name)s" needs a dike that has been raised.')
            yield Message(template, name=measure.name)
