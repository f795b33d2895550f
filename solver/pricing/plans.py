"""A list of works, checked against a document and laid out year by year."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from solver.document.curves import (
    Floats,
    failure_probability,
    flood_probability,
    heightening_cost,
    reliability_index,
)
from solver.document.design_checks import no_such_design
from solver.document.designs import Design
from solver.document.schema import Document, Segment
from solver.messages import Message, gettext_noop
from solver.pricing.obstacles import obstacles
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
    designs: Sequence[Sequence[tuple[int, Design]]]
    """For each segment, the designs that it gets, each after its year."""
    parts: Mapping[tuple[str, str | None], str]
    """By the names of a segment and of such a design."""

    @staticmethod
    def at(by_year: Floats, elapsed: Floats, *, today: float) -> Floats:
        """One of the plan's arrays as [segment, moment]. Before the start it is `today`."""
        years = elapsed.astype(np.intp).clip(0, by_year.shape[1] - 1)
        return np.where(elapsed < 0, today, by_year[:, years])

    def indices(self, row: int, elapsed: Floats, standing: Floats) -> dict[str, Floats]:
        """β for each mechanism that a segment has indices for, as the dike is at `standing`."""
        segment, start = self.document.segments[row], self.document.start_year
        today = {
            name: reliability_index(segment, values, start, elapsed)
            for name, values in segment.reliability_index.items()
        }
        indices = dict(today)
        present: dict[str, Design] = {}
        for year, design in self.designs[row]:
            replaced = present.get(design.part)
            changed = {name: today[name] for name in replaced.reliability_index} if replaced else {}
            for name, values in design.reliability_index.items():
                changed[name] = reliability_index(segment, values, start, elapsed)
            for name, index in changed.items():
                indices[name] = np.where(standing >= year - start, index, indices[name])
            present[design.part] = design
        return indices

    def probability(self, elapsed: Floats, *, standing: Floats | None = None) -> Floats:
        """P as [mechanism, segment, moment], with the dike as it is then, or at `standing`."""
        document = self.document
        standing = elapsed if standing is None else standing
        heights = self.at(self.height_cm + self.equivalent_cm, standing, today=0.0)
        factors = self.at(self.probability_factor, standing, today=1.0)
        layers = {each.name: layer for layer, each in enumerate(document.failure_mechanisms)}
        probability = np.zeros((len(layers), *heights.shape))
        for row, segment in enumerate(document.segments):
            if segment.probability:
                curve = flood_probability(segment, document.start_year, elapsed, heights[row])
                name = segment.probability.mechanism
                probability[layers[name] if name else 0, row] = curve * factors[row]
            for name, index in self.indices(row, elapsed, standing).items():
                probability[layers[name], row] = failure_probability(index)
        return probability

    def by_mechanism(self, probability: Floats) -> Floats:
        """From [mechanism, segment, moment] to [mechanism, moment], each by its own rule."""
        layers = zip(self.document.failure_mechanisms, probability, strict=True)
        return np.array(
            [p.sum(axis=0) if each.rule == "independent" else p.max(axis=0) for each, p in layers]
        )

    def ring_probability(self, probability: Floats) -> Floats:
        """From [mechanism, segment, moment] to [moment]."""
        return np.asarray(self.by_mechanism(probability).sum(axis=0))

    def part_of(self, works: Works) -> str | None:
        """The part that one of the plan's works is on. None for the height curve."""
        return self.parts.get((works.segment, works.design))


def lay_out(document: Document, works: Iterable[Works]) -> Plan:
    """Order the works and cost them anew. Raises `PlanError`."""
    positions = {segment.name: index for index, segment in enumerate(document.segments)}
    shape = (len(positions), document.horizon_years)
    height, equivalent, factor = np.zeros(shape), np.zeros(shape), np.ones(shape)
    built: list[list[tuple[int, Design]]] = [[] for _ in positions]
    parts: dict[tuple[str, str | None], str] = {}
    done: dict[tuple[str, str | None], list[Works]] = {}
    priced, faults = [], []

    @cache
    def designs_of(row: int) -> dict[str | None, Design]:
        return {design.name: design for design in document.segments[row].designs}

    def order(item: Works) -> tuple[int, int, str]:
        row = positions.get(item.segment, -1)
        design = designs_of(row).get(item.design)
        return item.year, row, design.part if design else ""

    for item in sorted(works, key=order):
        if item.segment not in positions:
            faults.append(
                Message(gettext_noop('No segment is named "%(name)s".'), name=item.segment)
            )
            continue
        row = positions[item.segment]
        segment, design = document.segments[row], designs_of(row).get(item.design)
        if item.design is not None and design is None:
            earlier, causes = [], [no_such_design(item.design)]
        else:
            earlier = done.setdefault((item.segment, design.part if design else None), [])
            causes = list(obstacles(document, segment, item, earlier))
        present = designs_of(row).get(earlier[-1].design) if earlier else None
        earlier.append(item)
        template = gettext_noop("Segment %(segment)s, %(year)s: %(cause)s")
        faults += (Message(template, segment=item.segment, year=item.year, cause=c) for c in causes)
        if causes:
            continue
        if design:
            year, cm, cost = int(item.year), float(height[row, -1]), design.cost_after(present)
            priced.append(Works(segment.name, year, cm, cm, cost=cost, design=design.name))
            built[row].append((year, design))
            parts[segment.name, design.name] = design.part
            continue
        item = costed(segment, item)
        priced.append(item)
        onward = np.s_[row, item.year - document.start_year :]
        height[onward] = item.to_cm
        for measure in segment.measures:
            if measure.name in item.measures:
                equivalent[onward] += measure.equivalent_cm
                factor[onward] *= measure.probability_factor
    if faults:
        raise PlanError(faults)
    return Plan(document, tuple(priced), height, equivalent, factor, built, parts)


def costed(segment: Segment, works: Works) -> Works:
    raised = works.to_cm > works.from_cm
    cost = (heightening_cost(segment, works.from_cm, works.to_cm) or 0.0) if raised else 0.0
    measures = [measure for measure in segment.measures if measure.name in works.measures]
    for measure in measures:
        combined = measure.cost_with_heightening
        cost += combined if raised and combined is not None else measure.cost
    names = tuple(measure.name for measure in measures)
    low, high = float(works.from_cm), float(works.to_cm)
    return Works(segment.name, int(works.year), low, high, names, float(cost))
