"""A document as arrays: what each level and each works costs in each period."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Flags, Floats, Ints, Plan, along, levels_before
from solver.document.schema import DiscountBand, Document, ExponentialProbability, Segment
from solver.problem.levels import Levels, levels_of

TIE = 1e-9
"""Relative difference within which two risks are equal, and a rule still counts as met."""


@dataclass(frozen=True)
class Spending:
    """A budget, on the works in some periods."""

    periods: slice
    amount: float


@dataclass(frozen=True)
class SharedStandard:
    """A standard on the sum of the segments' probabilities, in one year."""

    period: int
    share: Floats
    """How much of the standard each level uses up. Axes: segment, level."""


@dataclass(frozen=True)
class Tables:
    """All amounts are present values, unless said otherwise.

    Segments with fewer levels than others are padded with levels that are not allowed.
    """

    levels: tuple[Levels, ...]
    price: Floats
    """Undiscounted. Axes: segment, from level, to level."""
    works_weight: Floats
    """Turns a price into a present value with its upkeep. Axes: segment, period."""
    upkeep: Floats
    """The upkeep per cm. Axes: segment, period, level."""
    risk: Floats
    """K times the segment's damage factor. Axes: segment, period, level."""
    rank: Ints
    """In each period, 0 for the safest level of any segment. Axes: segment, period, level."""
    height_term: Floats
    """Multiplies the ring's damage. Axis: level of the reference segment."""
    reference: int
    independent: bool
    equal_factors: bool
    allowed: Flags
    """What standards and renew-by years leave. Axes: segment, period, level."""
    first_works_period: int
    ready: Ints
    """After works in a period, the first period for the next. Axes: segment, period."""
    budgets: tuple[Spending, ...]
    shared_standards: tuple[SharedStandard, ...]

    @property
    def height_matters(self) -> bool:
        """Whether one segment's height scales the damage of the others: model D."""
        return len(self.levels) > 1 and bool(np.ptp(self.height_term) > 0)

    @property
    def separable(self) -> bool:
        """Whether the ring's expected damage is the sum of `own_risk`."""
        return len(self.levels) == 1 or (self.independent and not self.height_matters)

    @property
    def one_damage(self) -> bool:
        """Whether the ring's expected damage is the largest `own_risk`, as in the paper."""
        plain = self.equal_factors and not self.independent and not self.height_matters
        return plain or len(self.levels) == 1

    @cached_property
    def own_risk(self) -> Floats:
        """The expected damage of each segment alone, where the height of no other matters."""
        return self.risk * self.height_term if len(self.levels) == 1 else self.risk

    def prices_of(self, plan: Plan) -> Floats:
        """What a plan spends, undiscounted. Axes: segment, period."""
        before = levels_before(plan)
        segments = np.arange(len(plan))[:, None]
        return np.where(plan == before, 0.0, self.price[segments, before, plan])

    def cost_of(self, plan: Plan) -> float:
        """The paper's objective (2)."""
        risk = along(self.risk, plan)
        if self.independent:
            ring = risk.sum(axis=0)
        else:
            ranks = np.take_along_axis(self.rank, plan[:, :, None], axis=2)[:, :, 0]
            ring = risk[ranks.argmax(axis=0), np.arange(plan.shape[1])]
        damage = ring @ self.height_term[plan[self.reference]]
        works = (self.prices_of(plan) * self.works_weight).sum()
        return float(works + along(self.upkeep, plan).sum() + damage)


def build_tables(document: Document) -> Tables:
    segments, discount = document.segments, document.discount
    levels = tuple(levels_of(segment, document.heights_of(segment)) for segment in segments)
    years = np.array(document.grid.years)
    starts = (years - document.start_year).astype(np.int64)
    shape = (len(segments), len(years), max(map(len, levels)))

    samples = np.append(np.arange(document.horizon_years) + 0.5, document.horizon_years)
    continuous = discount.compounding == "continuous"
    money_rates = discount.investment_rates or discount.rates
    damage = document.damage.initial * np.exp(document.damage.growth * samples)
    damage *= _sample_weights(discount.rates, continuous, samples)
    upkeep_weight = np.add.reduceat(_sample_weights(money_rates, continuous, samples), starts)
    factor, for_ever = _discounting(money_rates, continuous, starts.astype(float))
    groups = _standards_by_segments(document, samples)
    independent = document.risk_rule == "independent" and len(segments) > 1

    price = np.full((shape[0], shape[2], shape[2]), np.inf)
    exposure, upkeep, allowed = np.zeros(shape), np.zeros(shape), np.zeros(shape, dtype=bool)
    shares = np.zeros((len(groups) if independent else 0, len(samples), *shape[::2]))
    for index, (segment, own) in enumerate(zip(segments, levels, strict=True)):
        count = len(own)
        probability = probabilities(document, segment, own, samples)
        price[index, :count, :count] = own.price
        exposure[index, :, :count] = np.add.reduceat(probability * damage[:, None], starts)
        upkeep[index, :, :count] = np.outer(upkeep_weight, segment.upkeep_per_cm * own.height_cm)
        allowed[index, :, :count] = True
        for group, (members, strictest) in enumerate(groups.items()):
            if members[index]:
                share = probability / strictest[:, None]
                allowed[index, :, :count] &= np.maximum.reduceat(share, starts) <= 1 + TIE
                if independent:
                    shares[group, :, index, :count] = share
        if segment.renew_by_year is not None:
            in_time = int(np.searchsorted(years, segment.renew_by_year, side="right"))
            allowed[index, max(in_time - 1, 0) :, 0] = False
            allowed[index] &= in_time > 0

    factors = np.array([segment.damage_factor for segment in segments], dtype=float)
    heights = levels[document.reference_index].height_cm
    heights = np.pad(heights, (0, shape[2] - len(heights)))
    intervals = np.array([max(segment.min_interval_years, 1) for segment in segments])
    upkeep_shares = np.array([segment.upkeep_share for segment in segments])
    return Tables(
        levels=levels,
        price=price,
        # Never 0, which would turn the infinite price of impossible works into NaN.
        works_weight=np.maximum(factor + np.outer(upkeep_shares, for_ever), 1e-300),
        upkeep=upkeep,
        risk=exposure * factors[:, None, None],
        rank=_ranks(exposure, factors),
        height_term=np.exp(document.damage.per_cm * heights),
        reference=document.reference_index,
        independent=independent,
        equal_factors=bool(np.ptp(factors) == 0),
        allowed=allowed,
        first_works_period=int(np.searchsorted(years, document.first_works_year or years[0])),
        ready=np.searchsorted(years, years + intervals[:, None]).astype(np.int64),
        budgets=_budgets(document),
        shared_standards=tuple(
            standard for group in shares for standard in _shared_standards(group, starts, allowed)
        ),
    )


def _discounting(
    bands: tuple[DiscountBand, ...], continuous: bool, at: Floats
) -> tuple[Floats, Floats]:
    """D at each time, and its integral from there to infinity."""
    rates = np.array([band.rate for band in bands], dtype=float)
    deltas = rates if continuous else np.log1p(rates)
    edges = np.array([band.after_years for band in bands], dtype=float)
    ends = np.append(edges[1:], np.inf)

    def factor(times: Floats) -> Floats:
        return np.asarray(np.exp(-np.clip(times[:, None] - edges, 0, ends - edges) @ deltas))

    for_ever = np.zeros_like(at)
    for edge, end, delta in zip(edges, ends, deltas, strict=True):
        begin = np.clip(at, edge, end)
        length = end - begin
        for_ever += factor(begin) * (-np.expm1(-delta * length) / delta if delta else length)
    return factor(at), for_ever


def _sample_weights(bands: tuple[DiscountBand, ...], continuous: bool, samples: Floats) -> Floats:
    """The last sample stands for all later time."""
    factor, for_ever = _discounting(bands, continuous, samples)
    return np.append(factor[:-1], for_ever[-1])


def probabilities(document: Document, segment: Segment, levels: Levels, samples: Floats) -> Floats:
    """Axes: sample, level."""
    curve, measures = segment.probability, segment.measures
    height = levels.height_cm + levels.taken @ np.array([m.equivalent_cm for m in measures])
    if isinstance(curve, ExponentialProbability):
        exponent = curve.alpha * (curve.rise_cm_per_year * samples[:, None] - height)
        probability = curve.initial * np.exp(exponent)
    else:
        points = np.array(sorted((p.year, p.height_cm, p.probability) for p in curve.points))
        years, heights = np.unique(points[:, 0]), np.unique(points[:, 1])
        logs = np.log(points[:, 2]).reshape(len(years), len(heights))
        by_year = _continued(years, logs, document.start_year + samples)
        probability = np.exp(_continued(heights, by_year.T, height).T)
    factor = np.where(levels.taken, [m.probability_factor for m in measures], 1.0).prod(axis=1)
    if curve.zero_from_cm is not None:
        factor[height >= curve.zero_from_cm] = 0
    return np.asarray(probability * factor)


def _continued(knots: Floats, rows: Floats, at: Floats) -> Floats:
    """Linear between the rows, with the outer slopes continued beyond them."""
    if len(knots) == 1:
        return np.repeat(rows, len(at), axis=0)
    left = np.clip(np.searchsorted(knots, at, side="right") - 1, 0, len(knots) - 2)
    part = (at - knots[left]) / (knots[left + 1] - knots[left])
    return np.asarray(rows[left] + part[:, None] * (rows[left + 1] - rows[left]))


def _standards_by_segments(document: Document, samples: Floats) -> dict[tuple[bool, ...], Floats]:
    """For each set of segments that has standards, as a flag a segment: the strictest by sample."""
    groups: dict[tuple[bool, ...], Floats] = {}
    for standard in document.standards:
        members = tuple(map(standard.covers, document.segments))
        strictest = groups.setdefault(members, np.full(len(samples), np.inf))
        applies = document.start_year + samples >= standard.from_year
        applies[-1] = False
        strictest[applies] = np.minimum(strictest[applies], standard.max_probability)
    return groups


def _ranks(exposure: Floats, factors: Floats) -> Ints:
    """Order each period's levels by K and, where K ties, by damage."""
    segments, periods, levels = exposure.shape
    flat = exposure.transpose(1, 0, 2).reshape(periods, -1)
    order = np.argsort(flat, axis=1, kind="stable")
    if np.ptp(factors) > 0:
        ascending = np.take_along_axis(flat, order, axis=1)
        distinct = np.diff(ascending, axis=1, prepend=0) > TIE * ascending
        within_ties = np.lexsort((factors[order // levels], distinct.cumsum(axis=1)), axis=1)
        order = np.take_along_axis(order, within_ties, axis=1)
    rank = np.argsort(order, axis=1).reshape(periods, segments, levels)
    return np.ascontiguousarray(rank.transpose(1, 0, 2))


def _budgets(document: Document) -> tuple[Spending, ...]:
    years = np.array(document.grid.years)
    windows = (
        (np.flatnonzero((budget.from_year <= years) & (years <= budget.to_year)), budget.amount)
        for budget in document.budgets
    )
    return tuple(
        Spending(slice(int(periods[0]), int(periods[-1]) + 1), amount)
        for periods, amount in windows
        if len(periods)
    )


def _shared_standards(shares: Floats, starts: Ints, allowed: Flags) -> tuple[SharedStandard, ...]:
    """Of each period, the years that can bind and that no other year of it implies."""
    found = []
    for period, block in enumerate(np.split(shares, starts[1:])):
        kept: list[Floats] = []
        for share in block[::-1] * allowed[:, period]:
            if share.max(axis=1).sum() > 1 and not any((share <= other).all() for other in kept):
                kept = [other for other in kept if not (other <= share).all()] + [share]
        found += [SharedStandard(period, share) for share in kept]
    return tuple(found)
