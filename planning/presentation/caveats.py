"""What to know before quoting a figure of a plan. Each is a sentence, or nothing."""

from django.utils.translation import gettext as _

import solver
from planning import formatting

NOTABLE_SHARE = 0.05


def repeated_floods(pricing: solver.Pricing) -> str:
    if pricing.repeated_floods <= NOTABLE_SHARE * pricing.expected_damage:
        return ""
    return _(
        "This counts several floods a year once the probability passes 1. With at most one a "
        "year, the expected damage is %(damage)s."
    ) % {"damage": formatting.money(pricing.expected_damage - pricing.repeated_floods)}


def doing_nothing(document: solver.Document) -> str:
    return repeated_floods(solver.price_plan(document, ()))


def optimal_standard(result: solver.Result) -> str:
    if not result.rule_costs:
        return ""
    return _("Rules shape this plan. Without them the optimal standard may differ.")
