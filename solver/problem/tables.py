"""A document as arrays: what each level and each works costs in each period."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Flags, Floats, Ints, Plan, along, levels_before
from solver.document.schema import DiscountBand, Document
from solver.problem import rules
from solver.problem.catalogue import ANYWHERE, Catalogue
from solver.problem.damages import TIE, Damages
from solver.problem.levels import Levels
from solver.problem.parts import Part, parts_of, probabilities


@dataclass(frozen=True)
class Tables:
    """All amounts are present values, unless said otherwise.

    Parts with fewer levels than others are padded with levels that are not allowed.
    """

    parts: tuple[Part, ...]
    price: Floats
    """Undiscounted. Axes: part, row, to level. For heights, the row is the level before."""
    origin: Ints
    """For designs, the level before each row's works: see `Catalogue`. Axes: as of the price."""
    works_weight: Floats
    """Turns a price into a present value with its upkeep. Axes: part, period."""
    upkeep: Floats
    """The upkeep per cm. Axes: part, period, level."""
    mechanisms: tuple[Damages, ...]
    height_term: Floats
    """Multiplies the ring's damage. Axis: level of the reference part."""
    reference: int
    allowed: Flags
    """What standards, renew-by years and committed works leave. Axes: part, period, level."""
    first_works_period: int
    ready: Ints
    """After works in a period, the first period for the next. Axes: part, period."""
    budgets: tuple[rules.Spending, ...]
    shared_standards: tuple[rules.SharedStandard, ...]

    @cached_property
    def by_design(self) -> Flags:
        """Axis: part."""
        return np.asarray(self.origin[:, 0, 0] == ANYWHERE)

    @property
    def as_in_paper(self) -> bool:
        """Whether the ring has just heights, and one mechanism."""
        return len(self.mechanisms) == 1 and not self.by_design.any()

    @property
    def height_matters(self) -> bool:
        """Whether one part's height scales the damage of the others: model D."""
        return len(self.parts) > 1 and bool(np.ptp(self.height_term) > 0)

    def ties_parts(self, damages: Damages) -> bool:
        """Whether a mechanism costs anything else than the sum of its `own_risk`."""
        return len(self.parts) > 1 and (self.height_matters or not damages.independent)

    @property
    def separable(self) -> bool:
        return not any(map(self.ties_parts, self.mechanisms))

    @property
    def one_damage(self) -> bool:
        """Whether there are weakest links, which cost the largest `own_risk`, as in the paper."""
        links = [damages for damages in self.mechanisms if not damages.independent]
        plain = bool(links and np.ptp(links[0].factors) == 0) and not self.height_matters
        return plain or len(self.parts) == 1

    def own_risk(self, damages: Damages) -> Floats:
        """The expected damage of each part alone, where the height of no other matters."""
        return damages.risk * self.height_term if len(self.parts) == 1 else damages.risk

    @cached_property
    def own_costs(self) -> Floats:
        """What standing at a level costs whatever the others do. Axes: part, period, level."""
        alone = (self.own_risk(one) for one in self.mechanisms if not self.ties_parts(one))
        return np.asarray(sum(alone, self.upkeep))

    def row_of(self, part: Ints, source: Ints, target: Ints) -> Ints:
        """The row of `price` for works between two levels."""
        if not self.by_design.any():
            return source
        builds_on = (self.origin[part, :, target] == source[..., None]) & (source[..., None] > 0)
        return np.where(self.by_design[part], builds_on.argmax(axis=-1), source)

    def price_of(self, part: Ints, source: Ints, target: Ints) -> Floats:
        """Undiscounted, and 0 for staying."""
        price = self.price[part, self.row_of(part, source, target), target]
        return np.where(source == target, 0.0, price)

    def prices_of(self, plan: Plan) -> Floats:
        """What a plan spends, undiscounted. Axes: part, period."""
        return self.price_of(np.arange(len(plan))[:, None], levels_before(plan), plan)

    def cost_of(self, plan: Plan) -> float:
        """The paper's objective (2)."""
        height_term = self.height_term[plan[self.reference]]
        damage = sum(damages.of_ring(plan) @ height_term for damages in self.mechanisms)
        works = (self.prices_of(plan) * self.works_weight).sum()
        return float(works + along(self.upkeep, plan).sum() + damage)


def build_tables(document: Document) -> Tables:
    parts, discount = parts_of(document), document.discount
    segments = [document.segments[part.segment] for part in parts]
    years = np.array(document.grid.years)
    starts = (years - document.start_year).astype(np.int64)
    shape = (len(parts), len(years), max(map(len, parts)))

    samples = np.arange(document.horizon_years, dtype=float)
    if document.risk_sampling == "mid_year":
        samples = np.append(samples + 0.5, document.horizon_years)
    continuous = discount.compounding == "continuous"
    money_rates = discount.investment_rates or discount.rates
    damage = document.damage.initial * np.exp(document.damage.growth * samples)
    damage *= _sample_weights(discount.rates, continuous, samples, document.horizon_years)
    money = _sample_weights(money_rates, continuous, samples, document.horizon_years)
    upkeep_weight = np.add.reduceat(money, starts)
    factor, for_ever = _discounting(money_rates, continuous, starts.astype(float))
    groups = rules.standards_by_segments(document, samples)
    summed = np.array(
        [mechanism.rule == "independent" for mechanism in document.failure_mechanisms]
    )

    exposure, upkeep = np.zeros((len(summed), *shape)), np.zeros(shape)
    allowed, heights = np.zeros(shape, dtype=bool), np.zeros(shape[::2])
    covered: dict[tuple[bool, ...], dict[int, Floats]] = {members: {} for members in groups}
    for index, (part, segment) in enumerate(zip(parts, segments, strict=True)):
        own = np.s_[index, :, : len(part)]
        probability = probabilities(document, part, samples)
        exposure[:, *own] = np.add.reduceat(probability * damage[:, None], starts, axis=1)
        if isinstance(part.levels, Levels):
            heights[index, : len(part)] = part.levels.height_cm
            upkeep[own] = np.outer(upkeep_weight, segment.upkeep_per_cm * part.levels.height_cm)
        allowed[own] = True
        for members, strictest in groups.items():
            if members[part.segment]:
                share = probability.sum(axis=0) / strictest[:, None]
                allowed[own] &= np.maximum.reduceat(share, starts) <= 1 + TIE
                covered[members][index] = probability
    rules.keep_commitments(document, parts, allowed)
    shared = list(rules.keep_renewals(document, parts, allowed))
    for members, strictest in groups.items():
        shared += rules.shared_standards(covered[members], strictest, summed, starts, allowed)
        if not document.heights_only:
            rules.check_size(shared)

    factors = np.array([segment.damage_factor for segment in segments], dtype=float)
    reference = [part.segment for part in parts].index(document.reference_index)
    intervals = np.array([max(segment.min_interval_years, 1) for segment in segments])
    upkeep_shares = np.array([segment.upkeep_share for segment in segments])
    price, origin = _works(parts)
    return Tables(
        parts=parts,
        price=price,
        origin=origin,
        # Never 0, which would turn the infinite price of impossible works into NaN.
        works_weight=np.maximum(factor + np.outer(upkeep_shares, for_ever), 1e-300),
        upkeep=upkeep,
        mechanisms=tuple(
            Damages(own, factors, independent=bool(independent) and len(parts) > 1)
            for own, independent in zip(exposure, summed, strict=True)
        ),
        height_term=np.exp(document.damage.per_cm * heights[reference]),
        reference=reference,
        allowed=allowed,
        first_works_period=int(np.searchsorted(years, document.first_works_year or years[0])),
        ready=np.searchsorted(years, years + intervals[:, None]).astype(np.int64),
        budgets=rules.budgets_of(document),
        shared_standards=tuple(shared),
    )


def _works(parts: tuple[Part, ...]) -> tuple[Floats, Ints]:
    """The prices and origins of all parts, padded to one size."""
    rows, levels = np.max([part.levels.price.shape for part in parts], axis=0)
    listed = [len(part.levels.origin) for part in parts if isinstance(part.levels, Catalogue)]
    price = np.full((len(parts), rows, levels), np.inf)
    origin = np.zeros((len(parts), max(listed, default=1), levels), dtype=np.int64)
    for index, part in enumerate(parts):
        own = np.s_[index, : len(part.levels.price), : len(part)]
        price[own] = part.levels.price
        if isinstance(part.levels, Catalogue):
            origin[own] = part.levels.origin
    return price, origin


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


def _sample_weights(
    bands: tuple[DiscountBand, ...], continuous: bool, samples: Floats, horizon: int
) -> Floats:
    """A sample at the horizon stands for all later time."""
    factor, for_ever = _discounting(bands, continuous, samples)
    return np.where(samples < horizon, factor, for_ever)
