"""The parts of a segment, each of which has one level at a time, and their probabilities."""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.document.designs import design_parts
from solver.document.schema import Document, ExponentialProbability, Segment
from solver.problem.catalogue import Catalogue
from solver.problem.levels import Levels, levels_of

_erfc = np.frompyfunc(math.erfc, 1, 1)


@dataclass(frozen=True)
class Part:
    """A segment's height curve, or those of its designs that replace each other."""

    segment: int
    levels: Levels | Catalogue
    indexed: frozenset[str]
    """The mechanisms with reliability indices for which it bears the segment's probability."""

    def __len__(self) -> int:
        return len(self.levels)


def parts_of(document: Document) -> tuple[Part, ...]:
    """By segment, the height curve first. What no design changes goes with the first part."""
    parts = []
    for index, segment in enumerate(document.segments):
        own: list[tuple[Levels | Catalogue, set[str]]] = [
            (Catalogue(part.designs), set(part.mechanisms))
            for part in design_parts(segment.designs)
        ]
        unchanged = set(segment.reliability_index).difference(*(names for _, names in own))
        if segment.has_height_curve:
            own.insert(0, (levels_of(segment, document.heights_of(segment)), set()))
        own = own or [(Catalogue(()), set())]
        own[0][1].update(unchanged)
        parts += [Part(index, levels, frozenset(names)) for levels, names in own]
    return tuple(parts)


def probabilities(document: Document, part: Part, samples: Floats) -> Floats:
    """Axes: mechanism, sample, level."""
    segment, levels = document.segments[part.segment], part.levels
    names = [mechanism.name for mechanism in document.failure_mechanisms]
    found = np.zeros((len(names), len(samples), len(part)))
    years = document.start_year + samples
    for name in part.indexed:
        today = segment.reliability_index.get(name)
        designs = levels.designs if isinstance(levels, Catalogue) else ()
        curves = [today, *(design.reliability_index.get(name, today) for design in designs)]
        found[names.index(name)] = _from_indices(segment, curves, years)
    if isinstance(levels, Levels):
        mechanism = names.index(document.height_mechanism(segment) or names[0])
        found[mechanism] = _from_heights(document, segment, levels, samples)
    return found


def _from_indices(
    segment: Segment, curves: list[tuple[float, ...] | None], years: Floats
) -> Floats:
    """Φ(-β), or 0 without a curve. Designs share many of their curves. Axes: sample, curve."""
    distinct = {curve: column for column, curve in enumerate(set(curves) - {None}, start=1)}
    knots = np.array(segment.reliability_years, dtype=float)
    indices = _continued(knots, np.array(list(distinct), dtype=float).T, years)
    found = np.zeros((len(years), len(distinct) + 1))
    found[:, 1:] = _erfc(indices / math.sqrt(2))
    return found[:, [distinct.get(curve, 0) for curve in curves]] / 2


def _from_heights(document: Document, segment: Segment, levels: Levels, samples: Floats) -> Floats:
    """Axes: sample, level."""
    curve, measures = segment.probability, segment.measures
    assert curve is not None
    height = levels.height_cm + levels.taken @ np.array([m.equivalent_cm for m in measures])
    if isinstance(curve, ExponentialProbability):
        exponent = curve.alpha * (curve.rise_cm_per_year * samples[:, None] - height)
        probability = curve.initial * np.exp(exponent)
    else:
        points = np.array(sorted((p.year, p.height_cm, p.probability) for p in curve.points))
        years, heights = np.unique(points[:, 0]), np.unique(points[:, 1])
        logs = np.log(points[:, 2]).reshape(len(years), len(heights))
        by_year = _continued(years, logs, document.start_year + samples)
        probability = np.exp(_continued(heights, by_year.T, height).T)
    factor = np.where(levels.taken, [m.probability_factor for m in measures], 1.0).prod(axis=1)
    if curve.zero_from_cm is not None:
        factor[height >= curve.zero_from_cm] = 0
    return np.asarray(probability * factor)


def _continued(knots: Floats, rows: Floats, at: Floats) -> Floats:
    """Linear between the rows, with the outer slopes continued beyond them."""
    if len(knots) == 1:
        return np.repeat(rows, len(at), axis=0)
    left = np.clip(np.searchsorted(knots, at, side="right") - 1, 0, len(knots) - 2)
    part = (at - knots[left]) / (knots[left + 1] - knots[left])
    return np.asarray(rows[left] + part[:, None] * (rows[left + 1] - rows[left]))
