"""What is minimised: the cost of one plan in one future, or its regret over several."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solver.arrays import Flags, Floats, Ints, Plan, levels_before
from solver.problem.damages import TIE
from solver.problem.rules import SharedStandard, Spending
from solver.problem.tables import Tables


@dataclass(frozen=True)
class Problem:
    """Futures share their levels, periods and rules. A standard must hold in each of them."""

    futures: tuple[Tables, ...]
    weights: Floats
    """Add up to 1. Axis: future."""
    handicaps: Floats | None = None
    """If given, the objective is the largest of cost plus handicap, not the weighted mean."""

    @classmethod
    def of(cls, tables: Tables) -> Self:
        return cls((tables,), np.ones(1))

    def restricted_to(self, indices: list[int]) -> Self:
        weights = self.weights[indices] / self.weights[indices].sum()
        handicaps = None if self.handicaps is None else self.handicaps[indices]
        return type(self)(tuple(self.futures[index] for index in indices), weights, handicaps)

    @property
    def first(self) -> Tables:
        """For what all futures share."""
        return self.futures[0]

    @cached_property
    def allowed(self) -> Flags:
        return np.asarray(np.logical_and.reduce([future.allowed for future in self.futures]))

    @property
    def budgets(self) -> tuple[Spending, ...]:
        return self.first.budgets

    @cached_property
    def shared_standards(self) -> tuple[SharedStandard, ...]:
        return tuple(standard for future in self.futures for standard in future.shared_standards)

    @cached_property
    def standard_periods(self) -> Ints:
        return np.array([standard.period for standard in self.shared_standards], dtype=np.int64)

    @cached_property
    def standard_shares(self) -> Floats:
        """Axes: shared standard, part, level."""
        shares = [standard.share for standard in self.shared_standards]
        return np.array(shares, dtype=float).reshape(-1, *self.allowed.shape[::2])

    @cached_property
    def standard_peaks(self) -> Floats:
        """Axes: shared standard, weakest-link mechanism, part, level."""
        standards = self.shared_standards
        most = max((len(standard.peaks) for standard in standards), default=0)
        peaks = np.zeros((len(standards), most, *self.allowed.shape[::2]))
        for own, standard in zip(peaks, standards, strict=True):
            own[: len(standard.peaks)] = standard.peaks
        return peaks

    @cached_property
    def budget_shares(self) -> Floats:
        """The share of a budget that a million uses up. Axes: budget, period."""
        shares = np.zeros((len(self.budgets), self.allowed.shape[1]))
        for row, budget in zip(shares, self.budgets, strict=True):
            row[budget.periods] = 1 / max(budget.amount, TIE)
        return shares

    @property
    def limit_count(self) -> int:
        """Limits are the rules that tie parts together: budgets, then shared standards."""
        return len(self.budgets) + len(self.shared_standards)

    def usage(self, plan: Plan) -> Floats:
        """The share of each limit that a plan uses."""
        spent: Floats = self.budget_shares @ self.first.prices_of(plan).sum(axis=0)
        if not self.shared_standards:
            return spent
        levels = plan[:, self.standard_periods].T[:, :, None]
        used = np.take_along_axis(self.standard_shares, levels, axis=2).sum(axis=(1, 2))
        peaks = np.take_along_axis(self.standard_peaks, levels[:, None], axis=3)
        return np.concatenate([spent, used + peaks.max(axis=(2, 3)).sum(axis=1)])

    def keeps_limits(self, plan: Plan) -> bool:
        return not self.limit_count or bool((self.usage(plan) <= 1 + TIE).all())

    def keeps_intervals(self, plan: Plan) -> bool:
        """Equation (9)."""
        earliest = np.where(plan != levels_before(plan), self.first.ready, 0)
        blocked = np.maximum.accumulate(earliest, axis=1)[:, :-1] > np.arange(1, plan.shape[1])
        return not (blocked & (earliest[:, 1:] > 0)).any()

    def obeys_rules(self, plan: Plan) -> bool:
        """For a plan that was made for one of the futures, whose other rules are the same."""
        allowed = np.take_along_axis(self.allowed, plan[:, :, None], axis=2).all()
        return bool(allowed) and self.keeps_limits(plan)

    def costs_of(self, plan: Plan) -> Floats:
        return np.array([future.cost_of(plan) for future in self.futures])

    def plain_bound(self) -> float:
        """No plan has less risk in a period than the safest level of any part."""
        least = np.zeros(len(self.futures))
        for index, future in enumerate(self.futures):
            for damages in future.mechanisms:
                least[index] += np.where(self.allowed, damages.risk, np.inf).min(axis=(0, 2)).sum()
        return float((least if self.handicaps is None else least + self.handicaps) @ self.weights)

    def objective(self, plan: Plan) -> float:
        costs = self.costs_of(plan)
        if self.handicaps is None:
            return float(costs @ self.weights)
        return float((costs + self.handicaps).max())


@dataclass(frozen=True)
class Outcome:
    """What a method found: its best plan, if any, and a bound on every plan.

    An infinite bound proves that no plan exists.
    """

    plan: Plan | None
    bound: float
