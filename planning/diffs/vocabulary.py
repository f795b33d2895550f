"""The name and unit of every single value in a document, by its key."""

from django.utils.translation import gettext_lazy as _

from planning.diffs.values import (
    Quantity,
    Writer,
    decimal,
    odds,
    percentage,
    quoted,
    whole,
    yes_or_no,
)
from planning.models import Compounding, CostKind, ProbabilityKind, RiskRule, RiskSampling
from planning.parameters import PARAMETERS, in_part, numbers
from planning.parameters.tables import TABLES

CM, MILLION, PER_YEAR = _("cm"), _("million"), _("per year")
_CHOICES = {
    "risk_rule": RiskRule.choices,
    "risk_sampling": RiskSampling.choices,
    "compounding": Compounding.choices,
    "probability_kind": ProbabilityKind.choices,
    "cost_kind": CostKind.choices,
}
_NUMBERS: dict[numbers.Notation, Writer] = {
    numbers.RATE: percentage,
    numbers.PROBABILITY: odds,
    numbers.WHOLE: whole,
}
_WORDS: dict[str, Writer] = {"name": quoted, "flag": yes_or_no}
# Lists and tables that `reliability` compares, by their key.
WHOLES = ("mechanisms", "committed_works", "reliability_years", "reliability_index", "designs")


def quantity(name: str) -> Quantity:
    each = PARAMETERS[name]
    holds = each.column.holds if each.column else ""
    holds = "name" if name == "height_mechanism" else holds
    write = _WORDS.get(holds) or _NUMBERS.get(each.notation, decimal)
    # A percentage needs no "share", and 2050 no "year".
    unit = (
        PER_YEAR
        if write is percentage
        else ""
        if name.endswith("_year") and write is whole
        else each.unit
    )
    choices = dict(_CHOICES.get(name, ()))
    return Quantity(each.full_label or each.label, unit, write, each.unset, choices)


def _single_values(part: str) -> dict[str, Quantity]:
    return {
        each.key: quantity(each.name)
        for each in in_part(part)
        if each.name not in (*TABLES, *WHOLES) and not (each.column and each.column.many)
    }


RING = {"name": Quantity(_("name of the ring"), write=quoted), **_single_values("")}
DAMAGE = _single_values("damage")
DISCOUNT = _single_values("discount")
SEGMENT = {"name": Quantity(_("name"), write=quoted), **_single_values("segments")}
PROBABILITY = _single_values("segments.probability")
COST = _single_values("segments.cost")
MEASURE = {"name": SEGMENT["name"], **_single_values("segments.measures")}

PERIOD_STARTS = Quantity(_("period starts"), write=whole)
GRID_HEIGHTS = Quantity(_("heights of the grid"), CM)
OWN_HEIGHTS = quantity("heights_cm")
