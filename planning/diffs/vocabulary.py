"""The name and unit of every single value in a document, by its key."""

from django.utils.translation import gettext_lazy as _

from planning.diffs.values import Quantity, odds, percentage, quoted, whole, yes_or_no
from planning.models import Compounding, CostKind, ProbabilityKind, RiskRule

CM, MILLION, PER_CM, PER_YEAR, YEARS = _("cm"), _("million"), _("per cm"), _("per year"), _("years")

RING = {
    "name": Quantity(_("name of the ring"), write=quoted),
    "start_year": Quantity(_("start year"), write=whole),
    "horizon_years": Quantity(_("horizon"), YEARS, whole),
    "first_works_year": Quantity(_("first works year"), write=whole, unset=_("the start year")),
    "risk_rule": Quantity(_("risk rule"), choices=dict(RiskRule.choices)),
}
DAMAGE = {
    "initial": Quantity(_("flood damage"), MILLION),
    "growth": Quantity(_("damage growth"), PER_YEAR, percentage),
    "per_cm": Quantity(_("damage increase with height"), PER_CM),
    "reference_segment": Quantity(_("reference segment"), write=quoted, unset=_("the first")),
}
DISCOUNT = {"compounding": Quantity(_("compounding"), choices=dict(Compounding.choices))}
SEGMENT = {
    "name": Quantity(_("name"), write=quoted),
    "upkeep_share": Quantity(_("upkeep as a share of the works"), PER_YEAR, percentage),
    "upkeep_per_cm": Quantity(_("upkeep of height"), _("million/cm/year")),
    "damage_factor": Quantity(_("damage factor")),
    "min_interval_years": Quantity(_("minimum interval"), YEARS, whole),
    "renew_by_year": Quantity(_("renew by"), write=whole),
}
PROBABILITY = {
    "kind": Quantity(_("probability curve"), choices=dict(ProbabilityKind.choices)),
    "initial": Quantity(_("flood probability"), PER_YEAR, odds),
    "alpha": Quantity(_("alpha"), PER_CM),
    "rise_cm_per_year": Quantity(_("water level rise"), _("cm/year")),
    "zero_from_cm": Quantity(_("cannot flood from"), CM),
}
COST = {
    "kind": Quantity(_("cost curve"), choices=dict(CostKind.choices)),
    "fixed": Quantity(_("fixed cost"), MILLION),
    "per_cm": Quantity(_("variable cost"), _("million/cm")),
    "lambda": Quantity(_("lambda"), PER_CM),
    "per_cm2": Quantity(_("quadratic cost"), _("million/cm²")),
}
MEASURE = {
    "name": Quantity(_("name"), write=quoted),
    "cost": Quantity(_("cost"), MILLION),
    "cost_with_heightening": Quantity(
        _("cost with heightening"), MILLION, unset=_("the same cost")
    ),
    "probability_factor": Quantity(_("probability factor")),
    "equivalent_cm": Quantity(_("equivalent height"), CM),
    "required_by_heightening": Quantity(_("required by heightening"), write=yes_or_no),
    "after_heightening": Quantity(_("only on a raised dike"), write=yes_or_no),
}

PERIOD_STARTS = Quantity(_("period starts"), write=whole)
GRID_HEIGHTS = Quantity(_("heights of the grid"), CM)
OWN_HEIGHTS = Quantity(_("own heights"), CM, unset=_("those of the grid"))
