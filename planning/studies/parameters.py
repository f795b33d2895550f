"""The parameters that a study can vary on a frozen document, for all segments or for one.

A rate is set to a value. Everything else is multiplied by a factor, so that segments that differ
keep their proportions, and a table can be varied as a formula can.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

import solver
from planning import formatting, parameters
from planning.studies.kind import Json

Places = Callable[[Json], Iterator[tuple[Json, str]]]
LEAST_FACTOR, MOST_FACTOR = 0.001, 1000.0
LEAST_DISCOUNT_RATE, MOST_RATE = 0.001, 0.5


def _places(*paths: str) -> Places:
    """Each holder and key of a number. A path such as `cost.steps.cost` passes through lists."""

    def walk(holder: Any, steps: list[str]) -> Iterator[tuple[Json, str]]:
        if isinstance(holder, list):
            for item in holder:
                yield from walk(item, steps)
        elif steps[0] in holder:
            yield from walk(holder[steps[0]], steps[1:]) if steps[1:] else [(holder, steps[0])]

    return lambda root: (place for path in paths for place in walk(root, path.split(".")))


def _along(line: Mapping[float, float], at: float) -> float:
    """Linear between the points, with the outer slope beyond them, as the model reads a table."""
    knots = sorted(line)
    index = min(max(bisect_right(knots, at) - 1, 0), len(knots) - 2)
    left, right = knots[index : index + 2]
    return line[left] + (line[right] - line[left]) * (at - left) / (right - left)


def _at_start(points: list[Json], start_year: int) -> dict[float, float]:
    """ln P in the start year, by height."""
    by_height: dict[float, dict[float, float]] = {}
    for point in points:
        by_height.setdefault(point["height_cm"], {})[point["year"]] = math.log(point["probability"])
    return {height: _along(by_year, start_year) for height, by_year in by_height.items()}


def _today(points: list[Json], start_year: int) -> dict[float, float]:
    """ln P in the start year at today's height, for every height."""
    at_start = _at_start(points, start_year)
    return dict.fromkeys(at_start, _along(at_start, 0))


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
                if points := root["probability"].get("points"):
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
            least = LEAST_DISCOUNT_RATE if self is DISCOUNT else -MOST_RATE
            return min(least, self.base(data)), max(MOST_RATE, self.base(data))
        most = MOST_FACTOR
        if self.key == "probability":
            for root in self.holders(data, segment):
                curve = root["probability"]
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
            low = max(low, base / 2) if self is DISCOUNT else low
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

    def present(self, data: Json) -> str:
        """What the document holds, with its unit. Empty where no figure or range says it."""
        if self.is_rate:
            return self.text(self.base(data))
        values = self.values(data)
        if not (values and self.unit):
            return ""
        if self.key == "probability":
            values = [one["probability"].get("initial") for one in data["segments"]]
            if not all(values):
                return ""
        write = formatting.probability if self.key == "probability" else formatting.significant
        ends = (write(float(f"{end:.4g}")) for end in (min(values), max(values)))
        return f"{' – '.join(dict.fromkeys(ends))} {self.unit}"


def _paths(*names: str) -> list[str]:
    """Within a segment for what a segment holds, and else within the document."""
    return [str(parameters.PARAMETERS[name].place).removeprefix("segments.") for name in names]


def _single(key: str, name: str, *also: str, label: StrOrPromise = "", **how: Any) -> Parameter:
    """Varies one described parameter, and `also` the column of a table that stands in for it."""
    entry = parameters.PARAMETERS[name]
    label, places = label or capfirst(entry.label), _places(*_paths(name), *also)
    unit = "" if how.get("is_rate") else entry.unit
    return Parameter(key, label, places, unit, of_segment=entry.part != "damage", **how)


DISCOUNT = Parameter(
    "discount",
    _("Discount rate"),
    _places("discount.rates.rate", "discount.investment_rates.rate"),
    usual=(-0.01, 0.01),
    of_segment=False,
    is_rate=True,
    suggested=True,
)
_MEASURE_COSTS = _paths("cost", "cost_with_heightening")
_WORKS_COSTS = (*_paths("fixed_cost", "cost_per_cm", "cost_per_cm2"), "cost.steps.cost")
_CATALOGUE = (
    _single("rise", "rise_cm_per_year", usual=(0.5, 2.0), suggested=True, table_pivot=_at_start),
    _single(
        "probability",
        "initial_probability",
        "probability.points.probability",
        usual=(0.5, 2.0),
        suggested=True,
    ),
    _single("alpha", "alpha", suggested=True, table_pivot=_today),
    _single("damage", "damage_initial", usual=(0.67, 1.5), suggested=True),
    _single("growth", "damage_growth", usual=(-0.005, 0.005), is_rate=True, suggested=True),
    _single(
        "depth", "damage_per_cm", label=_("Damage with height"), usual=(0.5, 1.5), suggested=True
    ),
    DISCOUNT,
    Parameter(
        "works",
        _("Cost of all works"),
        _places(*_WORKS_COSTS, *_MEASURE_COSTS),
        usual=(0.75, 1.5),
        suggested=True,
    ),
    _single("fixed", "fixed_cost"),
    _single("variable", "cost_per_cm"),
    _single("lambda", "cost_lambda"),
    _single("quadratic", "cost_per_cm2"),
    Parameter("measures", _("Cost of measures"), _places(*_MEASURE_COSTS), _("million")),
    Parameter(
        "upkeep",
        _("Upkeep"),
        _places(*_paths("upkeep_share", "upkeep_per_cm")),
        usual=(0.5, 1.5),
        suggested=True,
    ),
    Parameter("budget", _("Budgets"), _places("budgets.amount"), _("million"), of_segment=False),
)
PARAMETERS = {parameter.key: parameter for parameter in _CATALOGUE}


@dataclass(frozen=True)
class Setting:
    """A parameter's value for one segment, or without a name, for all."""

    parameter: str
    value: float
    segment: str = ""


def parameters_of(document: solver.Document) -> list[Parameter]:
    """Only those that the document uses, so that varying them changes it."""
    data = document.to_json()
    return [parameter for parameter in _CATALOGUE if parameter.is_used(data)]


def varied(document: solver.Document, settings: Iterable[Setting]) -> solver.Document:
    """Raises `DocumentError` if the values are impossible."""
    data = document.to_json()
    for setting in settings:
        PARAMETERS[setting.parameter].apply(data, setting.value, setting.segment)
    return solver.parse_document(data)
