"""What is known of an uncertain parameter, and seeded draws from that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from statistics import NormalDist

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from planning.studies.kind import Json
from planning.studies.parameters import Setting, parameter_of

TAIL = 0.05
"""The share of a normal or lognormal distribution below `low`, and again above `high`."""
EDGE = 1e-12


class Shape(TextChoices):
    UNIFORM = "uniform", _("Uniform")
    TRIANGULAR = "triangular", _("Triangular")
    NORMAL = "normal", _("Normal")
    LOGNORMAL = "lognormal", _("Lognormal")


@dataclass(frozen=True)
class Range:
    """A parameter's low and high value, for one segment or for all."""

    parameter: str
    low: float
    high: float
    segment: str = ""
    shape: str = Shape.UNIFORM.value
    """Only draws use it. A triangle peaks at the document's own value, or at the nearest end."""

    @property
    def name(self) -> str:
        return parameter_of(self.parameter).name(self.segment)

    def text(self, value: float) -> str:
        return parameter_of(self.parameter).text(value)

    def at(self, value: float) -> Setting:
        return Setting(self.parameter, value, self.segment)

    def quantile(self, share: float, data: Json) -> float:
        """The tails are cut off where the parameter stops making sense."""
        parameter, low, high = parameter_of(self.parameter), self.low, self.high
        if self.shape == Shape.UNIFORM:
            return low + share * (high - low)
        if self.shape == Shape.TRIANGULAR:
            peak = min(max(parameter.base(data), low), high)
            if share * (high - low) < peak - low:
                return low + math.sqrt(share * (high - low) * (peak - low))
            return high - math.sqrt((1 - share) * (high - low) * (high - peak))
        least, most = parameter.limits(data, self.segment)
        if self.shape == Shape.NORMAL:
            return _cut_normal(share, low, high, least, most)
        return math.exp(_cut_normal(share, *map(math.log, (low, high, max(least, EDGE), most))))


def ranges_of(settings: Json) -> list[Range]:
    return [Range(**stored) for stored in settings["ranges"]]


def _cut_normal(share: float, low: float, high: float, least: float, most: float) -> float:
    normal = NormalDist((low + high) / 2, (high - low) / 2 / NormalDist().inv_cdf(1 - TAIL))
    first, last = max(normal.cdf(least), EDGE), min(normal.cdf(most), 1 - EDGE)
    return normal.inv_cdf(first + share * (last - first))


def draw(ranges: Sequence[Range], data: Json, seed: int, index: int) -> list[Setting]:
    """Each value has a stream of its own, so it does not depend on who draws it, or on the rest.

    Python keeps `random()` the same from release to release for a given seed.
    """
    shares = (Random(f"{seed}/{index}/{one.parameter}/{one.segment}").random() for one in ranges)
    return [one.at(one.quantile(share, data)) for one, share in zip(ranges, shares, strict=True)]
