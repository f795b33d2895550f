"""How reliable each segment is against each mechanism, in one year, with or without a plan."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from solver.document.curves import failure_probability, reliability_index, yearly_samples
from solver.document.designs import Design
from solver.document.schema import Document, Segment
from solver.pricing.plans import lay_out
from solver.result import Works


@dataclass(frozen=True)
class Reliability:
    probability: float
    """Per year."""
    index: float
    """β. Infinite where a height curve gives a probability of 0, or of 1 or more."""


def probability_of(index: float) -> float:
    """P = Φ(−β)."""
    return float(failure_probability(np.array([index]))[0])


def index_of(probability: float) -> float:
    """β = −Φ⁻¹(P)."""
    if 0 < probability < 1:
        return -NormalDist().inv_cdf(probability)
    return -math.inf if probability else math.inf


def reliability_in(
    document: Document, year: int, works: Iterable[Works] = ()
) -> dict[str, dict[str, Reliability]]:
    """By segment name, and then by the name of each mechanism that the segment has.

    It is taken at the year's sample, where the standards are tested, after the works up to and
    including that year. The year may lie outside the horizon. Raises `PlanError`.
    """
    plan = lay_out(document, works)
    elapsed = yearly_samples(document)[:1] + (year - document.start_year)
    probability = plan.probability(elapsed)[..., 0].tolist()
    mechanisms = [mechanism.name for mechanism in document.failure_mechanisms]
    found: dict[str, dict[str, Reliability]] = {}
    for row, segment in enumerate(document.segments):
        indices = plan.indices(row, elapsed, elapsed)
        own = found[segment.name] = {}
        for name, layer in zip(mechanisms, probability, strict=True):
            if name in indices:
                own[name] = Reliability(layer[row], float(indices[name][0]))
            elif name == document.height_mechanism(segment):
                own[name] = Reliability(layer[row], index_of(layer[row]))
    return found


def design_reliability(
    document: Document, segment: Segment, design: Design, year: int
) -> dict[str, Reliability]:
    """At the year's sample, for each mechanism that one of the segment's designs changes."""
    elapsed = yearly_samples(document)[:1] + (year - document.start_year)
    indices = {
        name: float(reliability_index(segment, values, document.start_year, elapsed)[0])
        for name, values in design.reliability_index.items()
    }
    return {name: Reliability(probability_of(index), index) for name, index in indices.items()}
