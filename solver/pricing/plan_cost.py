"""What a plan costs, worked out from the document alone: the check on every solve."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from solver.document.curves import Discounting, Floats, yearly_samples
from solver.document.schema import Document, Segment
from solver.messages import Message
from solver.pricing.broken_rules import broken_rules
from solver.pricing.plans import Plan, lay_out
from solver.result import Works

TIE = 1e-9


@dataclass(frozen=True)
class Pricing:
    """Present values in millions. `investment` and `expected_damage` add up to `objective`."""

    objective: float
    true_objective: float
    """With the weakest segment chosen year by year, not period by period."""
    investment: float
    """With upkeep."""
    upkeep: float
    expected_damage: float
    independent_damage: float
    """The expected damage if segments fail independently."""
    beyond_horizon: float
    """The part of the objective that the last sample holds."""
    works: tuple[Works, ...]
    """By year, with their costs worked out anew."""
    broken_rules: tuple[Message, ...]
    repeated_floods: float = 0.0
    """The part of the expected damage that stems from probabilities above 1 a year."""
    damage_by_mechanism: dict[str, float] = field(default_factory=dict, hash=False)
    """The expected damage, by the mechanism's name."""


def price_plan(document: Document, works: Iterable[Works]) -> Pricing:
    """Price any works, on the grid or off it. Raises `PlanError` if they cannot be built."""
    plan = lay_out(document, works)
    elapsed = np.append(yearly_samples(document), document.horizon_years)
    probability = plan.probability(elapsed)
    damage = np.exp(document.damage.growth * elapsed) * document.damage.initial
    risk = (
        probability * damage * sample_weights(document, Discounting.for_damage(document), elapsed)
    )
    scale = _damage_scale(plan)
    cost = risk * scale

    counted, truly_counted = cost.sum(axis=1), cost.sum(axis=1)
    samples, mechanisms = np.arange(len(elapsed)), document.failure_mechanisms
    for layer, mechanism in enumerate(mechanisms):
        if mechanism.rule == "weakest_link":
            rows = _weakest_by_period(document, risk[layer], cost[layer])
            counted[layer] = cost[layer, rows, samples]
            truly_counted[layer] = cost[layer, weakest(probability[layer], scale), samples]
    by_sample, true_by_sample = counted.sum(axis=0), truly_counted.sum(axis=0)

    building, upkeep, late_upkeep = _investment(plan, elapsed)
    investment, expected_damage = building + upkeep, float(by_sample.sum())
    ring_probability = plan.ring_probability(probability)
    return Pricing(
        objective=investment + expected_damage,
        true_objective=investment + float(true_by_sample.sum()),
        investment=investment,
        upkeep=upkeep,
        expected_damage=expected_damage,
        independent_damage=float(cost.sum()),
        beyond_horizon=float(by_sample[-1]) + late_upkeep,
        works=plan.works,
        broken_rules=broken_rules(plan, probability[..., :-1]),
        repeated_floods=float(by_sample @ (1 - 1 / np.maximum(ring_probability, 1))),
        damage_by_mechanism={
            each.name: float(row.sum()) for each, row in zip(mechanisms, counted, strict=True)
        },
    )


def sample_weights(document: Document, discounting: Discounting, elapsed: Floats) -> Floats:
    """The last sample stands for all time after the horizon, which year_start leaves out."""
    weights = discounting.weights(elapsed)
    if document.risk_sampling == "year_start":
        weights[-1] = 0.0
    return weights


def weakest(weakness: Floats, damage: Floats) -> NDArray[np.intp]:
    """For each column, the row with the largest weakness. Among ties, the larger damage."""
    tied = weakness >= weakness.max(axis=0) * (1 - TIE)
    return np.asarray(np.where(tied, damage, -1.0).argmax(axis=0))


def _weakest_by_period(document: Document, risk: Floats, cost: Floats) -> NDArray[np.intp]:
    """For each sample, the segment that is weakest over the sample's whole period."""
    starts = np.array(document.grid.years) - document.start_year
    chosen = weakest(np.add.reduceat(risk, starts, axis=1), np.add.reduceat(cost, starts, axis=1))
    return np.repeat(chosen, np.diff(starts, append=risk.shape[1]))


def _by_sample(by_year: Floats) -> Floats:
    return np.concatenate([by_year, by_year[..., -1:]], axis=-1)


def _damage_scale(plan: Plan) -> Floats:
    """The damage factor times the height term, as [segment, sample]."""
    document = plan.document
    depth = np.exp(document.damage.per_cm * _by_sample(plan.height_cm[document.reference_index]))
    return np.outer([segment.damage_factor for segment in document.segments], depth)


def works_worth(document: Document, segment: Segment, elapsed: Floats) -> Floats:
    """The present value of a million in works on the segment, with its upkeep, at each moment."""
    discounting = Discounting.for_investment(document)
    return discounting.factor(elapsed) + segment.upkeep_share * discounting.perpetuity(elapsed)


def _investment(plan: Plan, elapsed: Floats) -> tuple[float, float, float]:
    """Present values of the works, of all upkeep, and of the upkeep in the last sample."""
    document = plan.document
    discounting = Discounting.for_investment(document)
    shares = {segment.name: segment.upkeep_share for segment in document.segments}
    moments = np.array([float(works.year - document.start_year) for works in plan.works])
    costs = np.array([works.cost for works in plan.works])
    yearly = costs * np.array([shares[works.segment] for works in plan.works])
    per_cm = np.array([segment.upkeep_per_cm for segment in document.segments])
    of_height = _by_sample(per_cm @ plan.height_cm) * sample_weights(document, discounting, elapsed)
    return (
        float(costs @ discounting.factor(moments)),
        float(yearly @ discounting.perpetuity(moments) + of_height.sum()),
        float(of_height[-1]),
    )
