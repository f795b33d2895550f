"""What pages draw and say of a dike with failure mechanisms."""

from django import template
from django.http import HttpRequest

from planning.models import DikeRing
from planning.presentation import PlanReport, mechanisms, yardsticks
from planning.presentation.advice import what_is_built
from planning.presentation.along_the_dike import AlongTheDike, chosen_year

register = template.Library()

register.filter("distance", mechanisms.length_text)
register.filter("mechanism_name", mechanisms.mechanism_name)
register.filter("what_is_built", what_is_built)


@register.simple_tag
def plan_along_the_dike(
    plan: PlanReport, ring: DikeRing, request: HttpRequest | None = None
) -> AlongTheDike:
    """In the year that the request asks for."""
    chosen = chosen_year(plan.document, request.GET.get("year", "") if request else "")
    yardstick = yardsticks.for_plan(ring, plan.document, chosen.year)
    return AlongTheDike(plan.document, chosen, yardstick, plan.pricing.works)
