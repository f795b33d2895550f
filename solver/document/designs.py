"""The parts of a document that describe failure mechanisms, and the designs against them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from solver.document.limits import MAX_RELIABILITY_INDEX
from solver.document.values import OR_NULL, Height, Money, Name, Number, Part, Year

BODY = "body"
Rule = Literal["weakest_link", "independent"]


class Curves(dict[str, tuple[float, ...]]):
    """Reliability indices by mechanism. It has a hash, so that a document keeps one."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


Index = Annotated[Number, Field(ge=-MAX_RELIABILITY_INDEX, le=MAX_RELIABILITY_INDEX)]
Indices = Annotated[
    dict[Name, tuple[Index, ...]],
    BeforeValidator(lambda value: {} if value is None else value),
    AfterValidator(lambda value: Curves(value)),
]


class Mechanism(Part):
    """A way in which a dike fails, such as overflow or piping."""

    name: Name
    """Unique within the ring."""
    rule: Rule
    """Whether its risk is that of its weakest segment, or the sum over the segments."""


class Design(Part):
    """What one part of a segment can be made into. It replaces the design that the part had."""

    name: Name
    """Unique within the segment."""
    cost: Money
    """Cost of building it (million)."""
    reliability_index: Indices
    """For each mechanism that it changes, the index in the segment's reliability_years."""
    part: Name = BODY
    """The part of the dike, such as body or revetment. Each has one design at a time."""
    builds_on: Annotated[tuple[Name, ...], OR_NULL] = ()
    """Designs of the same part. Where one of them stands, its cost is taken off."""

    def cost_after(self, present: "Design | None") -> float:
        """Of the works, where the part has the design `present`, or is as today."""
        return self.cost - (present.cost if present and present.name in self.builds_on else 0.0)


class CommittedWorks(Part):
    """Works that have been decided on: a design, or a heightening."""

    segment: Name
    """The segment's name."""
    year: Year
    """The start of a period."""
    design: Name | None = None
    """The design that is built."""
    to_cm: Height | None = None
    """The height that the dike is raised to (cm)."""


@dataclass(frozen=True)
class SegmentPart:
    """What has works of its own. No two parts of a segment change the same mechanism."""

    name: str | None
    """None for the height curve."""
    mechanisms: tuple[str, ...]
    """Those that its works can change."""
    designs: tuple[Design, ...]


def design_parts(designs: Iterable[Design]) -> tuple[SegmentPart, ...]:
    """In the order in which the designs first name them."""
    by_part: dict[str, list[Design]] = {}
    for design in designs:
        by_part.setdefault(design.part, []).append(design)
    return tuple(
        SegmentPart(
            name, tuple(dict.fromkeys(m for one in own for m in one.reliability_index)), tuple(own)
        )
        for name, own in by_part.items()
    )
