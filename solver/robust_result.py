"""What a solve for several futures returns."""

from dataclasses import dataclass
from typing import Literal, get_args

from solver.result import Result

Criterion = Literal["mean-regret", "max-regret"]
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)


@dataclass(frozen=True)
class Future:
    """One future, solved on its own and under the robust plan."""

    name: str
    weight: float
    optimum: float
    regret: float
    """What the robust plan costs here, less the optimum."""
    own_plan_regrets: tuple[float, ...]
    """The regret of this future's own best plan in each future."""
    own_plan_breaks_rules: tuple[bool, ...]
    """Whether that plan misses a standard in each future."""


@dataclass(frozen=True, kw_only=True)
class RobustResult(Result):
    """`objective`, `bound` and `true_objective` are regrets.

    `investment` and `expected_damage` are weighted means, which add up to `mean_cost`. The works
    are priced in the first future.
    """

    criterion: Criterion = "mean-regret"
    mean_cost: float | None = None
    futures: tuple[Future, ...] = ()

    @property
    def gap(self) -> float | None:
        """As a share of the mean cost, since a regret can be 0."""
        if self.objective is None or self.bound is None:
            return None
        return (self.objective - self.bound) / self.mean_cost if self.mean_cost else 0.0
