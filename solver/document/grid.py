"""The default grid: fine where decisions are near, and as high as the ring needs."""

import numpy as np

from solver.document import limits
from solver.document.curves import Discounting, Floats, heightening_cost, log_probability
from solver.document.magnitudes import highest_computable_cm
from solver.document.schema import Document, Segment, TableCost

DEFAULT_TOP_CM = 380
FITTED_LIMIT_CM = 2_000
NEGLIGIBLE = 1e-5


def default_years(start_year: int, horizon: int = 300) -> tuple[int, ...]:
    """Periods of 5 years for the first 85 years, then of 10."""
    offsets = (*range(0, min(85, horizon), 5), *range(85, horizon, 10))
    return tuple(start_year + offset for offset in offsets)


def default_heights(max_cm: float = DEFAULT_TOP_CM) -> tuple[int, ...]:
    """Steps of 10 cm to 100, of 20 to 200, then of 30, until `max_cm` is reached."""
    heights = [0]
    while (top := heights[-1]) < min(max_cm, limits.MAX_HEIGHT_CM - 30):
        heights.append(top + (10 if top < 100 else 20 if top < 200 else 30))
    return tuple(heights)


def fit_heights(document: Document) -> Document:
    """The document with the default heights, to 380 cm or as much higher as the ring needs.

    A ring without height curves needs none, and stays as it is.
    """
    if not any(segment.has_height_curve for segment in document.segments):
        return document
    heights = tuple(map(float, default_heights(max(DEFAULT_TOP_CM, needed_height(document)))))
    grid = document.grid.model_copy(update={"heights_cm": heights})
    return document.model_copy(update={"grid": grid})


def needed_height(document: Document) -> float:
    """An estimate, in cm, of the greatest height that is worth having on the grid."""
    return max(
        (_needed_by(document, segment) for segment in document.segments if not segment.heights_cm),
        default=0.0,
    )


def _needed_by(document: Document, segment: Segment) -> float:
    if segment.probability is None:
        return 0.0
    if isinstance(segment.cost, TableCost):
        return max((step.to_cm for step in segment.cost.steps), default=0.0)
    top_cm = min(FITTED_LIMIT_CM, highest_computable_cm(document, segment) - 30)
    heights = np.array(default_heights(top_cm), dtype=float)
    elapsed = np.arange(document.horizon_years + 1.0)
    logs = log_probability(segment, document.start_year, elapsed[:, None], heights)
    probability = np.exp(logs.clip(max=limits.MAX_EXPONENT))
    if segment.probability.zero_from_cm is not None:
        probability[:, heights >= segment.probability.zero_from_cm] = 0.0
    return max(
        _worth_building(document, segment, heights, probability),
        _required_by_standards(document, heights, probability),
    )


def _worth_building(
    document: Document, segment: Segment, heights: Floats, probability: Floats
) -> float:
    """The lowest top beyond which more heights save a negligible share of the cost.

    Each year is charged its risk and a year's interest on the dike, at the height that suits
    that year best. `probability` is [year, height].
    """
    elapsed = np.arange(document.horizon_years + 1.0)
    discounting = Discounting.for_damage(document)
    weights = discounting.weights(elapsed)
    damage = (
        document.damage.initial * segment.damage_factor * np.exp(document.damage.growth * elapsed)
    )
    risk = probability * (damage * weights)[:, None]
    costs = np.array(
        [0.0, *(heightening_cost(segment, 0, height) for height in heights[1:].tolist())]
    )
    interest = weights * discounting.rates[-1]
    best_so_far = np.minimum.accumulate(risk + np.outer(interest, costs), axis=1).sum(axis=0)
    return float(heights[np.argmax(best_so_far <= best_so_far[-1] * (1 + NEGLIGIBLE))])


def _required_by_standards(document: Document, heights: Floats, probability: Floats) -> float:
    if not document.standards:
        return 0.0
    sharing = sum(
        len(document.segments) if mechanism.rule == "independent" else 1
        for mechanism in document.failure_mechanisms
    )
    needed = 0.0
    for standard in document.standards:
        if standard.from_year < document.end_year:
            worst = probability[max(0, standard.from_year - document.start_year) :].max(axis=0)
            meets = worst <= standard.max_probability / sharing
            needed = max(needed, heights[np.argmax(meets)])
    return float(needed)
