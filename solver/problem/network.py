"""The variables of model C that are still in play."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Flags, Ints, Plan, levels_before
from solver.problem.catalogue import ANYWHERE
from solver.problem.objective import Problem
from solver.problem.tables import Tables


@dataclass(frozen=True)
class Network:
    """Each arc is one CY(t, l, h1, h2); each level that an arc ends at is one DY(t, l, h).

    An arc from level 0 to a design builds that anew, from whichever level the part stands at.
    """

    tables: Tables
    part: Ints
    period: Ints
    source: Ints
    target: Ints

    @classmethod
    def of_codes(cls, tables: Tables, codes: Ints) -> Self:
        """A code is an arc's position in an array over (part, period, level, level)."""
        shape = tables.allowed.shape
        return cls(tables, *np.unravel_index(np.unique(codes), (*shape, shape[2])))

    @classmethod
    def whole(cls, problem: Problem) -> Self:
        """Every arc between levels that the rules allow."""
        allowed, tables = problem.allowed, problem.first
        codes = [_arcs_of(tables, part, allowed[part]) for part in range(len(allowed))]
        return cls.of_codes(tables, np.concatenate(codes))

    @property
    def shape(self) -> tuple[int, ...]:
        """Parts, periods, levels."""
        return self.tables.allowed.shape

    @property
    def anew(self) -> Flags:
        """Which arcs start from any level."""
        return np.asarray(self.tables.by_design[self.part] & (self.source == 0) & (self.target > 0))

    def __len__(self) -> int:
        return len(self.part)

    @property
    def codes(self) -> Ints:
        position = (self.part, self.period, self.source, self.target)
        return np.ravel_multi_index(position, (*self.shape, self.shape[2]))

    @property
    def nodes(self) -> Flags:
        """Axes: part, period, level."""
        reached = np.zeros(self.shape, dtype=bool)
        reached[self.part, self.period, self.target] = True
        return reached

    @property
    def variables(self) -> int:
        return len(self) + int(self.nodes.sum())

    def where(self, keep: Flags) -> Self:
        arcs = (self.part, self.period, self.source, self.target)
        return type(self)(self.tables, *(column[keep] for column in arcs))

    def with_plan(self, plan: Plan) -> Self:
        return self.of_codes(self.tables, np.append(self.codes, plan_codes(self.tables, plan)))

    def spelled_out(self) -> Self:
        """For methods that follow arcs from level to level: one for each level that works leave."""
        nodes, anew = self.nodes, self.where(self.anew)
        later = anew.where(anew.period > 0)
        arc, source = np.nonzero(nodes[later.part, later.period - 1])
        return self.of_codes(
            self.tables, np.append(self.codes, later.codes[arc] + source * self.shape[2])
        )

    def connected(self) -> Self:
        """Without the arcs that lie on no path from the start to the horizon."""
        parts, periods, levels = self.shape
        order = np.argsort(self.period, kind="stable")
        by_period = np.split(order, np.searchsorted(self.period[order], np.arange(1, periods)))
        keep = np.ones(len(self), dtype=bool)
        anew = self.anew
        reached = np.tile(np.arange(levels) == 0, (parts, 1))
        for arcs in by_period:
            part = self.part[arcs]
            somewhere = np.asarray(reached.any(axis=1))
            keep[arcs] = reached[part, self.source[arcs]] | (anew[arcs] & somewhere[part])
            kept = arcs[keep[arcs]]
            reached[:] = False
            reached[self.part[kept], self.target[kept]] = True
        reached[:] = True
        for arcs in by_period[::-1]:
            keep[arcs] &= reached[self.part[arcs], self.target[arcs]]
            kept = arcs[keep[arcs]]
            reached[:] = False
            reached[self.part[kept], self.source[kept]] = True
            reached[np.unique(self.part[kept[anew[kept]]])] = True
        return self.where(keep)


def plan_codes(tables: Tables, plan: Plan) -> Ints:
    shape, source = tables.allowed.shape, levels_before(plan)
    part, period = np.arange(shape[0])[:, None], np.arange(shape[1])
    anew = (tables.row_of(part, source, plan) == 0) & (source != plan)
    position = (part, period, np.where(anew, 0, source), plan)
    return np.ravel_multi_index(position, (*shape, shape[2])).ravel()


def count_variables(tables: Tables) -> int:
    """As the paper counts them: in each period every step, every stay and every DY."""
    levels = sum(map(len, tables.parts))
    return (int(np.isfinite(tables.price).sum()) + 2 * levels) * len(tables.ready[0])


def _arcs_of(tables: Tables, part: int, allowed: Flags) -> Ints:
    periods, levels = allowed.shape
    row, target = np.nonzero(np.isfinite(tables.price[part]))
    source = tables.origin[part, row, target] if tables.by_design[part] else row
    source, target = np.append(source, np.arange(levels)), np.append(target, np.arange(levels))
    entering = np.vstack([np.arange(levels) == 0, allowed[:-1]])
    arcs = (entering[:, source] | (source == ANYWHERE)) & allowed[:, target]
    arcs[: tables.first_works_period] &= source == target
    period, arc = np.nonzero(arcs)
    node = (part * periods + period) * levels + source[arc].clip(0)
    return np.asarray(node * levels + target[arc])
