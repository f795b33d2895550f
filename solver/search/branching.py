"""Split the plans of a node in two, where its near-best plans disagree most."""

import math

import numpy as np

from solver.arrays import Flags, Floats
from solver.problem.levels import Levels
from solver.problem.tables import Tables
from solver.search.relaxation import Relaxation, Tolls

CLOSENESS = 15
"""A rival that trails by the node's whole gap counts e to this power times less."""
BUDGET_END = 50
"""The levels in a budget's last period settle what it is spent on, so they count this much more."""


def split(
    relaxation: Relaxation, tolls: Tolls, alive: Flags, floors: Floats, gap: float
) -> tuple[Flags, Flags] | None:
    """The levels of both sides, the more promising first. None if only one plan is left.

    The split parts a best level from the rival that is nearly as good and stands for most money.
    """
    floors = np.where(alive, floors, np.inf)
    best = floors.argmin(axis=2)[:, :, None]
    behind = (floors - np.take_along_axis(floors, best, axis=2)) / gap
    apart = np.abs(np.arange(alive.shape[2]) - best).clip(1)
    score = np.log(_stakes(relaxation, tolls)[:, :, None] * np.sqrt(apart)) - CLOSENESS * behind
    np.put_along_axis(score, best, -np.inf, axis=2)
    part, period, rival = np.unravel_index(score.argmax(), score.shape)
    if score[part, period, rival] == -np.inf:
        return None
    level, tables = best[part, period, 0], relaxation.problem.first
    levels, upper = tables.parts[part].levels, np.zeros(alive.shape[2], dtype=bool)
    before, after = slice(period + 1), slice(period, None)
    if isinstance(levels, Levels):
        upper[: len(levels)] = _upper_side(levels, level, rival)
    elif 0 in (level, rival):
        upper[1:] = True
    else:
        # Any design can follow any other, so this says nothing of other periods.
        upper = _one_kind_of_design(tables, part, period, level, rival)
        before = after = slice(period, period + 1)
    low, high = alive.copy(), alive.copy()
    low[part, before] &= ~upper
    high[part, after] &= upper
    return (high, low) if upper[level] else (low, high)


def _stakes(relaxation: Relaxation, tolls: Tolls) -> Floats:
    """Roughly the money that a choice of level stands for. Axes: part, period."""
    problem = relaxation.problem
    charged = tolls.limits[: len(problem.budgets)] @ problem.budget_shares
    stakes = relaxation.typical_prices[:, None] * (problem.first.works_weight + charged)
    stakes[:, [budget.periods.stop - 1 for budget in problem.budgets]] *= BUDGET_END
    return np.asarray(stakes.clip(1e-300))


def _upper_side(levels: Levels, one: np.intp, other: np.intp) -> Flags:
    """Levels that hold just one of the two, and that no works lead out of."""
    heights = levels.height_cm
    if heights[one] != heights[other]:
        return np.asarray(heights > (heights[one] + heights[other]) / 2)
    return np.asarray(levels.taken[:, np.argmax(levels.taken[one] != levels.taken[other])])


def _one_kind_of_design(
    tables: Tables, part: np.intp, period: np.intp, one: np.intp, other: np.intp
) -> Flags:
    """Levels that hold just one of two designs: by a weakest link if they differ, else by price."""
    links = (damages for damages in tables.mechanisms if not damages.independent)
    scales = [np.log(damages.exposure[part, period] + 1e-300) for damages in links]
    scales.sort(key=lambda scale: -abs(scale[one] - scale[other]))
    for scale in (*scales, tables.price[part, 0]):
        if not math.isclose(scale[one], scale[other], rel_tol=1e-6):
            return np.asarray(scale > (scale[one] + scale[other]) / 2)
    return np.asarray(np.arange(tables.allowed.shape[2]) == one)
