"""The levels that a segment can stand at, and the price of moving between them."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats
from solver.document.schema import ExponentialCost, QuadraticCost, Segment


@dataclass(frozen=True)
class Levels:
    """Heights with sets of measures, ordered so that works always lead to a later level."""

    height_cm: Floats
    """Axis: level."""
    taken: Flags
    """Axes: level, measure."""
    price: Floats
    """Undiscounted, and infinite where no such works exist. Axes: from level, to level."""

    def __len__(self) -> int:
        return len(self.height_cm)


def levels_of(segment: Segment, heights_cm: tuple[float, ...]) -> Levels:
    measures = segment.measures
    required = np.array([measure.required_by_heightening for measure in measures], dtype=bool)
    on_raised = np.array([measure.after_heightening for measure in measures], dtype=bool)
    sets = (np.arange(2 ** len(measures))[:, None] >> np.arange(len(measures)) & 1).astype(bool)
    at_zero = sets[~sets[:, on_raised].any(axis=1)]
    above_zero = sets[sets[:, required].all(axis=1)]
    counts = [len(at_zero)] + [len(above_zero)] * (len(heights_cm) - 1)
    step = np.repeat(np.arange(len(heights_cm)), counts)
    taken = np.concatenate([at_zero] + [above_zero] * (len(heights_cm) - 1))

    heights = np.array(heights_cm, dtype=float)
    price = _heightening_prices(segment, heights)[np.ix_(step, step)]
    raised = step[:, None] < step[None, :]
    for has, measure in zip(taken.T, measures, strict=True):
        combined = measure.cost_with_heightening
        cost = np.where(raised, measure.cost if combined is None else combined, measure.cost)
        price += cost * (~has[:, None] & has[None, :])
        price[has[:, None] & ~has[None, :]] = np.inf
    np.fill_diagonal(price, np.inf)
    return Levels(heights[step], taken, price)


def _heightening_prices(segment: Segment, heights: Floats) -> Floats:
    """Axes: from height, to height. Keeping a height is free."""
    cost = segment.cost
    assert cost is not None
    rise = heights[None, :] - heights[:, None]
    if isinstance(cost, ExponentialCost):
        price = (cost.fixed + cost.per_cm * rise) * np.exp(cost.lambda_ * heights)
    elif isinstance(cost, QuadraticCost):
        price = cost.fixed + cost.per_cm * rise + cost.per_cm2 * heights**2
    else:
        price = np.full(rise.shape, np.inf)
        index = {height: position for position, height in enumerate(heights.tolist())}
        for step in cost.steps:
            if step.from_cm in index and step.to_cm in index:
                price[index[step.from_cm], index[step.to_cm]] = step.cost
    return np.where(rise > 0, price, np.where(rise == 0, 0.0, np.inf))
