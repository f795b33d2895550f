"""What a solve returns. Money is in millions, and a present value unless it says otherwise."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, Self

from pydantic import TypeAdapter

from solver.messages import Message
from solver.options import Model, relative_gap

Status = Literal["optimal", "feasible", "infeasible", "stopped"]
Method = Literal["highs", "search", "dynamic_programming", "linear_programme"]
Technique = Literal["rules", "technique_1", "technique_2", "technique_3", "bounding"]


@dataclass(frozen=True)
class Works:
    """A change of one segment's level, finished at the start of `year`."""

    segment: str
    year: int
    from_cm: float
    to_cm: float
    measures: tuple[str, ...] = ()
    """Those that these works add."""
    cost: float = 0.0
    """Undiscounted, and without upkeep."""


@dataclass(frozen=True)
class Variables:
    """The size of the model before and after preprocessing."""

    before: int
    after: int


@dataclass(frozen=True)
class Reduction:
    """How many variables one step of preprocessing removed, or why it was skipped."""

    technique: Technique
    removed: int
    seconds: float
    skipped: Message | None = None


@dataclass(frozen=True)
class RuleCost:
    """What a binding rule adds to the cost of the best plan without it."""

    rule: Message
    extra_cost: float
    proven: bool


@dataclass(frozen=True)
class Appraisal:
    """A plan set against doing nothing, with what a reader should know before trusting it."""

    do_nothing_cost: float
    """The expected damage without any works, whatever the rules say."""
    benefit_cost_ratio: float | None
    """Damage avoided for each unit invested. None for a plan that invests nothing."""
    independent_cost: float
    """The plan's cost if segments fail independently."""
    warnings: tuple[Message, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Result:
    """The costs are None without a plan: when none exists, or the solve stopped before one."""

    name: str
    status: Status
    objective: float | None = None
    bound: float | None = None
    true_objective: float | None = None
    investment: float | None = None
    """With upkeep."""
    expected_damage: float | None = None
    warnings: tuple[Message, ...] = ()
    seconds: float = 0.0
    variables: Variables = Variables(0, 0)
    works: tuple[Works, ...] = ()
    reason: Message | None = None
    """Why there is no plan."""
    model: Model = "c"
    method: Method = "highs"
    """What proved the bound."""
    nodes: int = 0
    reductions: tuple[Reduction, ...] = ()
    rule_costs: tuple[RuleCost, ...] = ()
    appraisal: Appraisal | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    @property
    def has_plan(self) -> bool:
        return self.objective is not None

    def to_json(self) -> dict[str, Any]:
        """Plain data to store, in which messages can still be translated."""
        # By way of text, where pydantic writes null for an infinite bound.
        stored: dict[str, Any] = json.loads(self._adapter().dump_json(self, fallback=float))
        return stored

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        result: Self = cls._adapter().validate_python(stored)
        return result

    @classmethod
    @cache
    def _adapter(cls) -> TypeAdapter[Any]:
        return TypeAdapter(cls)

    def summary(self) -> dict[str, Any]:
        """Plain data for other programs, with messages in English."""
        summary: dict[str, Any] = _in_english(self.to_json())
        if self.reason is None:
            del summary["reason"]
        if summary["appraisal"]:
            del summary["appraisal"]["warnings"]
        for works in summary["works"]:
            for key in ("from_cm", "to_cm"):
                works[key] = int(works[key]) if works[key] % 1 == 0 else works[key]
        return summary | {"gap": self.gap}


def _in_english(stored: Any) -> Any:
    if isinstance(stored, list):
        return [_in_english(item) for item in stored]
    if not isinstance(stored, dict):
        return stored
    if "template" in stored:
        return str(Message.from_json(stored))
    return {key: _in_english(value) for key, value in stored.items()}
