"""One thing that a study can vary on a frozen document, for all segments or for one.

A rate is set to a value, and a reliability index is shifted. Everything else is multiplied by a
factor, so that segments that differ keep their proportions, and a table can be varied as a formula
can.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Self

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from planning import formatting
from planning.studies.kind import Json

Places = Callable[[Json], Iterator[tuple[Json, str]]]
LEAST_FACTOR, MOST_FACTOR = 0.001, 1000.0
LEAST_DISCOUNT_RATE, MOST_RATE = 0.001, 0.5
# Around an index of 3.5, this is a factor of about 3 in probability.
USUAL_SHIFT, MOST_SHIFT = 0.3, 5.0
# Beyond this the probability is 0 or 1 already, and a shift might pass what a document allows.
CERTAIN = 50
SHIFT_OF = "beta:"


@dataclass(frozen=True)
class Parameter:
    """`usual` holds a low and a high value to start from: factors, or for a rate, steps from it."""

    key: str
    label: StrOrPromise
    places: Places
    unit: StrOrPromise = ""
    usual: tuple[float, float] = (0.8, 1.25)
    of_segment: bool = True
    is_rate: bool = False
    suggested: bool = False
    """Part of a study unless the user says otherwise. No two of these overlap."""
    table_pivot: Callable[[list[Json], int], dict[float, float]] | None = None
    """In a probability table, the factor stretches the distance of ln P from this."""

    @property
    def is_factor(self) -> bool:
        return not (self.is_rate or isinstance(self, Shift))

    def holders(self, data: Json, segment: str = "") -> list[Json]:
        if not self.of_segment:
            return [data]
        return [one for one in data["segments"] if segment in ("", one["name"])]

    def values(self, data: Json, segment: str = "") -> list[float]:
        roots = self.holders(data, segment)
        return [holder[key] for root in roots for holder, key in self.places(root)]

    def is_used(self, data: Json, segment: str = "") -> bool:
        if self.is_rate or any(self.values(data, segment)):
            return True
        return any(
            not math.isclose(math.log(point["probability"]), pivot, abs_tol=1e-9)
            for point, pivot in self._pivots(data, segment)
        )

    def _pivots(self, data: Json, segment: str) -> Iterator[tuple[Json, float]]:
        if self.table_pivot:
            for root in self.holders(data, segment):
                if points := root.get("probability", {}).get("points"):
                    pivots = self.table_pivot(points, data["start_year"])
                    yield from ((point, pivots[point["height_cm"]]) for point in points)

    def base(self, data: Json) -> float:
        """The value that changes nothing."""
        if not self.is_rate:
            return 1.0
        rates = self.values(data)
        return next((rate for rate in rates if rate > 0), rates[0])

    def limits(self, data: Json, segment: str = "") -> tuple[float, float]:
        """The least and the most that make sense."""
        if self.is_rate:
            least = LEAST_DISCOUNT_RATE if self.key == "discount" else -MOST_RATE
            return min(least, self.base(data)), max(MOST_RATE, self.base(data))
        most = MOST_FACTOR
        if self.key == "probability":
            for curve in _curves(self.holders(data, segment)):
                points = curve.get("points", [])
                first = min((point["year"] for point in points), default=0)
                given = [point["probability"] for point in points if point["year"] == first]
                most = min(most, 1 / max(given or [curve["initial"]]))
        return LEAST_FACTOR, most

    def usual_range(self, data: Json) -> tuple[float, float]:
        low, high = self.usual
        if self.is_rate:
            base = self.base(data)
            low, high = round(base + low, 6), round(base + high, 6)
            low = max(low, base / 2) if self.key == "discount" else low
        least, most = self.limits(data)
        return max(low, least), min(high, most)

    def apply(self, data: Json, value: float, segment: str = "") -> None:
        # The other bands of a schedule keep their proportions, and so their signs.
        base = self.base(data)
        for root in self.holders(data, segment):
            for holder, key in self.places(root):
                holder[key] = (
                    value if holder[key] == base and self.is_rate else (holder[key] * value / base)
                )
        for point, pivot in list(self._pivots(data, segment)):
            stretched = pivot + value * (math.log(point["probability"]) - pivot)
            # An absurd result must reach the document's own checks, and not overflow here.
            point["probability"] = math.exp(min(stretched, 700))

    def name(self, segment: str = "") -> str:
        if not segment:
            return str(self.label)
        return _("%(parameter)s, %(segment)s") % {"parameter": self.label, "segment": segment}

    def text(self, value: float) -> str:
        return (
            formatting.percent(value, 4)
            if self.is_rate
            else f"× {formatting.significant(value, 3)}"
        )

    def span(self, low: float, high: float) -> str:
        return f"{self.text(low)} – {self.text(high)}"

    def present(self, data: Json) -> str:
        """What the document holds, with its unit. Empty where no figure or range says it."""
        if self.is_rate:
            return self.text(self.base(data))
        values = self.values(data)
        if not (values and self.unit):
            return ""
        if self.key == "probability":
            values = [curve.get("initial", 0.0) for curve in _curves(data["segments"])]
            if not all(values):
                return ""
        write = formatting.probability if self.key == "probability" else formatting.significant
        ends = (write(float(f"{end:.4g}")) for end in (min(values), max(values)))
        return f"{' – '.join(dict.fromkeys(ends))} {self.unit}"


@dataclass(frozen=True)
class Shift(Parameter):
    """Added to one mechanism's reliability index: in every year, today and with every design."""

    @classmethod
    def of(cls, mechanism: str) -> Self:
        def places(segment: Json) -> Iterator[tuple[Json, str]]:
            for holder in (segment, *segment.get("designs", ())):
                if mechanism in holder.get("reliability_index", ()):
                    yield holder["reliability_index"], mechanism

        label = _("Shift in β (%(mechanism)s)") % {"mechanism": mechanism}
        usual = (-USUAL_SHIFT, USUAL_SHIFT)
        return cls(SHIFT_OF + mechanism, label, places, usual=usual, suggested=True)

    def base(self, data: Json) -> float:
        return 0.0

    def limits(self, data: Json, segment: str = "") -> tuple[float, float]:
        return -MOST_SHIFT, MOST_SHIFT

    def apply(self, data: Json, value: float, segment: str = "") -> None:
        for root in self.holders(data, segment):
            for holder, key in self.places(root):
                holder[key] = [index + value * (abs(index) < CERTAIN) for index in holder[key]]

    def text(self, value: float) -> str:
        return ("+" if value > 0 else "") + formatting.significant(value, 3)

    def span(self, low: float, high: float) -> str:
        """A dash between signed numbers would read as a minus."""
        return _("%(low)s to %(high)s") % {"low": self.text(low), "high": self.text(high)}

    def present(self, data: Json) -> str:
        mechanism = self.key.removeprefix(SHIFT_OF)
        today = [
            _in_year(one["reliability_years"], indices, data["start_year"])
            for one in data["segments"]
            if (indices := one.get("reliability_index", {}).get(mechanism))
        ]
        span = " – ".join(dict.fromkeys(formatting.number(end(today), 1) for end in (min, max)))
        return _("β in %(year)s: %(span)s") % {"year": data["start_year"], "span": span}


def _curves(segments: list[Json]) -> list[Json]:
    return [one["probability"] for one in segments if "probability" in one]


def _in_year(years: list[int], indices: list[float], year: int) -> float:
    return along(dict(zip(years, indices, strict=True)), year) if years[1:] else indices[0]


def along(line: Mapping[float, float], at: float) -> float:
    """Linear between the points, with the outer slope beyond them, as the model reads a table."""
    knots = sorted(line)
    index = min(max(bisect_right(knots, at) - 1, 0), len(knots) - 2)
    left, right = knots[index : index + 2]
    return line[left] + (line[right] - line[left]) * (at - left) / (right - left)
