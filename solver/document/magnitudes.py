"""Refuses a document that would exhaust memory or overflow a float, before either happens."""

from collections.abc import Iterator

import numpy as np

from solver.document import limits
from solver.document.curves import Discounting, log_probability
from solver.document.faults import Fault, Location
from solver.document.schema import Document, ExponentialCost, Segment, TableProbability
from solver.messages import Message, gettext_noop


def oversize(document: Document) -> Iterator[Fault]:
    yield from _too_fine(document)
    yield from _too_many_designs(document)


def _too_many_designs(document: Document) -> Iterator[Fault]:
    count = sum(len(segment.designs) for segment in document.segments)
    for_each = len(document.grid.years) * len(document.failure_mechanisms)
    limit = min(limits.MAX_RING_DESIGNS, limits.MAX_DESIGN_STATES // for_each)
    if count > limit:
        template = gettext_noop(
            "The segments have %(count)s designs, and with these periods and mechanisms the limit "
            "is %(limit)s. Use fewer designs or periods."
        )
        yield Fault(("segments",), Message(template, count=count, limit=limit))


def _too_fine(document: Document) -> Iterator[Fault]:
    counts = [len(document.heights_of(s)) * 2 ** len(s.measures) for s in document.segments]
    segments, periods, levels = len(counts), len(document.grid.years), max(counts)
    if levels > limits.MAX_LEVELS:
        template = gettext_noop(
            "The heights and measures make %(count)s levels, and the limit is %(limit)s. "
            "Use fewer heights or measures."
        )
        index = counts.index(levels)
        segment = document.segments[index]
        own = segment.heights_cm or segment.measures
        location: Location = ("segments", index) if own else ("grid", "heights_cm")
        yield Fault(location, Message(template, count=levels, limit=limits.MAX_LEVELS))
    elif segments * periods * levels > limits.MAX_STATES or segments * levels**2 > limits.MAX_STEPS:
        template = gettext_noop(
            "%(segments)s segments with %(periods)s periods and %(levels)s levels need too much "
            "memory. Use fewer periods, heights or measures."
        )
        yield Fault(("grid",), Message(template, segments=segments, periods=periods, levels=levels))


def overflows(document: Document) -> Iterator[Fault]:
    template = gettext_noop(
        "This gives numbers too large to compute with, within the horizon and the heights. "
        "Check the values and their units."
    )
    with np.errstate(all="ignore"):
        exponents = list(_exponents(document))
    for location, exponent in exponents:
        if not exponent <= limits.MAX_EXPONENT:  # True of NaN too.
            yield Fault(location, Message(template))


def highest_computable_cm(document: Document, segment: Segment) -> float:
    """The height up to which a segment's cost, and the damage behind it, stay within range."""
    growths = [limits.MAX_EXPONENT / limits.MAX_HEIGHT_CM]
    if isinstance(segment.cost, ExponentialCost):
        growths.append(segment.cost.lambda_)
    if segment.name == (document.damage.reference_segment or document.segments[0].name):
        growths.append(document.damage.per_cm)
    return max(limits.MAX_EXPONENT / max(growths), document.heights_of(segment)[-1])


def _exponents(document: Document) -> Iterator[tuple[Location, float]]:
    """The largest argument that each field gives to exp()."""
    yield ("damage", "growth"), document.damage.growth * document.horizon_years
    reference = document.segments[document.reference_index]
    yield ("damage", "per_cm"), document.damage.per_cm * document.heights_of(reference)[-1]
    schedules = {"rates": Discounting.for_damage(document)}
    if document.discount.investment_rates:
        schedules["investment_rates"] = Discounting.for_investment(document)
    for name, schedule in schedules.items():
        # What negative rates add, which bounds the growth over any stretch of time.
        yield ("discount", name), float(np.diff(schedule.starts) @ -schedule.rates[:-1].clip(max=0))
    for index, segment in enumerate(document.segments):
        if segment.has_height_curve:
            yield ("segments", index, "probability"), _largest_log_probability(document, segment)
        if isinstance(segment.cost, ExponentialCost):
            top_cm = document.heights_of(segment)[-1]
            yield ("segments", index, "cost", "lambda"), segment.cost.lambda_ * top_cm


def _largest_log_probability(document: Document, segment: Segment) -> float:
    """ln P is bilinear between a table's points, so it peaks at one of them or at an edge."""
    top_cm = document.heights_of(segment)[-1] + sum(m.equivalent_cm for m in segment.measures)
    elapsed, heights = {0.0, float(document.horizon_years)}, {0.0, top_cm}
    if isinstance(segment.probability, TableProbability):
        elapsed |= {point.year - document.start_year for point in segment.probability.points}
        heights |= {point.height_cm for point in segment.probability.points}
    logs = log_probability(
        segment, document.start_year, np.array([*elapsed])[:, None], np.array([*heights])
    )
    return float(logs.max())
