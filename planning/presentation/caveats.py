"""What to know before quoting a figure of a plan. A caveat is a sentence, or nothing."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

import solver
from planning import formatting

NOTABLE_SHARE = 0.05


def floods_repeat(pricing: solver.Pricing) -> bool:
    """Whether it matters that the model counts a probability above 1 as several floods a year."""
    return pricing.repeated_floods > NOTABLE_SHARE * pricing.expected_damage


def with_one_flood_a_year(pricing: solver.Pricing) -> float:
    return pricing.objective - pricing.repeated_floods


@dataclass(frozen=True)
class DoingNothing:
    """A plan against no works, with at most one flood a year on both sides."""

    without_works: solver.Pricing
    with_plan: solver.Pricing

    @property
    def cost(self) -> float:
        return with_one_flood_a_year(self.without_works)

    @property
    def benefit_cost_ratio(self) -> float | None:
        plan = self.with_plan
        avoided = self.cost - (plan.expected_damage - plan.repeated_floods)
        return avoided / plan.investment if plan.investment > 0 else None

    @property
    def caveat(self) -> str:
        if not floods_repeat(self.without_works):
            return ""
        return _(
            "The cost of doing nothing counts at most one flood a year. The model itself counts "
            "several once the probability passes 1, which gives %(damage)s."
        ) % {"damage": formatting.money(self.without_works.objective)}


def what_the_optimal_standard_is() -> str:
    return _(
        "The optimal standard is an economic yardstick, midway between the risk before and after "
        "the next works. It is neither the plan’s flood probability nor a legal limit."
    )


def optimal_standard(result: solver.Result) -> str:
    if any(works.design for works in result.works):
        return _(
            "It was made for regular rounds of works. With designs, a single small or late job can "
            "set it, so it does not say which standard this dike should have."
        )
    if not result.rule_costs:
        return ""
    return _("Rules shape this plan. Without them the optimal standard may differ.")
