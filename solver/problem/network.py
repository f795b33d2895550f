"""The variables of model C that are still in play."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Flags, Ints, Plan, levels_before
from solver.problem.objective import Problem
from solver.problem.tables import Tables


@dataclass(frozen=True)
class Network:
    """Each arc is one CY(t, l, h1, h2); each level that an arc ends at is one DY(t, l, h)."""

    shape: tuple[int, ...]
    """Segments, periods, levels."""
    segment: Ints
    period: Ints
    source: Ints
    target: Ints

    @classmethod
    def of_codes(cls, shape: tuple[int, ...], codes: Ints) -> Self:
        """A code is an arc's position in an array over (segment, period, level, level)."""
        return cls(shape, *np.unravel_index(np.unique(codes), (*shape, shape[2])))

    @classmethod
    def whole(cls, problem: Problem) -> Self:
        """Every arc between levels that the rules allow."""
        allowed, tables = problem.allowed, problem.first
        codes = []
        for segment in range(len(allowed)):
            arcs = _arcs_of(tables, segment, allowed[segment])
            codes.append(np.flatnonzero(arcs) + segment * arcs.size)
        return cls.of_codes(allowed.shape, np.concatenate(codes))

    def __len__(self) -> int:
        return len(self.segment)

    @property
    def codes(self) -> Ints:
        position = (self.segment, self.period, self.source, self.target)
        return np.ravel_multi_index(position, (*self.shape, self.shape[2]))

    @property
    def nodes(self) -> Flags:
        """Axes: segment, period, level."""
        reached = np.zeros(self.shape, dtype=bool)
        reached[self.segment, self.period, self.target] = True
        return reached

    @property
    def variables(self) -> int:
        return len(self) + int(self.nodes.sum())

    def where(self, keep: Flags) -> Self:
        arcs = (self.segment, self.period, self.source, self.target)
        return type(self)(self.shape, *(column[keep] for column in arcs))

    def with_plan(self, plan: Plan) -> Self:
        return self.of_codes(self.shape, np.append(self.codes, plan_codes(self.shape, plan)))

    def connected(self) -> Self:
        """Without the arcs that lie on no path from the start to the horizon."""
        segments, periods, levels = self.shape
        order = np.argsort(self.period, kind="stable")
        by_period = np.split(order, np.searchsorted(self.period[order], np.arange(1, periods)))
        keep = np.ones(len(self), dtype=bool)
        start = np.tile(np.arange(levels) == 0, (segments, 1))
        for reached, steps, tail, head in (
            (start, by_period, self.source, self.target),
            (np.ones_like(start), by_period[::-1], self.target, self.source),
        ):
            for arcs in steps:
                keep[arcs] &= reached[self.segment[arcs], tail[arcs]]
                kept = arcs[keep[arcs]]
                reached[:] = False
                reached[self.segment[kept], head[kept]] = True
        return self.where(keep)


def plan_codes(shape: tuple[int, ...], plan: Plan) -> Ints:
    position = (*np.indices(plan.shape), levels_before(plan), plan)
    return np.ravel_multi_index(position, (*shape, shape[2])).ravel()


def count_variables(tables: Tables) -> int:
    """As the paper counts them: in each period every step, every stay and every DY."""
    levels = sum(map(len, tables.levels))
    return (int(np.isfinite(tables.price).sum()) + 2 * levels) * len(tables.ready[0])


def _arcs_of(tables: Tables, segment: int, allowed: Flags) -> Flags:
    """Axes: period, from level, to level."""
    levels = allowed.shape[1]
    entering = np.vstack([np.arange(levels) == 0, allowed[:-1]])
    arcs = entering[:, :, None] & allowed[:, None, :]
    stay = np.eye(levels, dtype=bool)
    arcs &= np.isfinite(tables.price[segment]) | stay
    arcs[: tables.first_works_period] &= stay
    return arcs
