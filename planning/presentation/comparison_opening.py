"""What a comparison says first: what is compared, the difference in cost, and in inputs."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from planning import formatting
from planning.diffs import Change
from planning.operations.runs.own_plans import extra_cost
from planning.presentation.comparisons import FEWEST_RUNS, Planned, RunComparison, Side

MOST_CHANGES = 5


@dataclass(frozen=True)
class Summary:
    """One side against the baseline. Costs are present values in millions, if it has a plan."""

    side: Side
    total: float | None
    extra: float | None
    changes: list[Change]
    more_changes: int


def title(comparison: RunComparison) -> str:
    first, *others = (side.label for side in comparison.sides)
    return _("%(first)s against %(others)s") % {"first": first, "others": " · ".join(others)}


def cost_headline(comparison: RunComparison) -> str:
    """Empty with fewer than two plans. Totals that weigh the years differently are not ranked."""
    plans = comparison.planned
    if len(plans) < FEWEST_RUNS:
        return ""
    if len(plans) > FEWEST_RUNS:
        plans = sorted(plans, key=_total)
    base, other = plans[0], plans[-1]
    extra = extra_cost(_total(other), _total(base))
    if comparison.cautions:
        sentence = _(
            "“%(name)s” comes to %(cost)s and “%(base)s” to %(base_cost)s, but the totals are not "
            "directly comparable."
        )
    elif not extra:
        sentence = _("These plans have the same total cost: %(cost)s.")
    elif extra > 0:
        sentence = _(
            "“%(name)s” costs %(extra)s more than “%(base)s”: %(cost)s against %(base_cost)s."
        )
    else:
        sentence = _(
            "“%(name)s” costs %(extra)s less than “%(base)s”: %(cost)s against %(base_cost)s."
        )
    return sentence % {
        "name": other.label,
        "base": base.label,
        "cost": formatting.money(_total(other)),
        "base_cost": formatting.money(_total(base)),
        "extra": formatting.money(abs(extra)),
    }


def summaries(comparison: RunComparison) -> list[Summary]:
    base, found = comparison.baseline, []
    changes = {side.run.pk: some for side, some in comparison.input_changes}
    for side in comparison.sides:
        total = extra = None
        if isinstance(side, Planned):
            total = _total(side)
            if isinstance(base, Planned) and side is not base:
                extra = extra_cost(total, _total(base))
        some = changes.get(side.run.pk, [])
        found.append(Summary(side, total, extra, some[:MOST_CHANGES], len(some[MOST_CHANGES:])))
    return found


def _total(side: Planned) -> float:
    return side.plan.pricing.objective
