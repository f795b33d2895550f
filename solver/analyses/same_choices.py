"""The best plan with the choices of a tool that builds in a few years only, and never rebuilds.

What it saves on that tool's plan is better search. What the optimum saves on it is wider choice.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from solver.document.curves import Floats, failure_probability, reliability_index
from solver.document.designs import Design, SegmentPart
from solver.document.schema import Document
from solver.formulations.one_of_each import Group, cheapest_of_each
from solver.messages import Message, gettext_noop
from solver.options import NotApplicableError
from solver.pricing.plan_cost import price_plan, works_worth
from solver.pricing.works_effects import Dike
from solver.result import Works

_Path = tuple[tuple[int, Design], ...]


@dataclass(frozen=True)
class SameChoices:
    works: tuple[Works, ...]
    true_objective: float
    bound: float
    """No plan with these choices has a lower `true_objective`."""


def best_of_same_choices(
    document: Document, years: Iterable[int], *, time_limit: float = math.inf
) -> SameChoices:
    """Each part gets at most one design, in one of these years.

    A design that builds on others comes whole in the first year, or later on top of the last that
    it names. In VRTOOL's designs that is the screen or geotextile, since only soil may wait.
    It minimises `true_objective`, and heeds none of the document's rules, as VRTOOL heeds none.
    Raises `NotApplicableError` for height curves, and for damage that differs by segment.
    """
    check_same_choices(document)
    years = sorted(year for year in set(years) if document.start_year <= year < document.end_year)
    dike = Dike(document)
    today = dike.probability * dike.factors * dike.damage
    links = [layer for layer, is_link in enumerate(dike.is_weakest_link) if is_link]
    names = [mechanism.name for mechanism in document.failure_mechanisms]
    fixed, groups, choices = today.copy(), [], []
    for row, segment in enumerate(document.segments):
        for part in document.parts_of(segment):
            paths = list(_paths(part, years))
            costs = np.array(_investments(document, row, paths), dtype=float)
            shared = {}
            for name in part.mechanisms:
                layer = names.index(name)
                risk = _probability(dike, row, name, paths) * dike.factors[row] * dike.damage
                fixed[layer, row] = 0.0
                if layer in links:
                    shared[links.index(layer)] = risk
                else:
                    costs += risk.sum(axis=1)
            groups.append(Group(costs, shared))
            choices.append((segment.name, paths))
    chosen, bound = cheapest_of_each(groups, fixed[links].max(axis=1), time_limit)
    works = [
        Works(name, year, design=design.name)
        for (name, paths), index in zip(choices, chosen, strict=True)
        for year, design in paths[index]
    ]
    pricing = price_plan(document, works)
    bound += float(np.delete(fixed, links, axis=0).sum())
    return SameChoices(pricing.works, pricing.true_objective, min(bound, pricing.true_objective))


def check_same_choices(document: Document) -> None:
    """Raises `NotApplicableError` for a ring whose choices are of another kind."""
    if any(segment.has_height_curve for segment in document.segments):
        template = gettext_noop(
            "This compares choices among designs, and the ring has height curves."
        )
        raise NotApplicableError(Message(template))
    if len({segment.damage_factor for segment in document.segments}) > 1:
        template = gettext_noop("This needs the same damage factor on every segment.")
        raise NotApplicableError(Message(template))


def _paths(part: SegmentPart, years: list[int]) -> Iterator[_Path]:
    """Today's dike comes first."""
    designs = {design.name: design for design in part.designs}
    yield ()
    for year in years:
        alone = (one for one in part.designs if year == years[0] or not one.builds_on)
        yield from (((year, design),) for design in alone)
    for early, late in combinations(years, 2):
        for design in part.designs:
            if design.builds_on:
                yield (early, designs[design.builds_on[-1]]), (late, design)


def _investments(document: Document, row: int, paths: list[_Path]) -> list[float]:
    moments = np.arange(float(document.horizon_years))
    worth = works_worth(document, document.segments[row], moments).tolist()
    return [
        sum(
            design.cost_after(path[step - 1][1] if step else None)
            * worth[year - document.start_year]
            for step, (year, design) in enumerate(path)
        )
        for path in paths
    ]


def _probability(dike: Dike, row: int, mechanism: str, paths: list[_Path]) -> Floats:
    """As [path, sample]."""
    segment, start = dike.document.segments[row], dike.document.start_year
    today = segment.reliability_index[mechanism]
    curves: dict[tuple[float, ...], Floats] = {}

    def curve(values: tuple[float, ...]) -> Floats:
        if values not in curves:
            index = reliability_index(segment, values, start, dike.elapsed)
            curves[values] = failure_probability(index)
        return curves[values]

    probability = np.tile(curve(today), (len(paths), 1))
    for samples, path in zip(probability, paths, strict=True):
        for year, design in path:
            built = curve(design.reliability_index.get(mechanism, today))
            samples[year - start :] = built[year - start :]
    return probability
