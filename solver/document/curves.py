"""A document's formulas at any time and height: probability, cost and discounting.

Pricing rests on these. The solver's tables do not, so that each checks the other.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.document.schema import (
    DiscountBand,
    Document,
    ExponentialCost,
    ExponentialProbability,
    QuadraticCost,
    Segment,
)

Floats = NDArray[np.float64]


def yearly_samples(document: Document) -> Floats:
    """The moment that stands for each year of the horizon, in years from the start."""
    first = 0.5 if document.risk_sampling == "mid_year" else 0.0
    return np.arange(first, document.horizon_years, dtype=np.float64)


def reliability_index(
    segment: Segment, indices: Sequence[float], start_year: int, elapsed: Floats
) -> Floats:
    """β from its values in the segment's reliability years: linear between and beyond them."""
    values = np.array(indices)
    if len(values) == 1:
        return np.full(elapsed.shape, values[0])
    row, later = _interval(np.array(segment.reliability_years, dtype=float) - start_year, elapsed)
    return np.asarray(values[row] + later * (values[row + 1] - values[row]))


def failure_probability(index: Floats) -> Floats:
    """P = Φ(−β), by erfc, which stays exact far into the tail."""
    tails = map(math.erfc, (index / math.sqrt(2)).ravel().tolist())
    return np.fromiter(tails, dtype=np.float64).reshape(index.shape) / 2


def log_probability(
    segment: Segment, start_year: int, elapsed: Floats, height_cm: Floats
) -> Floats:
    """ln P, before `zero_from_cm` and measures. `elapsed` (years) and `height_cm` broadcast."""
    curve = segment.probability
    if curve is None:
        return np.full(np.broadcast(elapsed, height_cm).shape, -np.inf)
    if isinstance(curve, ExponentialProbability):
        return math.log(curve.initial) + curve.alpha * (
            curve.rise_cm_per_year * elapsed - height_cm
        )
    points = np.array(sorted((p.year, p.height_cm, p.probability) for p in curve.points))
    years, heights = np.unique(points[:, 0]), np.unique(points[:, 1])
    logs = np.log(points[:, 2]).reshape(len(years), len(heights))
    row, later = _interval(years - start_year, elapsed)
    column, higher = _interval(heights, height_cm)
    before = (1 - higher) * logs[row, column] + higher * logs[row, column + 1]
    after = (1 - higher) * logs[row + 1, column] + higher * logs[row + 1, column + 1]
    return np.asarray((1 - later) * before + later * after)


def _interval(knots: Floats, at: Floats) -> tuple[NDArray[np.intp], Floats]:
    """The interval that holds each value, or the outer one, and how far along it the value is."""
    index = np.clip(np.searchsorted(knots, at, side="right") - 1, 0, len(knots) - 2)
    return index, (at - knots[index]) / (knots[index + 1] - knots[index])


def flood_probability(
    segment: Segment, start_year: int, elapsed: Floats, height_cm: Floats
) -> Floats:
    """P at a height that includes the equivalent height of measures."""
    probability = np.exp(log_probability(segment, start_year, elapsed, height_cm))
    limit = segment.probability.zero_from_cm if segment.probability else None
    return probability if limit is None else np.where(height_cm >= limit, 0.0, probability)


def heightening_cost(segment: Segment, from_cm: float, to_cm: float) -> float | None:
    """Undiscounted, and None for a step that the segment cannot take."""
    curve = segment.cost
    if curve is None:
        return None
    if isinstance(curve, ExponentialCost):
        return (curve.fixed + curve.per_cm * (to_cm - from_cm)) * math.exp(curve.lambda_ * to_cm)
    if isinstance(curve, QuadraticCost):
        return curve.fixed + curve.per_cm * (to_cm - from_cm) + curve.per_cm2 * to_cm**2
    return next((s.cost for s in curve.steps if (s.from_cm, s.to_cm) == (from_cm, to_cm)), None)


@dataclass(frozen=True)
class Discounting:
    """Bands that begin `starts` years in, each with a continuous rate."""

    starts: Floats
    rates: Floats

    @classmethod
    def for_damage(cls, document: Document) -> "Discounting":
        return cls._of(document, document.discount.rates)

    @classmethod
    def for_investment(cls, document: Document) -> "Discounting":
        return cls._of(document, document.discount.investment_rates or document.discount.rates)

    @classmethod
    def _of(cls, document: Document, bands: tuple[DiscountBand, ...]) -> "Discounting":
        rates = np.array([band.rate for band in bands])
        if document.discount.compounding == "annual":
            rates = np.log1p(rates)
        return cls(np.array([float(band.after_years) for band in bands]), rates)

    def log_factor(self, elapsed: Floats) -> Floats:
        lengths = np.diff(self.starts, append=np.inf)
        return -(np.clip(elapsed[:, None] - self.starts, 0, lengths) @ self.rates)

    def factor(self, elapsed: Floats) -> Floats:
        """What one unit, paid after each number of years, is worth today."""
        return np.exp(self.log_factor(elapsed))

    def perpetuity(self, elapsed: Floats) -> Floats:
        """What one unit a year, from each moment on for ever, is worth today."""
        total = np.zeros(len(elapsed))
        ends = [*self.starts[1:], np.inf]
        for start, end, rate in zip(self.starts, ends, self.rates, strict=True):
            begin = np.clip(elapsed, start, end)
            years = end - begin
            total += self.factor(begin) * (-np.expm1(-rate * years) / rate if rate else years)
        return total

    def weights(self, elapsed: Floats) -> Floats:
        """For yearly samples, of which the last stands for all later time."""
        return np.append(self.factor(elapsed[:-1]), self.perpetuity(elapsed[-1:]))
