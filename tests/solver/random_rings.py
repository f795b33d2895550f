"""Invented rings, small enough to try every plan, that draw all fields together.

Many draws break an assumption of the preprocessing techniques on purpose: cost tables without
the triangle inequality, probabilities that rise with height or fall with time, rules that bind,
tied segments, and measures that are cheaper alone than with a heightening.
"""

import copy
import itertools
import math
import random
from collections import Counter

from tests.solver.design_oracle import DesignRing
from tests.solver.oracle import Ring

MAX_PLANS = 6_000
START = 2025


def random_ring(seed):
    """A document as plain data. The same seed gives the same ring."""
    rng = random.Random(seed)
    # Plain rings are where the techniques apply, and rich ones where they must hold back.
    richness = rng.choice([0.05, 0.2, 0.35, 0.55])
    while True:
        data = _Draw(rng, richness).ring(f"Invented ring {seed}")
        ring = Ring(data)
        if math.prod(len(ring.paths(segment)) for segment in data["segments"]) <= MAX_PLANS:
            if "standards" in data and rng.random() < 0.8:
                _make_standard_bind(data, rng)
            return data


def random_design_ring(seed):
    """As `random_ring`, with mechanisms, designs and committed works among the other fields."""
    rng = random.Random(seed)
    richness = rng.choice([0.1, 0.25, 0.4, 0.55])
    while True:
        data = _DesignDraw(rng, richness).ring(f"Invented trajectory {seed}")
        if _most_plans(data) > 10 * MAX_PLANS:
            continue
        ring = DesignRing(data)
        if math.prod(len(ring.paths(segment)) for segment in data["segments"]) <= MAX_PLANS:
            if "standards" in data and rng.random() < 0.8:
                _make_standard_bind(data, rng, DesignRing)
            return data


def _most_plans(data):
    """Roughly, and without listing them."""
    periods, count = len(data["grid"]["years"]), 1
    for segment in data["segments"]:
        parts = Counter(design.get("part") for design in segment.get("designs", []))
        count *= math.prod(sum(n**k for k in range(periods + 1)) for n in parts.values())
        if "probability" in segment:
            levels = len(list(Ring(data).levels(segment)))
            count *= math.comb(levels + periods - 1, periods)
    return count


def _make_standard_bind(data, rng, oracle=Ring):
    """A standard drawn blindly is nearly always idle or out of reach."""
    standard = data["standards"][0]
    ring = oracle(data | {"standards": []})
    plans = itertools.product(*map(ring.paths, data["segments"]))
    plans = sorted((plan for plan in plans if ring.cost(plan) < math.inf), key=ring.cost)

    def worst(plan):
        return max(
            (
                ring.ring_probability(
                    [path.levels[period] for path in plan], tau, standard.get("segments")
                )
                for period, taus in enumerate(ring.samples)
                for tau in taus
                if standard["from_year"] - START <= tau < ring.horizon
            ),
            default=0,
        )

    reached = [worst(plan) for plan in plans[:1] + rng.sample(plans, min(len(plans), 20))]
    if safer := [value for value in reached if 0 < value < 0.99 * min(reached[0], 1)]:
        standard["max_probability"] = rng.choice(safer) * 1.001


class _Draw:
    def __init__(self, rng, richness):
        self.rng, self.richness = rng, richness
        self.count = rng.choice([1, 2, 2, 2, 3, 3])
        periods = rng.randint(*{1: (1, 6), 2: (3, 5), 3: (2, 4)}[self.count])
        lengths = [rng.choice([1, 5, 10, 15, 25, 40]) for _ in range(periods)]
        *self.years, self.end = itertools.accumulate(lengths, initial=START)

    def sometimes(self, weight=1.0):
        return self.rng.random() < self.richness * weight

    def between(self, low, high):
        return float(f"{self.rng.uniform(low, high):.3g}")

    def spread(self, low, high):
        return float(f"{math.exp(self.rng.uniform(math.log(low), math.log(high))):.3g}")

    def year(self):
        """Mostly a period's start, sometimes a year within it."""
        return self.rng.choice(self.years) + self.rng.choice([0, 0, 0, 1, 3])

    def heights(self):
        steps = self.rng.randint(1, 2) if self.count == 3 else self.rng.randint(2, 3)
        rises = [self.rng.choice([10, 20, 37.5, 50, 80]) for _ in range(steps)]
        return list(itertools.accumulate(rises, initial=0))

    def ring(self, name):
        heights = self.heights()
        segments = [self.segment(f"s{number}", heights) for number in range(self.count)]
        if self.count > 1 and self.sometimes(0.6):
            segments[1]["probability"] = copy.deepcopy(segments[0]["probability"])
        if self.sometimes():
            for segment in segments:
                segment["damage_factor"] = self.rng.choice([0, 0.05, 0.3, 1, 1, 3, 20])
        elif self.sometimes(0.3):
            for segment in segments:
                segment["damage_factor"] = 2.5
        data = {
            "format": 1,
            "name": name,
            "start_year": START,
            "horizon_years": self.end - START,
            "grid": {"years": self.years, "heights_cm": heights},
            "discount": self.discount(),
            "damage": {"initial": self.spread(1e3, 5e4), "growth": self.between(-0.005, 0.03)},
            "segments": segments,
        }
        if self.sometimes():
            data["damage"]["per_cm"] = self.spread(0.001, 0.03)
            if self.rng.random() < 0.7:
                data["damage"]["reference_segment"] = self.rng.choice(segments)["name"]
        if self.sometimes(0.8):
            data["risk_rule"] = "independent"
        return data | self.rules()

    def rules(self):
        rules = {}
        if self.sometimes(0.6):
            rules["first_works_year"] = self.rng.choice(self.years[:2]) + self.rng.choice([0, 1])
        if self.sometimes():
            rules["standards"] = [
                {"from_year": self.year(), "max_probability": self.spread(2e-4, 6e-3)}
                for _ in range(self.rng.choice([1, 1, 2]))
            ]
        if self.sometimes():
            spans = [sorted([self.year(), self.year()]) for _ in range(self.rng.choice([1, 1, 2]))]
            rules["budgets"] = [
                {"from_year": a, "to_year": b, "amount": self.between(0, 50 * self.count)}
                for a, b in spans
            ]
            if self.rng.random() < 0.6:
                rules["budgets"][0]["from_year"] = START
        return rules

    def discount(self):
        discount = {"rates": self.bands()}
        if self.sometimes():
            discount["investment_rates"] = self.bands()
        if self.sometimes():
            discount["compounding"] = "continuous"
        return discount

    def bands(self):
        starts = [0, *sorted(self.rng.sample(range(1, 120), 2))] if self.sometimes() else [0]
        bands = [{"after_years": start, "rate": self.between(0.015, 0.08)} for start in starts]
        if len(bands) > 1 and self.sometimes():
            bands[0]["rate"] = self.rng.choice([0, -0.01])
        return bands

    def segment(self, name, heights):
        segment = {"name": name}
        if self.sometimes(0.6):
            heights = segment["heights_cm"] = [0] if self.sometimes(0.1) else self.heights()
        segment["probability"] = self.probability(heights)
        segment["cost"] = self.cost(heights)
        if self.sometimes():
            segment["upkeep_share"] = self.between(0, 0.03)
        if self.sometimes():
            segment["upkeep_per_cm"] = self.between(0, 0.05)
        if self.rng.random() < 0.6:
            segment["min_interval_years"] = self.rng.choice([0, 0, 5, 20, 40])
        if self.sometimes(0.5):
            segment["renew_by_year"] = self.year()
        if self.sometimes():
            count = self.rng.choice([1, 1, 2])
            segment["measures"] = [self.measure(f"m{number}") for number in range(count)]
        return segment

    def probability(self, heights):
        initial, alpha = self.spread(3e-4, 4e-3), self.between(0.015, 0.06)
        rise = self.between(-0.3, 0.1) if self.sometimes(0.3) else self.between(0.1, 2)
        curve = {
            "kind": "exponential",
            "initial": initial,
            "alpha": alpha,
            "rise_cm_per_year": rise,
        }
        if self.sometimes(0.7):
            noise = self.rng.choice([0.1, 1.0])
            years = self.rng.sample([START - 10, START + 10, START + 35, START + 70], 3)
            points = [
                {
                    "year": year,
                    "height_cm": height,
                    "probability": initial
                    * math.exp(
                        alpha * (rise * (year - START) - height) + self.between(-noise, noise)
                    ),
                }
                for height in self.rng.sample([0, 25, 60, 100], self.rng.choice([2, 3]))
                for year in years
            ]
            for point in points:
                point["probability"] = min(point["probability"], 1)
            curve = {"kind": "table", "points": points}
        if self.sometimes(0.5):
            curve["zero_from_cm"] = self.rng.choice(heights[1:] or [0]) + self.rng.choice(
                [0, 0, 15]
            )
        return curve

    def cost(self, heights):
        fixed = 0 if self.sometimes(0.3) else self.spread(0.5, 20)
        linear = {"fixed": fixed, "per_cm": self.spread(0.1, 1.2)}
        if self.sometimes(0.7):
            steps = [
                {"from_cm": low, "to_cm": high, "cost": self.spread(0.1, 2) * (high - low)}
                for low, high in itertools.combinations(heights, 2)
                if self.rng.random() < 0.8
            ]
            return {"kind": "table", "steps": steps}
        if self.rng.random() < 0.25:
            return {"kind": "quadratic", **linear, "per_cm2": self.spread(1e-4, 1e-2)}
        return {"kind": "exponential", **linear, "lambda": self.rng.choice([0, 0.002, 0.005, 0.02])}

    def measure(self, name):
        measure = {"name": name, "cost": 0 if self.sometimes(0.1) else self.spread(1, 30)}
        effect = self.rng.choice(["factor", "factor", "height", "height", "both", "none"])
        if effect in ("factor", "both"):
            measure["probability_factor"] = self.rng.choice([0, 0.1, 0.4, 0.5, 0.5, 0.8])
        if effect in ("height", "both"):
            measure["equivalent_cm"] = self.rng.choice([10, 20, 50])
        if self.rng.random() < 0.5:
            measure["cost_with_heightening"] = measure["cost"] * self.rng.choice([0, 0.5, 0.8, 2])
        for flag in ("required_by_heightening", "after_heightening"):
            if self.rng.random() < 0.3:
                measure[flag] = True
        return measure


class _DesignDraw(_Draw):
    """Designs may be worse than today's dike, and an index may rise with time."""

    def __init__(self, rng, richness):
        super().__init__(rng, richness)
        self.years = self.years[: rng.randint(2, 4 if self.count == 1 else 3)]
        names = rng.sample(["overflow", "revetment", "piping", "stability"], rng.randint(1, 4))
        self.mechanisms = {name: rng.choice(["weakest_link", "independent"]) for name in names}

    def ring(self, name):
        data, rng = super().ring(name), self.rng
        segments = data["segments"]
        if len(self.mechanisms) > 1 or rng.random() < 0.5:
            data["mechanisms"] = [{"name": n, "rule": r} for n, r in self.mechanisms.items()]
        for segment in segments:
            self.assess(segment)
        if len(segments) > 1 and "designs" in segments[0] and self.sometimes(0.4):
            segments[1] = copy.deepcopy(segments[0]) | {"name": segments[1]["name"]}
        if len(self.mechanisms) > 1 or any("reliability_index" in each for each in segments):
            data["damage"].pop("per_cm", None)
        if rng.random() < 0.4:
            data["risk_sampling"] = "year_start"
        for standard in data.get("standards", []):
            standard["max_probability"] *= 3
            if rng.random() < 0.5:
                chosen = rng.sample(segments, rng.randint(1, len(segments)))
                standard["segments"] = [segment["name"] for segment in chosen]
        if self.sometimes():
            data["committed_works"] = list(self.commitments(data))
        if not any("probability" in segment for segment in segments):
            del data["grid"]["heights_cm"]
        return data

    def assess(self, segment):
        """Gives the segment indices and designs, beside its height curve or in its place."""
        rng, names = self.rng, list(self.mechanisms)
        if rng.random() < 0.35:
            own = names.pop(rng.randrange(len(names)))
            if own != next(iter(self.mechanisms)):
                segment["probability"]["mechanism"] = own
            if not names or rng.random() < 0.2:
                return
        else:
            for field in ("probability", "cost", "heights_cm", "measures", "upkeep_per_cm"):
                segment.pop(field, None)
        if len(names) > 1 and self.sometimes():
            names.pop(rng.randrange(len(names)))
        offsets = sorted(rng.sample([-10, 0, 10, 25, 75], rng.choice([1, 2, 3, 3])))
        today = {name: self.between(2.8, 3.9) for name in names}

        def curve(start):
            slope = self.between(-0.012, 0.002)
            return [round(start + slope * t + self.between(-0.02, 0.02), 3) for t in offsets]

        segment["reliability_years"] = [START + offset for offset in offsets]
        segment["reliability_index"] = {name: curve(start) for name, start in today.items()}
        parts = {"body": names}
        if len(names) > 1 and rng.random() < 0.4:
            parts = {"body": names[1:], "revetment": names[:1]}
        designs = []
        for part, own in parts.items():
            earlier = []
            for number in range(rng.choice([0, 1, 2, 2, 3, 3, 4] if part == "body" else [1, 2])):
                changed = rng.sample(own, rng.randint(1, len(own)))
                bases = [each for each in earlier if rng.random() < 0.4]
                cost = 0 if self.sometimes(0.1) else self.spread(1, 30)
                design = {
                    "name": f"{part} {number}",
                    "cost": cost + max((base["cost"] for base in bases), default=0),
                    "reliability_index": {
                        name: curve(today[name] + self.between(-0.2, 1.6)) for name in changed
                    },
                    "part": part,
                    "builds_on": [base["name"] for base in bases],
                }
                earlier.append(design)
            designs += earlier
        rng.shuffle(designs)
        segment["designs"] = designs

    def commitments(self, data):
        for year in self.rng.sample(self.years, min(len(self.years), self.rng.choice([1, 1, 2]))):
            segment = self.rng.choice(data["segments"])
            options = [{"design": design["name"]} for design in segment.get("designs", [])]
            if "probability" in segment:
                heights = segment.get("heights_cm") or data["grid"]["heights_cm"]
                options += [{"to_cm": height} for height in heights[1:]]
            if options:
                yield {"segment": segment["name"], "year": year, **self.rng.choice(options)}
