"""The oracle for rings with mechanisms, designs and committed works.

It keeps the discounting and the height curves of `oracle.Ring`, and shares no code with the solver.
"""

import itertools
import math
from functools import cache
from typing import NamedTuple

from tests.solver.oracle import GROUND, Path, Ring, best_of, line


class State(NamedTuple):
    """A segment in one period: the level of its height curve, and the designs that stand."""

    height: float
    measures: frozenset
    designs: tuple


def best_plan(data):
    """As `oracle.best_plan`, for a document with any fields."""
    return best_of(DesignRing(data))


class DesignRing(Ring):
    def __init__(self, data):
        super().__init__(data)
        sole = next((m for s in self.segments for m in s.get("reliability_index", {})), "")
        rules = data.get("mechanisms") or [{"name": sole, "rule": data.get("risk_rule")}]
        self.rules = {each["name"]: each["rule"] for each in rules}
        if data.get("risk_sampling") == "year_start":
            self.samples = [[t - 0.5 for t in taus if t < self.horizon] for taus in self.samples]
        for name in ("failure", "failure_risk", "damage"):
            setattr(self, name, cache(getattr(self, name)))

    def failure(self, index, mechanism, state, tau):
        segment = self.segments[index]
        curve = segment.get("probability")
        if curve and curve.get("mechanism", next(iter(self.rules))) == mechanism:
            return self.probability(index, state, tau)
        values = segment.get("reliability_index", {}).get(mechanism)
        for design in segment.get("designs", []):
            if design["name"] in state.designs:
                values = design["reliability_index"].get(mechanism, values)
        if values is None:
            return 0.0
        points = dict(zip(segment["reliability_years"], values, strict=True))
        beta = line(points, self.start + tau) if len(points) > 1 else values[0]
        return math.erfc(beta / math.sqrt(2)) / 2

    def ring_probability(self, levels, tau, names=None):
        chosen = [i for i, s in enumerate(self.segments) if names is None or s["name"] in names]
        return sum(
            (sum if rule == "independent" else max)(
                self.failure(index, mechanism, levels[index], tau) for index in chosen
            )
            for mechanism, rule in self.rules.items()
        )

    def failure_risk(self, index, mechanism, state, taus):
        return sum(self.failure(index, mechanism, state, tau) * self.at_stake(tau) for tau in taus)

    def damage(self, levels, taus):
        return sum(
            self.combined(
                [self.failure_risk(i, mechanism, state, taus) for i, state in enumerate(levels)],
                levels,
                rule == "independent",
            )
            for mechanism, rule in self.rules.items()
        )

    def paths(self, segment):
        """Every plan for one segment: one for its height curve, with one for each other part."""
        parts = {}
        for design in segment.get("designs", []):
            parts.setdefault(design.get("part", "body"), []).append(design)
        heights = [Path((GROUND,) * len(self.years), 0.0, (0,) * len(self.budgets), ())]
        if "probability" in segment:
            heights = super().paths(segment | {"renew_by_year": math.inf})
        others = [list(self._design_paths(segment, designs)) for designs in parts.values()]
        joined = map(_joined, itertools.product(heights, *others))
        return [path for path in joined if self._keeps_promises(segment, path.works)]

    def _design_paths(self, segment, designs):
        for choices in itertools.product([None, *designs], repeat=len(self.years)):
            present, levels, works = None, [], []
            for year, design in zip(self.years, choices, strict=True):
                if design:
                    if design is present:
                        break
                    reused = present and present["name"] in design.get("builds_on", [])
                    cost = design["cost"] - (present["cost"] if reused else 0)
                    name = design["name"]
                    works.append(
                        {"segment": segment["name"], "year": year, "design": name, "cost": cost}
                    )
                    present = design
                levels.append(present and present["name"])
            else:
                if path := self.path(segment | {"renew_by_year": math.inf}, levels, works):
                    yield path

    def _keeps_promises(self, segment, works):
        first = min((item["year"] for item in works), default=math.inf)
        real = [item for item in works if "design" in item or item["to_cm"] > item["from_cm"]]
        return first <= segment.get("renew_by_year", math.inf) and all(
            any(promise.items() <= item.items() for item in real)
            for promise in self.data.get("committed_works", [])
            if promise["segment"] == segment["name"]
        )


def _joined(paths):
    by_period = zip(*(path.levels for path in paths), strict=True)
    return Path(
        tuple(State(*level, tuple(designs)) for level, *designs in by_period),
        sum(path.investment for path in paths),
        tuple(map(sum, zip(*(path.spending for path in paths), strict=True))),
        tuple(item for path in paths for item in path.works),
    )
