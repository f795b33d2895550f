"""What a file may bring beside a ring's document: plans to set beside the optimum."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal, Self

from solver import MechanismNorm, SectionNorms

__all__ = ["KnownPlan", "KnownWorks", "MechanismNorm", "SectionNorms"]


@dataclass(frozen=True)
class KnownWorks:
    segment: str
    year: int
    """A calendar year, which need not be the start of a period."""
    design: str


@dataclass(frozen=True)
class KnownPlan:
    """A plan that was made elsewhere, such as by VRTOOL."""

    name: str
    works: tuple[KnownWorks, ...]
    kind: Literal["greedy", "by_section", "other"] = "other"

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "works": [asdict(one) for one in self.works]}

    @classmethod
    def from_json(cls, plan: Mapping[str, Any]) -> Self:
        return cls(plan["name"], tuple(KnownWorks(**one) for one in plan["works"]), plan["kind"])
