"""A plan through time: heights, flood probabilities, and the standard that the plan implies."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from solver.document.curves import Floats, yearly_samples
from solver.document.schema import Document
from solver.pricing.plan_cost import weakest
from solver.pricing.plans import Plan, lay_out
from solver.result import Works

if TYPE_CHECKING:
    import pandas as pd

ROUND_YEARS = 10


@dataclass(frozen=True)
class YearlySeries:
    """One value for each year of the horizon, at the sample where standards are tested."""

    years: tuple[int, ...]
    probability: dict[str, tuple[float, ...]]
    """By segment name, summed over the mechanisms."""
    height_cm: dict[str, tuple[float, ...]]
    """By segment name."""
    ring_probability: tuple[float, ...]
    weakest_segment: tuple[str, ...]
    middle_probability: tuple[float | None, ...]
    """P_mid, the economically optimal standard. None where the plan implies none."""
    mechanism_probability: dict[str, tuple[float, ...]] = field(default_factory=dict)
    """The ring's, by mechanism name. They add up to `ring_probability`."""
    segment_mechanism_probability: dict[str, dict[str, tuple[float, ...]]] = field(
        default_factory=dict
    )
    """By segment name, and then by the name of each mechanism that the segment has."""

    def to_frame(self) -> "pd.DataFrame":
        """Indexed by year. The segment Lake has the columns probability:Lake and height_cm:Lake.

        Where there are several mechanisms, piping has the column mechanism:piping.
        """
        import pandas as pd  # Here, since it takes longer to import than most rings take to solve.

        columns = {
            "ring_probability": self.ring_probability,
            "middle_probability": np.array(self.middle_probability, dtype=float),
            "weakest_segment": self.weakest_segment,
            **{f"probability:{name}": values for name, values in self.probability.items()},
            **{f"height_cm:{name}": values for name, values in self.height_cm.items()},
        }
        if len(self.mechanism_probability) > 1:
            columns |= {f"mechanism:{name}": p for name, p in self.mechanism_probability.items()}
        return pd.DataFrame(columns, index=pd.Index(self.years, name="year"))


def yearly_series(document: Document, works: Iterable[Works]) -> YearlySeries:
    plan = lay_out(document, works)
    elapsed = yearly_samples(document)
    layers = plan.probability(elapsed)
    probability = layers.sum(axis=0)
    mechanisms = [mechanism.name for mechanism in document.failure_mechanisms]
    names = [segment.name for segment in document.segments]
    factors = np.array([[segment.damage_factor] for segment in document.segments])
    return YearlySeries(
        years=tuple(range(document.start_year, document.end_year)),
        probability=dict(zip(names, map(tuple, probability.tolist()), strict=True)),
        height_cm=dict(zip(names, map(tuple, plan.height_cm.tolist()), strict=True)),
        ring_probability=tuple(plan.ring_probability(layers).tolist()),
        weakest_segment=tuple(names[index] for index in weakest(probability, factors)),
        middle_probability=_middle_probability(plan, elapsed),
        mechanism_probability=dict(
            zip(mechanisms, map(tuple, plan.by_mechanism(layers).tolist()), strict=True)
        ),
        segment_mechanism_probability={
            segment.name: {
                name: tuple(layers[layer, row].tolist())
                for layer, name in enumerate(mechanisms)
                if name in segment.reliability_index or name == document.height_mechanism(segment)
            }
            for row, segment in enumerate(document.segments)
        },
    )


def optimal_standard(document: Document, works: Iterable[Works], year: int = 2050) -> float | None:
    """The middle probability in a year: the `yearly_series` value for that year.

    None for a year outside the horizon, and where no round of works lowers the expected damage
    to something above zero.
    """
    if not document.start_year <= year < document.end_year:
        return None
    elapsed = yearly_samples(document)[[year - document.start_year]]
    return _middle_probability(lay_out(document, works), elapsed)[0]


def rounds(works: Iterable[Works]) -> list[tuple[int, int]]:
    """The first and last year of each round, from works that are ordered by year.

    A round takes in the works of up to ROUND_YEARS after its first year, and ends before the
    year in which one of its segments has works again.
    """
    by_year: dict[int, set[str]] = {}
    for item in works:
        by_year.setdefault(item.year, set()).add(item.segment)
    spans: list[tuple[int, int]] = []
    in_round: set[str] = set()
    for year, segments in by_year.items():
        if spans and year - spans[-1][0] <= ROUND_YEARS and not segments & in_round:
            spans[-1] = (spans[-1][0], year)
            in_round |= segments
        else:
            spans.append((year, year))
            in_round = set(segments)
    return spans


def _middle_probability(plan: Plan, elapsed: Floats) -> tuple[float | None, ...]:
    """The logarithmic mean of the expected damage around the next round, over today's damage."""
    document = plan.document
    spans = np.array(rounds(plan.works), dtype=float).reshape(-1, 2) - document.start_year
    first, last = spans.T
    # Both sides are taken at the round's first year, so that only the works tell them apart.
    before = plan.ring_probability(plan.probability(first, standing=first - 1))
    before = before * _flood_damage(plan, first, standing=first - 1)
    after = plan.ring_probability(plan.probability(first, standing=last))
    after = after * _flood_damage(plan, first, standing=last)
    counts = (after > 0) & (after < before * (1 - 1e-9))
    if not counts.any():
        return (None,) * len(elapsed)
    first, before, after = first[counts], before[counts], after[counts]
    middle = (before - after) / (np.log(before) - np.log(after))
    following = np.searchsorted(first, elapsed).clip(max=len(first) - 1)
    return tuple((middle[following] / _flood_damage(plan, elapsed, standing=elapsed)).tolist())


def _flood_damage(plan: Plan, elapsed: Floats, *, standing: Floats) -> Floats:
    """V relative to its initial value, which cancels out, with the height term."""
    document = plan.document
    height_cm = plan.at(plan.height_cm, standing, today=0.0)[document.reference_index]
    return np.asarray(np.exp(document.damage.growth * elapsed + document.damage.per_cm * height_cm))
