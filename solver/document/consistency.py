"""Checks that a document's values, each sound alone, also fit together."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, product

from solver.document import limits
from solver.document.design_checks import committed_faults, mechanism_faults, segment_faults
from solver.document.faults import Fault, Location, above_one
from solver.document.lists import EMPTY, ascending, repeats, unique_names
from solver.document.magnitudes import overflows, oversize
from solver.document.schema import Document, Segment, TableCost, TableProbability
from solver.messages import Message, gettext_noop


def inconsistencies(document: Document, unknown: Collection[Location] = ()) -> Iterator[Fault]:
    """`unknown` holds the fields and segments that are stand-ins, and so prove nothing."""
    faults = list(islice(_misfits(document, unknown), limits.MAX_FAULTS + 1))
    yield from faults
    if not faults and not unknown:
        yield from list(oversize(document)) or overflows(document)


def _misfits(document: Document, unknown: Collection[Location]) -> Iterator[Fault]:
    def known(*fields: str) -> bool:
        return not any((field,) in unknown for field in fields)

    segments = {
        index: segment
        for index, segment in enumerate(document.segments)
        if ("segments", index) not in unknown
    }
    yield from _discounting(document)
    yield from _budgets(document)
    if known("grid"):
        if document.grid.heights_cm or any(each.has_height_curve for each in segments.values()):
            yield from ascending(("grid", "heights_cm"), document.grid.heights_cm, 0)
        start = document.start_year if known("start_year") else None
        yield from ascending(("grid", "years"), document.grid.years, start)
    if known("grid", "start_year", "horizon_years"):
        yield from _periods_within_horizon(document)
    if known("segments") and len(segments) == len(document.segments):
        yield from _ring(document)
        yield from _standards(document)
        if known("grid"):
            yield from committed_faults(document)
    if known("mechanisms"):
        yield from mechanism_faults(document, segments)
    yield from unique_names(("segments",), ((i, each.name) for i, each in segments.items()))
    for index, segment in segments.items():
        heights = document.heights_of(segment) if segment.heights_cm or known("grid") else None
        yield from _segment(("segments", index), segment, heights)
        yield from segment_faults(("segments", index), segment)


def _periods_within_horizon(document: Document) -> Iterator[Fault]:
    if (last := max(document.grid.years, default=0)) >= document.end_year:
        template = gettext_noop(
            "A period starts in %(year)s, but the horizon ends in %(end)s. "
            "Remove it, or raise horizon_years."
        )
        yield Fault(("grid", "years"), Message(template, year=last, end=document.end_year))


def _discounting(document: Document) -> Iterator[Fault]:
    schedules = {"rates": document.discount.rates}
    if document.discount.investment_rates:
        schedules["investment_rates"] = document.discount.investment_rates
    for name, bands in schedules.items():
        yield from ascending(("discount", name), [band.after_years for band in bands], 0)
        if bands and bands[-1].rate < limits.MIN_LAST_RATE:
            template = gettext_noop(
                "The last rate lasts for ever, so it must be clearly above 0, or costs have no end."
            )
            yield Fault(("discount", name, len(bands) - 1, "rate"), Message(template))


def _budgets(document: Document) -> Iterator[Fault]:
    for index, budget in enumerate(document.budgets):
        if budget.to_year < budget.from_year:
            template = gettext_noop("The budget ends in %(end)s, before it starts in %(start)s.")
            message = Message(template, start=budget.from_year, end=budget.to_year)
            yield Fault(("budgets", index, "to_year"), message)


def _standards(document: Document) -> Iterator[Fault]:
    known = {segment.name for segment in document.segments}
    for index, standard in enumerate(document.standards):
        location, names = ("standards", index, "segments"), standard.segments
        if names == ():
            yield Fault(location, EMPTY)
        for name in dict.fromkeys(names or ()):
            if name not in known:
                template = gettext_noop('No segment is named "%(name)s".')
                yield Fault(location, Message(template, name=name))


def _ring(document: Document) -> Iterator[Fault]:
    reference = document.damage.reference_segment
    if not document.segments:
        yield Fault(("segments",), Message(gettext_noop("A ring needs at least one segment.")))
    elif reference is not None and all(each.name != reference for each in document.segments):
        message = Message(gettext_noop('No segment is named "%(name)s".'), name=reference)
        yield Fault(("damage", "reference_segment"), message)


def _segment(
    location: Location, segment: Segment, heights: Sequence[float] | None
) -> Iterator[Fault]:
    if segment.heights_cm:
        yield from ascending((*location, "heights_cm"), segment.heights_cm, 0)
    names = enumerate(measure.name for measure in segment.measures)
    yield from unique_names((*location, "measures"), names)
    if isinstance(segment.probability, TableProbability):
        yield from _probability_table((*location, "probability", "points"), segment.probability)
    if isinstance(segment.cost, TableCost):
        yield from _cost_table((*location, "cost", "steps"), segment.cost, heights)


def _probability_table(location: Location, table: TableProbability) -> Iterator[Fault]:
    cells = [(point.year, point.height_cm) for point in table.points]
    years, heights = sorted({year for year, _ in cells}), sorted({height for _, height in cells})
    if not cells:
        yield Fault(location, EMPTY)
    for index, _ in repeats(enumerate(cells)):
        template = gettext_noop("The point for %(year)s at %(height)s cm is given twice.")
        year, height = cells[index]
        yield Fault((*location, index), Message(template, year=year, height=height))
    given = set(cells)
    if gap := next((cell for cell in product(years, heights) if cell not in given), None):
        template = gettext_noop(
            "The point for %(year)s at %(height)s cm is missing. Give every height for every year."
        )
        yield Fault(location, Message(template, year=gap[0], height=gap[1]))
    for index, point in enumerate(table.points):
        if point.year == years[0] and point.probability > 1:
            yield Fault((*location, index, "probability"), above_one(point.probability))


def _cost_table(
    location: Location, table: TableCost, heights: Sequence[float] | None
) -> Iterator[Fault]:
    steps = [(step.from_cm, step.to_cm) for step in table.steps]
    for index, _ in repeats(enumerate(steps)):
        template = gettext_noop("The step from %(low)s to %(high)s cm is given twice.")
        low, high = steps[index]
        yield Fault((*location, index), Message(template, low=low, high=high))
    allowed = set(heights or ())
    for index, (low, high) in enumerate(steps):
        if high <= low:
            template = gettext_noop("A step must rise, but goes from %(low)s to %(high)s cm.")
            yield Fault((*location, index, "to_cm"), Message(template, low=low, high=high))
        for name, height in (("from_cm", low), ("to_cm", high)):
            if allowed and height not in allowed:
                template = gettext_noop(
                    "%(height)s cm is not among the segment's heights. Add it to heights_cm."
                )
                yield Fault((*location, index, name), Message(template, height=height))
