"""The cost of being wrong: one run's plan, priced under another run's assumptions."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.operations.runs.own_plans import extra_cost
from planning.presentation.caveats import floods_repeat, with_one_flood_a_year
from planning.presentation.plans import PlanReport


@dataclass(frozen=True)
class CrossPrice:
    """Present values in millions. Without a `total`, `reasons` says why there is none."""

    total: float | None = None
    extra: float | None = None
    """Over the plan that was made for those assumptions, if there is one."""
    reasons: tuple[str, ...] = ()
    """With a `total`: the rules that the plan breaks there."""
    verdict: str = ""
    capped: bool = False
    """The model counts several floods a year here, and these figures at most one."""


def segment_names(document: solver.Document) -> set[str]:
    return {segment.name for segment in document.segments}


def cross_price(plan: PlanReport, document: solver.Document, own: PlanReport | None) -> CrossPrice:
    """`plan` under `document`, for which `own` was made."""
    if segment_names(plan.document) != segment_names(document):
        return CrossPrice(verdict=_("Other segments"))
    try:
        pricing = plan.pricing if plan is own else solver.price_plan(document, plan.works)
    except solver.PlanError as error:
        faults = tuple(map(formatting.message, error.faults))
        return CrossPrice(reasons=faults, verdict=_("Cannot be built"))
    capped = floods_repeat(pricing)
    total = with_one_flood_a_year(pricing) if capped else pricing.objective
    extra = None
    if own:
        base = own.pricing
        alike = capped or floods_repeat(base)
        extra = extra_cost(total, with_one_flood_a_year(base) if alike else base.objective)
    broken = tuple(map(formatting.message, pricing.broken_rules))
    return CrossPrice(total, extra, broken, _("Breaks a rule") if broken else "", capped)
