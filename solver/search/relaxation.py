"""A problem in the form that the compiled loops take, with its limits priced in."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.problem.objective import Problem
from solver.problem.tables import TIE, Tables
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
        self.coupled = [index for index, future in enumerate(futures) if not future.separable]
        self.limits = Limits(
            problem.budget_shares, problem.standard_periods, problem.standard_shares, 1 + TIE
        )
        self.no_intervals = np.tile(np.arange(1, self.shape[1] + 1), (self.shape[0], 1))
        self.start = Tolls(np.zeros(problem.limit_count), problem.weights)
        typical = _typical_prices(problem.first)
        # Dearer segments get more of the risk, which makes the bound rise sooner.
        self.choices = new_choices(np.sqrt(typical) / np.sqrt(typical).sum(), self.shape[2])
        self.typical_prices = typical
        weight = problem.first.works_weight.mean(axis=0)
        self.typical_tolls = np.concatenate(
            [
                [weight[b.periods].mean() * max(b.amount, TIE) for b in problem.budgets],
                0.03 * weight[problem.standard_periods] * typical.sum(),
            ]
        )
        self._own = np.array([f.upkeep + (f.own_risk if f.separable else 0) for f in futures])
        self._works_weights = np.array([future.works_weight for future in futures])
        self._one_price = all(np.array_equal(f.price, problem.first.price) for f in futures[1:])
        self._risks = _stack_risks([futures[index] for index in self.coupled], self.shape)

    def risks(self, tolls: Tolls) -> Risks:
        return self._risks._replace(weight=tolls.futures[self.coupled])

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
        if problem.shared_standards:
            charges = tolls.limits[budgets:, None, None] * problem.standard_shares
            np.add.at(stand.transpose(1, 0, 2), problem.standard_periods, charges)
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
        return new_paths(price, weight, ready, stand)

    def paths_of_one(self) -> Paths:
        """Room for one segment. Budgets make its prices differ by period."""
        _, periods, levels = self.shape
        alike = self._one_price and not self.problem.budgets
        price = np.full((1 if alike else periods, 1, levels, levels), np.inf)
        stand = np.zeros((1, periods, levels))
        return new_paths(price, np.zeros((1, periods)), self.no_intervals[:1].copy(), stand)

    def without_limits(self, tolls: Tolls) -> Tolls:
        return replace(tolls, limits=self.start.limits)


def _typical_prices(tables: Tables) -> Floats:
    """Above 0. Axis: segment."""
    known = np.isfinite(tables.price)
    typical = np.where(known, tables.price, 0).sum(axis=(1, 2)) / known.sum(axis=(1, 2)).clip(1)
    return np.asarray(typical + 0.01 * typical.mean() + 1e-300)


def _stack_risks(futures: list[Tables], shape: tuple[int, ...]) -> Risks:
    segments, periods, levels = shape
    by_period = (len(futures), periods, segments, levels)
    risk = np.array([future.risk.transpose(1, 0, 2) for future in futures], dtype=float)
    rank = np.array([future.rank.transpose(1, 0, 2) for future in futures], dtype=np.int64)
    order = np.argsort(rank.reshape(len(futures), periods, segments * levels), axis=2)
    return Risks(
        weight=np.ones(len(futures)),
        risk=risk.reshape(by_period),
        rank=rank.reshape(by_period),
        order=np.stack(np.divmod(order, levels), axis=3),
        height_term=np.array([f.height_term for f in futures], dtype=float).reshape(-1, levels),
        reference=np.array([f.reference if f.height_matters else -1 for f in futures], np.int64),
        independent=np.array([future.independent for future in futures], dtype=bool),
    )
