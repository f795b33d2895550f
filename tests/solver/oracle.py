"""The optimum of a tiny ring by trying every plan. It shares no code with the solver."""

import itertools
import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple


class Level(NamedTuple):
    height: float
    measures: frozenset


GROUND = Level(0, frozenset())


@dataclass(frozen=True)
class Path:
    """One segment's plan: its level in each period."""

    levels: tuple
    investment: float
    spending: tuple
    """One amount for each budget."""
    works: tuple


@dataclass(frozen=True)
class Optimum:
    objective: float
    true_objective: float
    works: tuple
    """Each a dict of segment, year and cost, with design or with from_cm, to_cm and measures."""


def best_plan(data):
    """The `Optimum` of a document given as plain data, or None if no plan obeys the rules."""
    return best_of(Ring(data))


def best_of(ring):
    best, best_cost = None, math.inf
    for plan in itertools.product(*map(ring.paths, ring.segments)):
        if (cost := ring.cost(plan)) < best_cost:
            best, best_cost = plan, cost
    if best is None:
        return None
    works = tuple(item for path in best for item in path.works)
    return Optimum(best_cost, ring.true_cost(best), works)


class Ring:
    def __init__(self, data):
        self.data = data
        self.segments = data["segments"]
        self.start, self.horizon = data["start_year"], data["horizon_years"]
        self.years = data["grid"]["years"]
        self.budgets = data.get("budgets", [])
        self.independent = data.get("risk_rule") == "independent"
        edges = [year - self.start for year in self.years] + [self.horizon]
        self.samples = [[k + 0.5 for k in range(a, b)] for a, b in itertools.pairwise(edges)]
        self.samples[-1].append(self.horizon)
        for name in ("discount", "annuity", "probability", "risk", "period_cost"):
            setattr(self, name, cache(getattr(self, name)))

    def bands(self, investment):
        """(begin, end, continuous rate) for each band."""
        discount = self.data["discount"]
        rates = (investment and discount.get("investment_rates")) or discount["rates"]
        ends = [band["after_years"] for band in rates[1:]] + [math.inf]
        continuous = discount.get("compounding") == "continuous"
        return [
            (band["after_years"], end, band["rate"] if continuous else math.log(1 + band["rate"]))
            for band, end in zip(rates, ends, strict=True)
        ]

    def discount(self, tau, investment):
        bands = self.bands(investment)
        return math.exp(-sum(rate * (min(tau, b) - a) for a, b, rate in bands if tau > a))

    def annuity(self, tau, investment):
        total = 0.0
        for begin, end, rate in self.bands(investment):
            if end > tau:
                begin = max(begin, tau)
                years = (1 - math.exp(-rate * (end - begin))) / rate if rate else end - begin
                total += self.discount(begin, investment) * years
        return total

    def weight(self, tau, investment=False):
        return (self.annuity if tau == self.horizon else self.discount)(tau, investment)

    def probability(self, index, level, tau):
        segment = self.segments[index]
        curve = segment["probability"]
        taken = [m for m in segment.get("measures", []) if m["name"] in level.measures]
        height = level.height + sum(m.get("equivalent_cm", 0) for m in taken)
        if height >= curve.get("zero_from_cm", math.inf):
            return 0.0
        if curve["kind"] == "exponential":
            log = math.log(curve["initial"]) + curve["alpha"] * (
                curve["rise_cm_per_year"] * tau - height
            )
        else:
            rows = {}
            for point in curve["points"]:
                row = rows.setdefault(point["year"], {})
                row[point["height_cm"]] = math.log(point["probability"])
            log = line({year: line(row, height) for year, row in rows.items()}, self.start + tau)
        return math.exp(log) * math.prod(m.get("probability_factor", 1) for m in taken)

    def ring_probability(self, levels, tau, names=None):
        each = [
            self.probability(index, level, tau)
            for index, level in enumerate(levels)
            if names is None or self.segments[index]["name"] in names
        ]
        return sum(each) if self.independent else max(each)

    def at_stake(self, tau):
        damage = self.data["damage"]
        return damage["initial"] * math.exp(damage["growth"] * tau) * self.weight(tau)

    def risk(self, index, level, taus):
        return sum(self.probability(index, level, tau) * self.at_stake(tau) for tau in taus)

    def damage(self, levels, taus):
        risks = [self.risk(index, level, taus) for index, level in enumerate(levels)]
        return self.combined(risks, levels, self.independent)

    def combined(self, risks, levels, independent):
        factors = [segment.get("damage_factor", 1) for segment in self.segments]
        names = [segment["name"] for segment in self.segments]
        reference = names.index(self.data["damage"].get("reference_segment", names[0]))
        depth = math.exp(self.data["damage"].get("per_cm", 0) * levels[reference].height)
        pairs = list(zip(risks, factors, strict=True))
        if independent:
            return depth * sum(risk * factor for risk, factor in pairs)
        return depth * max(r * factor for r, factor in pairs if r >= max(risks) * (1 - 1e-9))

    def period_cost(self, period, levels):
        """Infinite where a standard is missed."""
        for standard in self.data.get("standards", []):
            limit = standard["max_probability"] * (1 + 1e-9)
            for tau in self.samples[period]:
                applies = standard["from_year"] - self.start <= tau < self.horizon
                if applies and self.ring_probability(levels, tau, standard.get("segments")) > limit:
                    return math.inf
        return self.damage(levels, tuple(self.samples[period]))

    def cost(self, plan):
        """Of one path for each segment. Infinite where a budget or a standard is broken."""
        for number, budget in enumerate(self.budgets):
            if sum(path.spending[number] for path in plan) > budget["amount"] * (1 + 1e-9):
                return math.inf
        by_period = enumerate(zip(*(path.levels for path in plan), strict=True))
        return sum(path.investment for path in plan) + sum(
            itertools.starmap(self.period_cost, by_period)
        )

    def true_cost(self, plan):
        return sum(path.investment for path in plan) + sum(
            self.damage(tuple(path.levels[period] for path in plan), (tau,))
            for period, taus in enumerate(self.samples)
            for tau in taus
        )

    def levels(self, segment):
        measures = segment.get("measures", [])
        for height in segment.get("heights_cm") or self.data["grid"]["heights_cm"]:
            for taken in itertools.product((False, True), repeat=len(measures)):
                pairs = list(zip(measures, taken, strict=True))
                if height > 0 and any(m.get("required_by_heightening") and not t for m, t in pairs):
                    continue
                if height == 0 and any(m.get("after_heightening") and t for m, t in pairs):
                    continue
                yield Level(height, frozenset(m["name"] for m, t in pairs if t))

    def paths(self, segment):
        """Every plan for one segment that obeys the segment's own rules."""
        levels = list(self.levels(segment))
        sequences = [(GROUND,)]
        for _ in self.years:
            sequences = [
                (*sequence, level)
                for sequence in sequences
                for level in levels
                if _price(segment, sequence[-1], level) is not None
            ]
        return [path for sequence in sequences if (path := self._path(segment, sequence))]

    def _path(self, segment, sequence):
        works = [
            {
                "segment": segment["name"],
                "year": year,
                "from_cm": old.height,
                "to_cm": new.height,
                "measures": tuple(sorted(new.measures - old.measures)),
                "cost": _price(segment, old, new),
            }
            for year, (old, new) in zip(self.years, itertools.pairwise(sequence), strict=True)
            if old != new
        ]
        upkeep = 0.0
        if per_cm := segment.get("upkeep_per_cm"):
            for level, taus in zip(sequence[1:], self.samples, strict=True):
                upkeep += per_cm * level.height * sum(self.weight(tau, True) for tau in taus)
        return self.path(segment, sequence[1:], works, upkeep)

    def path(self, segment, levels, works, investment=0.0):
        """None where the works break one of the segment's own rules."""
        years = [item["year"] for item in works]
        first = min(years, default=math.inf)
        if (
            first < self.data.get("first_works_year", self.start)
            or first > segment.get("renew_by_year", math.inf)
            or any(
                b - a < segment.get("min_interval_years", 10) for a, b in itertools.pairwise(years)
            )
        ):
            return None
        for item in works:
            tau = item["year"] - self.start
            upkeep = segment.get("upkeep_share", 0) * self.annuity(tau, True)
            investment += item["cost"] * (self.discount(tau, True) + upkeep)
        spending = tuple(
            sum(w["cost"] for w in works if budget["from_year"] <= w["year"] <= budget["to_year"])
            for budget in self.budgets
        )
        return Path(tuple(levels), investment, spending, tuple(works))


def line(points, x):
    """Linear between the points {x: y}, and straight on beyond them."""
    pairs = list(itertools.pairwise(sorted(points)))
    a, b = next((pair for pair in pairs if x <= pair[1]), pairs[-1])
    return points[a] + (points[b] - points[a]) * (x - a) / (b - a)


def _price(segment, old, new):
    """None where the step does not exist."""
    if new.height < old.height or not old.measures <= new.measures:
        return None
    added = [m for m in segment.get("measures", []) if m["name"] in new.measures - old.measures]
    if new.height == old.height:
        return sum(m["cost"] for m in added)
    curve, rise = segment["cost"], new.height - old.height
    if curve["kind"] == "exponential":
        price = (curve["fixed"] + curve["per_cm"] * rise) * math.exp(curve["lambda"] * new.height)
    elif curve["kind"] == "quadratic":
        price = curve["fixed"] + curve["per_cm"] * rise + curve["per_cm2"] * new.height**2
    else:
        steps = {(step["from_cm"], step["to_cm"]): step["cost"] for step in curve["steps"]}
        if (price := steps.get((old.height, new.height))) is None:
            return None
    return price + sum(m.get("cost_with_heightening", m["cost"]) for m in added)
