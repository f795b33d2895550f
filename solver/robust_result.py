"""What a solve for several futures returns."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal, get_args

from solver import display
from solver.result import Result

if TYPE_CHECKING:
    import pandas as pd

Criterion = Literal["mean-regret", "max-regret"]
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)

_FUTURE_COLUMNS = {
    "name": "str",
    "weight": "float64",
    "cost": "float64",
    "optimum": "float64",
    "regret": "float64",
}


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

    def futures_frame(self) -> "pd.DataFrame":
        """A row for each future, with what this plan costs there. `to_frame` gives the works."""
        rows = (asdict(each) | {"cost": each.optimum + each.regret} for each in self.futures)
        return display.frame(rows, _FUTURE_COLUMNS)

    def _total(self) -> str:
        kind = "mean" if self.criterion == "mean-regret" else "largest"
        return (
            f"The plan's {kind} regret is {display.money(self.objective or 0)}, and its mean cost "
            f"{display.money(self.mean_cost or 0)}, in present value. The works are priced in the "
            "first future."
        )

    def _tables(self) -> Iterator[str]:
        yield from super()._tables()
        columns = {
            # Numbered, since futures of one ring often share its name.
            "Future": [f"{place}. {each.name}" for place, each in enumerate(self.futures, start=1)],
            "This plan": [display.amount(each.optimum + each.regret) for each in self.futures],
            "Its own best plan": [display.amount(each.optimum) for each in self.futures],
            "Regret": [display.amount(each.regret) for each in self.futures],
        }
        yield display.table("Costs in each future, in € million of present value", columns)
