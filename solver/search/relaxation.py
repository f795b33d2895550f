"""A problem in the form that the compiled loops take, with its limits priced in."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.problem.damages import TIE
from solver.problem.objective import Problem
from solver.problem.tables import Tables
from solver.search.links import Links
from solver.search.paths import Paths, new_paths
from solver.search.periods import Risks, new_choices
from solver.search.polish import Limits


@dataclass(frozen=True)
class Tolls:
    """Lagrange multipliers. Any values of 0 or more give a valid bound."""

    limits: Floats
    """What using up the whole of a limit costs. Axis: limit."""
    futures: Floats
    """Weights that add up to 1. They vary only where the worst future counts. Axis: future."""


class Relaxation:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        futures = problem.futures
        self.shape = problem.allowed.shape
        self.links = Links(problem)
        self.limits = Limits(
            problem.budget_shares,
            problem.standard_periods,
            problem.standard_shares,
            problem.standard_peaks,
            1 + TIE,
        )
        self.no_limits = self.limits._replace(
            budget_shares=problem.budget_shares[:0], standard_periods=problem.standard_periods[:0]
        )
        self.no_intervals = np.tile(np.arange(1, self.shape[1] + 1), (self.shape[0], 1))
        self.start = Tolls(np.zeros(problem.limit_count), problem.weights)
        typical = _typical_prices(problem.first)
        # Dearer parts get more of the risk, which makes the bound rise sooner.
        self.choices = new_choices(np.sqrt(typical) / np.sqrt(typical).sum(), self.shape[2])
        self.typical_prices = typical
        weight = problem.first.works_weight.mean(axis=0)
        self.typical_tolls = np.concatenate(
            [
                [weight[b.periods].mean() * max(b.amount, TIE) for b in problem.budgets],
                0.03 * weight[problem.standard_periods] * typical.sum(),
            ]
        )
        self._own = np.array([future.own_costs for future in futures])
        self._works_weights = np.array([future.works_weight for future in futures])
        self._one_price = all(np.array_equal(f.price, problem.first.price) for f in futures[1:])

    def risks(self, tolls: Tolls) -> Risks:
        return self.links.risks(tolls.futures, tolls.limits[len(self.problem.budgets) :])

    def offset(self, tolls: Tolls) -> float:
        """What turns the sum of the shortest paths into a bound on the objective."""
        handicaps = self.problem.handicaps
        handicap = 0.0 if handicaps is None else tolls.futures @ handicaps
        return float(handicap - tolls.limits.sum() * (1 + TIE))

    def paths(self, tolls: Tolls, alive: Flags, shares: Floats | None, ready: Ints) -> Paths:
        problem, budgets = self.problem, len(self.problem.budgets)
        stand = np.einsum("f,fltn->ltn", tolls.futures, self._own)
        if shares is not None:
            stand += shares.sum(axis=0)
        for standard, toll in zip(problem.shared_standards, tolls.limits[budgets:], strict=True):
            if toll:
                stand[:, standard.period] += toll * standard.share
        stand[~alive] = np.inf

        weights = tolls.futures[:, None, None] * self._works_weights
        if self._one_price:
            price = problem.first.price[None]
            weight = weights.sum(axis=0) + tolls.limits[:budgets] @ problem.budget_shares
        else:
            price = np.zeros((self.shape[1], *problem.first.price.shape))
            for future, own in zip(problem.futures, np.maximum(weights, 1e-300), strict=True):
                price += own.T[:, :, None, None] * future.price
            weight = np.ones(self.shape[:2])
        weight[:, : problem.first.first_works_period] = np.inf
        return new_paths(price, problem.first.origin, weight, ready, stand)

    def paths_of_one(self) -> Paths:
        """Room for one part. Budgets make its prices differ by period."""
        _, periods, levels = self.shape
        alike = self._one_price and not self.problem.budgets
        price = np.full((1 if alike else periods, 1, *self.problem.first.price.shape[1:]), np.inf)
        stand = np.zeros((1, periods, levels))
        return new_paths(
            price,
            self.problem.first.origin[:1].copy(),
            np.zeros((1, periods)),
            self.no_intervals[:1].copy(),
            stand,
        )

    def without_limits(self, tolls: Tolls) -> Tolls:
        return replace(tolls, limits=self.start.limits)


def _typical_prices(tables: Tables) -> Floats:
    """Above 0. Axis: part."""
    known = np.isfinite(tables.price)
    typical = np.where(known, tables.price, 0).sum(axis=(1, 2)) / known.sum(axis=(1, 2)).clip(1)
    return np.asarray(typical + 0.01 * typical.mean() + 1e-300)
