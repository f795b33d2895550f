"""A list of works, checked against a document and laid out year by year."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from solver.document.curves import Floats, flood_probability, heightening_cost
from solver.document.magnitudes import highest_computable_cm
from solver.document.schema import Document, Segment
from solver.messages import Message, gettext_noop
from solver.result import Works


class PlanError(ValueError):
    """Works that cannot be built. `faults` says why, once for each."""

    def __init__(self, faults: Iterable[Message]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(self.faults)


@dataclass(frozen=True)
class Plan:
    """Works that can be built, with their costs. Arrays are [segment, year of the horizon]."""

    document: Document
    works: tuple[Works, ...]
    height_cm: Floats
    equivalent_cm: Floats
    probability_factor: Floats

    @staticmethod
    def at(by_year: Floats, elapsed: Floats, *, today: float) -> Floats:
        """One of the plan's arrays as [segment, moment]. Before the start it is `today`."""
        years = elapsed.astype(np.intp).clip(0, by_year.shape[1] - 1)
        return np.where(elapsed < 0, today, by_year[:, years])

    def probability(self, elapsed: Floats, *, standing: Floats | None = None) -> Floats:
        """P as [segment, moment], with the dike as it is then, or as it is at `standing`."""
        standing = elapsed if standing is None else standing
        heights = self.at(self.height_cm + self.equivalent_cm, standing, today=0.0)
        curves = [
            flood_probability(segment, self.document.start_year, elapsed, height)
            for segment, height in zip(self.document.segments, heights, strict=True)
        ]
        return np.array(curves) * self.at(self.probability_factor, standing, today=1.0)

    def ring_probability(self, probability: Floats) -> Floats:
        """From [segment, moment] to [moment], by the document's risk rule."""
        if self.document.risk_rule == "independent":
            return np.asarray(probability.sum(axis=0))
        return np.asarray(probability.max(axis=0))


def lay_out(document: Document, works: Iterable[Works]) -> Plan:
    """Order the works and cost them anew. Raises `PlanError`."""
    positions = {segment.name: index for index, segment in enumerate(document.segments)}
    shape = (len(positions), document.horizon_years)
    height, equivalent, factor = np.zeros(shape), np.zeros(shape), np.ones(shape)
    done: dict[str, list[Works]] = {name: [] for name in positions}
    priced, faults = [], []
    for item in sorted(works, key=lambda item: (item.year, positions.get(item.segment, -1))):
        if item.segment not in positions:
            faults.append(
                Message(gettext_noop('No segment is named "%(name)s".'), name=item.segment)
            )
            continue
        row = positions[item.segment]
        segment, earlier = document.segments[row], done[item.segment]
        causes = [*_bad_year(document, item, earlier), *_bad_measures(segment, item, earlier)]
        causes += _bad_heights(document, segment, item, earlier)
        earlier.append(item)
        template = gettext_noop("Segment %(segment)s, %(year)s: %(cause)s")
        faults += (Message(template, segment=item.segment, year=item.year, cause=c) for c in causes)
        if causes:
            continue
        item = _costed(segment, item)
        priced.append(item)
        onward = np.s_[row, item.year - document.start_year :]
        height[onward] = item.to_cm
        for measure in segment.measures:
            if measure.name in item.measures:
                equivalent[onward] += measure.equivalent_cm
                factor[onward] *= measure.probability_factor
    if faults:
        raise PlanError(faults)
    return Plan(document, tuple(priced), height, equivalent, factor)


def _costed(segment: Segment, works: Works) -> Works:
    raised = works.to_cm > works.from_cm
    cost = (heightening_cost(segment, works.from_cm, works.to_cm) or 0.0) if raised else 0.0
    measures = [measure for measure in segment.measures if measure.name in works.measures]
    for measure in measures:
        combined = measure.cost_with_heightening
        cost += combined if raised and combined is not None else measure.cost
    names = tuple(measure.name for measure in measures)
    low, high = float(works.from_cm), float(works.to_cm)
    return Works(segment.name, int(works.year), low, high, names, float(cost))


def _bad_year(document: Document, works: Works, earlier: list[Works]) -> Iterator[Message]:
    if works.year not in range(document.start_year, document.end_year):
        template = gettext_noop("Works must fall in a year from %(first)s to %(last)s.")
        yield Message(template, first=document.start_year, last=document.end_year - 1)
    if earlier and earlier[-1].year == works.year:
        yield Message(gettext_noop("There are two works in this year. Join them into one."))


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
