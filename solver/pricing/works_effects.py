"""What each of a plan's works costs and changes, so that part of a plan is priced in an instant."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.document.curves import (
    Discounting,
    Floats,
    failure_probability,
    flood_probability,
    reliability_index,
    yearly_samples,
)
from solver.document.designs import Design
from solver.document.schema import Document
from solver.pricing.plan_cost import sample_weights, weakest, works_worth
from solver.pricing.plans import Plan, lay_out
from solver.result import Works


@dataclass(frozen=True)
class Effect:
    works: Works
    row: int
    """The segment's position."""
    investment: float
    """The present value, with upkeep."""
    probability: dict[int, Floats]
    """By the position of each mechanism that changes: P at the samples from the works' year on."""


class Dike:
    """Today's dike, on which works are built one at a time, in the order of their years."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.elapsed = np.append(yearly_samples(document), document.horizon_years)
        self.probability = lay_out(document, ()).probability(self.elapsed)
        """As [mechanism, segment, sample]."""
        self.factors = np.array([[segment.damage_factor] for segment in document.segments])
        self.is_weakest_link = [one.rule == "weakest_link" for one in document.failure_mechanisms]
        weights = sample_weights(document, Discounting.for_damage(document), self.elapsed)
        self.damage = (
            document.damage.initial * np.exp(document.damage.growth * self.elapsed) * weights
        )
        """The present value of a flood at each sample."""

    def build(self, effect: Effect) -> None:
        document, works = self.document, effect.works
        start = works.year - document.start_year
        for layer, probability in effect.probability.items():
            self.probability[layer, effect.row, start:] = probability
        if effect.row == document.reference_index:
            self.damage[start:] *= np.exp(document.damage.per_cm * (works.to_cm - works.from_cm))

    def risk(self) -> float:
        """The expected damage, with the weakest segment chosen sample by sample."""
        total = np.zeros(len(self.elapsed))
        for layer, is_weakest_link in zip(self.probability, self.is_weakest_link, strict=True):
            if is_weakest_link:
                rows = weakest(layer, self.factors)
                total += layer[rows, np.arange(len(rows))] * self.factors[rows, 0]
            else:
                total += self.factors[:, 0] @ layer
        return float(total @ self.damage)

    def probability_in(self, year: int) -> float:
        column = self.probability[..., year - self.document.start_year]
        return float(np.where(self.is_weakest_link, column.max(axis=1), column.sum(axis=1)).sum())


def effects_of(plan: Plan) -> Iterator[Effect]:
    """In the order of the plan's works. Each takes the earlier works on its part as built."""
    document = plan.document
    elapsed = np.append(yearly_samples(document), document.horizon_years)
    discounting = Discounting.for_investment(document)
    moments = np.arange(float(document.horizon_years))
    worth = [works_worth(document, segment, moments) for segment in document.segments]
    weights = sample_weights(document, discounting, elapsed)
    rows = {segment.name: row for row, segment in enumerate(document.segments)}
    layers = {one.name: layer for layer, one in enumerate(document.failure_mechanisms)}
    present: dict[tuple[int, str], Design] = {}
    for works in plan.works:
        row, start = rows[works.segment], works.year - document.start_year
        segment, onward = document.segments[row], elapsed[start:]
        changed = {}
        if works.design is None:
            height = plan.height_cm[row, start] + plan.equivalent_cm[row, start]
            curve = flood_probability(segment, document.start_year, onward, np.full(1, height))
            name = document.height_mechanism(segment) or ""
            changed[layers[name]] = curve * plan.probability_factor[row, start]
        else:
            design = next(one for _year, one in plan.designs[row] if one.name == works.design)
            replaced = present.get((row, design.part), design)
            present[row, design.part] = design
            undone = {name: segment.reliability_index[name] for name in replaced.reliability_index}
            for name, values in (undone | design.reliability_index).items():
                index = reliability_index(segment, values, document.start_year, onward)
                changed[layers[name]] = failure_probability(index)
        investment = works.cost * worth[row][start]
        investment += segment.upkeep_per_cm * (works.to_cm - works.from_cm) * weights[start:].sum()
        yield Effect(works, row, float(investment), changed)
