"""A plan against doing nothing, and the warnings that its reader needs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.document.curves import yearly_samples
from solver.document.magnitudes import highest_computable_cm
from solver.document.schema import Document, TableCost
from solver.messages import Message, gettext_noop
from solver.pricing.plan_cost import Pricing, price_plan
from solver.pricing.plans import lay_out
from solver.result import Appraisal

TRUE_OBJECTIVE_EXCESS = 0.02
FREQUENT_FLOODS = 0.1
BEYOND_HORIZON_SHARE = 0.05
TOP_HEIGHT_SAVING = 0.001


def appraise(document: Document, pricing: Pricing) -> Appraisal:
    do_nothing_cost = price_plan(document, ()).objective
    avoided = do_nothing_cost - pricing.expected_damage
    independent_cost = pricing.investment + pricing.independent_damage
    return Appraisal(
        do_nothing_cost=do_nothing_cost,
        benefit_cost_ratio=avoided / pricing.investment if pricing.investment > 0 else None,
        independent_cost=independent_cost,
        warnings=(
            *_hidden_risk(document, pricing, independent_cost),
            *_top_height(document, pricing),
            *_coarse_periods(pricing),
            *_frequent_floods(document, pricing),
            *_short_horizon(pricing),
        ),
    )


def _percent(share: float) -> float:
    return float(f"{100 * share:.3g}")


def _hidden_risk(document: Document, pricing: Pricing, independent: float) -> Iterator[Message]:
    factors = {segment.damage_factor for segment in document.segments}
    rules = {mechanism.rule for mechanism in document.failure_mechanisms}
    if "weakest_link" in rules and len(factors) > 1:
        template = gettext_noop(
            "Damage differs by segment, and only the weakest segment counts. That rewards keeping "
            "a segment with little damage weakest, which hides the risk of the others. If segments "
            "fail independently, this plan costs %(independent)s million, not %(objective)s."
        )
        yield Message(
            template, independent=round(independent, 2), objective=round(pricing.objective, 2)
        )


def _top_height(document: Document, pricing: Pricing) -> Iterator[Message]:
    """Reaching the top matters if going beyond it is cheaper, which pricing can try."""
    final_cm = {works.segment: works.to_cm for works in pricing.works}
    topped = [
        segment
        for segment in document.segments
        if 0 < final_cm.get(segment.name, 0) == document.heights_of(segment)[-1]
        and not isinstance(segment.cost, TableCost)
    ]
    if not topped:
        return
    names = [segment.name for segment in topped]
    ceiling_cm = min(highest_computable_cm(document, segment) for segment in topped)
    last = {works.segment: works for works in pricing.works if works.to_cm > works.from_cm}

    def cost_with(extra_cm: float) -> float:
        raised = []
        for works in pricing.works:
            if works.segment in names and works.year >= last[works.segment].year:
                to_cm = max(works.to_cm, min(works.to_cm + extra_cm, ceiling_cm))
                from_cm = works.from_cm if works == last[works.segment] else to_cm
                works = replace(works, from_cm=from_cm, to_cm=to_cm)
            raised.append(works)
        return price_plan(document, raised).objective

    saving = pricing.objective - min(map(cost_with, (10, 30, 100)))
    if saving > TOP_HEIGHT_SAVING * pricing.objective:
        template = gettext_noop(
            "The plan reaches the top height of the grid on: %(segments)s. Building higher would "
            "save at least %(percent)s percent. Add greater heights to the grid."
        )
        yield Message(template, segments=names, percent=_percent(saving / pricing.objective))


def _coarse_periods(pricing: Pricing) -> Iterator[Message]:
    if pricing.true_objective > pricing.objective * (1 + TRUE_OBJECTIVE_EXCESS) > 0:
        template = gettext_noop(
            "With the weakest segment chosen year by year, the plan costs %(percent)s percent "
            "more. Use shorter periods."
        )
        yield Message(template, percent=_percent(pricing.true_objective / pricing.objective - 1))


def _frequent_floods(document: Document, pricing: Pricing) -> Iterator[Message]:
    plan = lay_out(document, pricing.works)
    probability = plan.ring_probability(plan.probability(yearly_samples(document)))
    if (frequent := np.flatnonzero(probability > FREQUENT_FLOODS)).size:
        template = gettext_noop(
            "The ring's flood probability passes 1/10 in %(year)s. The model assumes that floods "
            "are rare, and that all is rebuilt after each."
        )
        yield Message(template, year=document.start_year + frequent[0])


def _short_horizon(pricing: Pricing) -> Iterator[Message]:
    if pricing.beyond_horizon > BEYOND_HORIZON_SHARE * pricing.objective:
        template = gettext_noop(
            "%(percent)s percent of the cost falls after the horizon, so the horizon affects the "
            "plan. Lengthen it, or check the discount rate."
        )
        yield Message(template, percent=_percent(pricing.beyond_horizon / pricing.objective))
