"""The parameters that studies offer, and a document with some of them changed."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

import solver
from planning import parameters
from planning.studies.kind import Json
from planning.studies.parameter import SHIFT_OF, Parameter, Places, Shift, along

OF_HEIGHT_CURVES = ("rise", "probability", "alpha")


def _places(*paths: str) -> Places:
    """Each holder and key of a number. A path such as `cost.steps.cost` passes through lists."""

    def walk(holder: Any, steps: list[str]) -> Iterator[tuple[Json, str]]:
        if isinstance(holder, list):
            for item in holder:
                yield from walk(item, steps)
        elif steps[0] in holder:
            yield from walk(holder[steps[0]], steps[1:]) if steps[1:] else [(holder, steps[0])]

    return lambda root: (place for path in paths for place in walk(root, path.split(".")))


def _at_start(points: list[Json], start_year: int) -> dict[float, float]:
    """ln P in the start year, by height."""
    by_height: dict[float, dict[float, float]] = {}
    for point in points:
        by_height.setdefault(point["height_cm"], {})[point["year"]] = math.log(point["probability"])
    return {height: along(by_year, start_year) for height, by_year in by_height.items()}


def _today(points: list[Json], start_year: int) -> dict[float, float]:
    """ln P in the start year at today's height, for every height."""
    at_start = _at_start(points, start_year)
    return dict.fromkeys(at_start, along(at_start, 0))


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
        _places(*_WORKS_COSTS, *_MEASURE_COSTS, "designs.cost"),
        usual=(0.75, 1.5),
        suggested=True,
    ),
    Parameter("designs", _("Cost of designs"), _places("designs.cost"), _("million"), (0.75, 1.5)),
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
    shifts = [Shift.of(mechanism.name) for mechanism in document.failure_mechanisms]
    used = {one.key: one for one in (*shifts, *_CATALOGUE) if one.is_used(data)}
    if "designs" in used and not any(one.has_height_curve for one in document.segments):
        # Designs are all the works there are.
        del used["works"]
        used["designs"] = replace(used["designs"], suggested=True)
    return list(used.values())


def parameter_of(key: str) -> Parameter:
    """The key of a shift names its mechanism, as in `beta:piping`."""
    return Shift.of(key.removeprefix(SHIFT_OF)) if key.startswith(SHIFT_OF) else PARAMETERS[key]


def reach_note(document: solver.Document, keys: Iterable[str]) -> str:
    """In a ring that has both, a parameter of height curves leaves the indices alone."""
    varied = set(keys)
    names = [str(PARAMETERS[key].label) for key in OF_HEIGHT_CURVES if key in varied]
    if not names or not any(segment.reliability_index for segment in document.segments):
        return ""
    text = _("These change only the height curves, and no reliability index: %(names)s.")
    return text % {"names": "; ".join(names)}


def varied(document: solver.Document, settings: Iterable[Setting]) -> solver.Document:
    """Raises `DocumentError` if the values are impossible."""
    data = document.to_json()
    for setting in settings:
        parameter_of(setting.parameter).apply(data, setting.value, setting.segment)
    return solver.parse_document(data)
