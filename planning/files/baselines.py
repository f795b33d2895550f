"""What a file may bring beside a ring's document: plans to set beside the optimum."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, Self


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


@dataclass(frozen=True)
class MechanismNorm:
    """One mechanism's share of the standard. Without `a` and `b_m`, length has no effect."""

    mechanism: str
    omega: float
    a: float | None = None
    """The share of the trajectory that is sensitive to the mechanism."""
    b_m: float | None = None
    """The length of a stretch that fails on its own."""
    sensitive_fractions: Mapping[str, float] = field(default_factory=dict, hash=False)
    """By the segment's name."""


@dataclass(frozen=True)
class SectionNorms:
    """The trajectory's standard and length, and how the design by section shares them out."""

    max_probability: float
    length_m: float
    mechanisms: tuple[MechanismNorm, ...]

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "mechanisms": [asdict(one) for one in self.mechanisms]}

    @classmethod
    def from_json(cls, norms: Mapping[str, Any]) -> Self:
        mechanisms = tuple(MechanismNorm(**one) for one in norms["mechanisms"])
        return cls(norms["max_probability"], norms["length_m"], mechanisms)
