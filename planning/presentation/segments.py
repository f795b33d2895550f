"""One segment's assessment, and what each of its designs would make of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _

import solver
from planning.presentation.along_the_dike import ChosenYear
from planning.presentation.charts import Table
from planning.presentation.mechanisms import index_text, mechanism_name, part_name
from planning.presentation.yardsticks import Yardstick


@dataclass(frozen=True)
class Verdict:
    """One mechanism in the chosen year. `limit` is what the segment is held to, if anything."""

    mechanism: str
    reliability: solver.Reliability
    limit: float | None
    changed: bool = False

    @property
    def index(self) -> str:
        return index_text(self.reliability.index)

    @property
    def required_index(self) -> str:
        return index_text(self.limit and solver.index_of(self.limit))

    @property
    def falls_short(self) -> bool:
        return self.limit is not None and self.reliability.probability > self.limit


@dataclass(frozen=True)
class DesignRow:
    design: solver.Design
    part: str
    verdicts: list[Verdict]

    @property
    def probability(self) -> float:
        return sum(one.reliability.probability for one in self.verdicts)


@dataclass(frozen=True)
class SegmentReport:
    document: solver.Document
    segment: solver.Segment
    chosen: ChosenYear
    yardstick: Yardstick

    @cached_property
    def _today(self) -> dict[str, solver.Reliability]:
        return solver.reliability_in(self.document, self.chosen.year)[self.segment.name]

    @property
    def verdicts(self) -> list[Verdict]:
        return self._verdicts({})

    @property
    def probability(self) -> float:
        return sum(one.probability for one in self._today.values())

    @property
    def assessment(self) -> Table:
        """The indices as they were entered."""
        segment = self.segment
        return Table(
            [_("Mechanism"), *map(str, segment.reliability_years)],
            [
                [mechanism_name(name), *map(index_text, segment.reliability_index[name])]
                for name in self._today
                if name in segment.reliability_index
            ],
        )

    @property
    def has_several_parts(self) -> bool:
        return len({design.part for design in self.segment.designs}) > 1

    def designs(self, query: str = "", *, sufficient: bool = False) -> list[solver.Design]:
        """The cheapest first. A `sufficient` one leaves nothing short that its part can change."""
        words = query.casefold().split()
        found = [
            design
            for design in self.segment.designs
            if all(word in f"{design.name} {part_name(design.part)}".casefold() for word in words)
        ]
        if sufficient:
            parts = {part.name: part.mechanisms for part in self.document.parts_of(self.segment)}
            found = [one for one in found if self._suffices(one, parts[one.part])]
        return sorted(found, key=lambda design: design.cost)

    def row(self, design: solver.Design) -> DesignRow:
        return DesignRow(design, part_name(design.part), self._verdicts(self._changed_by(design)))

    def _suffices(self, design: solver.Design, mechanisms: Iterable[str]) -> bool:
        state = self._today | self._changed_by(design)
        limits = ((name, self.yardstick.limit(self.segment, name)) for name in mechanisms)
        return all(limit is None or state[name].probability <= limit for name, limit in limits)

    def _changed_by(self, design: solver.Design) -> dict[str, solver.Reliability]:
        return solver.design_reliability(self.document, self.segment, design, self.chosen.year)

    def _verdicts(self, changed: dict[str, solver.Reliability]) -> list[Verdict]:
        return [
            Verdict(
                mechanism_name(name), one, self.yardstick.limit(self.segment, name), name in changed
            )
            for name, one in (self._today | changed).items()
        ]
