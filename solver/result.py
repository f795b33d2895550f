"""What a solve returns. Money is in millions, and a present value unless it says otherwise."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter

from solver import display
from solver.messages import Message, readable
from solver.options import Model, relative_gap

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "stopped"]
Method = Literal["highs", "search", "dynamic_programming", "linear_programme"]
Technique = Literal["rules", "technique_1", "technique_2", "technique_3", "bounding"]

_WORKS_COLUMNS = {
    "segment": "str",
    "year": "int64",
    "from_cm": "float64",
    "to_cm": "float64",
    "measures": "object",
    "cost": "float64",
}


@dataclass(frozen=True)
class Works:
    """A segment's new level, or a design for one of its parts, finished at the start of `year`."""

    segment: str
    year: int
    from_cm: float = 0.0
    to_cm: float = 0.0
    measures: tuple[str, ...] = ()
    """Those that these works add."""
    cost: float = 0.0
    """Undiscounted, and without upkeep."""
    design: Annotated[str | None, Field(exclude_if=lambda name: name is None)] = None
    """The design that is built. Both heights are then the one at which the dike stands."""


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

    def to_frame(self) -> "pd.DataFrame":
        """The works, with the columns of the JSON result. No rows without works or a plan."""
        rows = (asdict(works) | {"measures": list(works.measures)} for works in self.works)
        designed = any(works.design for works in self.works)
        return display.frame(rows, _WORKS_COLUMNS | ({"design": "object"} if designed else {}))

    def _repr_html_(self) -> str:
        """What a notebook shows: the advice, what to know before trusting it, and the works."""
        if self.has_plan:
            sentences = [f"{_advice(self.works)} {self._total()}", self._proof()]
        else:
            exists = "No plan exists." if self.status == "infeasible" else "No plan was found."
            sentences = [f"{exists} {self.reason or ''}".strip()]
        sentences += (f"Warning: {warning}" for warning in self.warnings)
        return display.section(self.name, [*map(display.paragraph, sentences), *self._tables()])

    def _total(self) -> str:
        return (
            f"The total cost is {display.money(self.objective or 0)} in present value: "
            f"{display.money(self.investment or 0)} for works and upkeep, and "
            f"{display.money(self.expected_damage or 0)} of expected damage."
        )

    def _proof(self) -> str:
        gap = "" if self.gap is None else f" The gap is {100 * round(self.gap, 6):.3g}%."
        if self.status == "optimal":
            return f"The plan is proven optimal for its grid.{gap}"
        return f"The solve was stopped, so a better plan may exist.{gap}"

    def _tables(self) -> Iterator[str]:
        columns = {
            "Year": [str(works.year) for works in self.works],
            "Segment": [works.segment for works in self.works],
            "From (cm)": [readable(works.from_cm) for works in self.works],
            "To (cm)": [readable(works.to_cm) for works in self.works],
            "Measures": [", ".join(works.measures) for works in self.works],
            "Design": [works.design or "" for works in self.works],
            "Cost (€ million)": [display.amount(works.cost) for works in self.works],
        }
        if not any(columns["Design"]):
            del columns["Design"]
        elif not any(works.to_cm or works.measures for works in self.works):
            del columns["From (cm)"], columns["To (cm)"], columns["Measures"]
        yield display.table("Works, with undiscounted costs", columns)


def _advice(all_works: tuple[Works, ...]) -> str:
    """What to do first."""
    if not all_works:
        return "The plan has no works."
    year = min(works.year for works in all_works)
    first = [works for works in all_works if works.year == year]
    price = display.money(sum(works.cost for works in first))
    if (count := len({works.segment for works in first})) > 1:
        return f"Strengthen {count} segments in {year}, for {price}."
    works = first[0]
    jobs = [f"take the measure “{name}”" for name in works.measures]
    jobs += (f"build “{each.design}”" for each in first if each.design)
    if works.to_cm > works.from_cm:
        jobs.insert(0, f"raise the dike by {readable(works.to_cm - works.from_cm)} cm")
    return f"In {year}, {' and '.join(jobs)} on segment “{works.segment}”, for {price}."


def _in_english(stored: Any) -> Any:
    if isinstance(stored, list):
        return [_in_english(item) for item in stored]
    if not isinstance(stored, dict):
        return stored
    if "template" in stored:
        return str(Message.from_json(stored))
    return {key: _in_english(value) for key, value in stored.items()}
