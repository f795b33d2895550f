"""Any plan for a document, whether the solver or a person made it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from django.utils.translation import gettext as _

import solver
from planning.presentation.advice import advice, in_words, says_what_is_built
from planning.presentation.caveats import DoingNothing
from planning.presentation.charts import Chart
from planning.presentation.charts.mechanisms import mechanism_chart
from planning.presentation.charts.plans import height_chart, probability_chart, weakest_chart
from planning.presentation.mechanisms import has_heights
from planning.standards import STANDARD_YEAR

MOST_SPELLED_OUT = 5


@dataclass(frozen=True)
class YearOfWorks:
    year: int
    works: tuple[solver.Works, ...]
    advice: str
    remarks: Mapping[solver.Works, str] = field(default_factory=dict, hash=False)

    @property
    def with_remarks(self) -> list[tuple[solver.Works, str]]:
        return [(item, self.remarks.get(item, "")) for item in self.works]

    @cached_property
    def by_segment(self) -> list[list[solver.Works]]:
        return [list(some) for _name, some in groupby(self.works, key=lambda item: item.segment)]

    @property
    def spelled_out(self) -> list[str]:
        """What the dearest segments get, where the advice is too short to name their designs."""
        if not any(item.design for item in self.works) or says_what_is_built(self.works):
            return []
        dearest = sorted(self.by_segment, key=lambda some: -sum(item.cost for item in some))
        return [in_words(*some) for some in dearest[:MOST_SPELLED_OUT]]

    @property
    def not_spelled_out(self) -> int:
        return len(self.by_segment[MOST_SPELLED_OUT:])

    @property
    def rows(self) -> list[tuple[solver.Works, float]]:
        """Each of the works, with the cm that it adds."""
        return [(item, item.to_cm - item.from_cm) for item in self.works]

    @property
    def cost(self) -> float:
        """Not discounted."""
        return sum(item.cost for item in self.works)


@dataclass(frozen=True)
class CostPart:
    """A present value, and its share of the total."""

    key: str
    name: str
    millions: float
    share: float


@dataclass(frozen=True)
class PlanReport:
    """Each part is worked out when it is first asked for."""

    document: solver.Document
    works: Sequence[solver.Works]

    @cached_property
    def pricing(self) -> solver.Pricing:
        return solver.price_plan(self.document, self.works)

    @cached_property
    def series(self) -> solver.YearlySeries:
        return solver.yearly_series(self.document, self.works)

    @cached_property
    def years_of_works(self) -> list[YearOfWorks]:
        count = len(self.document.segments)
        grouped = groupby(self.pricing.works, key=lambda item: item.year)
        years = [(year, tuple(works)) for year, works in grouped]
        return [
            YearOfWorks(year, some, advice(some, segment_count=count), self._remarks)
            for year, some in years
        ]

    @cached_property
    def _remarks(self) -> dict[solver.Works, str]:
        """Why works are in the plan whatever they cost, and what becomes of an earlier design."""
        document, remarks = self.document, {}
        segments = {segment.name: segment for segment in document.segments}
        committed = {(one.segment, one.year, one.design) for one in document.committed_works}
        standing: dict[tuple[str, str], str] = {}
        for item in self.pricing.works:
            said = [_("Committed.")] if (item.segment, item.year, item.design) in committed else []
            if item.design:
                design = next(d for d in segments[item.segment].designs if d.name == item.design)
                if earlier := standing.get((item.segment, design.part)):
                    sentence = _("Replaces “%(design)s”.")
                    if earlier in design.builds_on:
                        sentence = _("Builds on “%(design)s”, whose cost is taken off.")
                    said.append(sentence % {"design": earlier})
                standing[item.segment, design.part] = design.name
            remarks[item] = " ".join(said)
        return remarks

    @property
    def has_heights(self) -> bool:
        return has_heights(self.document)

    @property
    def has_designs(self) -> bool:
        return any(segment.designs for segment in self.document.segments)

    @property
    def has_weakest_link(self) -> bool:
        """Whether it matters that only the weakest segment counts, for any mechanism."""
        rules = {mechanism.rule for mechanism in self.document.failure_mechanisms}
        return "weakest_link" in rules and len(self.document.segments) > 1

    @property
    def headline(self) -> str:
        if self.years_of_works:
            return self.years_of_works[0].advice
        return _("Carry out no works before %(year)s.") % {"year": self.document.end_year}

    @property
    def standard_year(self) -> int:
        return STANDARD_YEAR

    @property
    def optimal_standard(self) -> float | None:
        return solver.optimal_standard(self.document, self.works, STANDARD_YEAR)

    def probability_in(self, year: int) -> float:
        """The ring's, at the sample of a year of the horizon."""
        return self.series.ring_probability[year - self.document.start_year]

    @property
    def probability_year(self) -> int:
        """The year that Dutch practice quotes, or the nearest within the horizon."""
        return min(max(STANDARD_YEAR, self.document.start_year), self.document.end_year - 1)

    @property
    def flood_probability(self) -> float:
        return self.probability_in(self.probability_year)

    @cached_property
    def doing_nothing(self) -> DoingNothing:
        return DoingNothing(solver.price_plan(self.document, ()), self.pricing)

    @cached_property
    def probability_today(self) -> float:
        """In the start year, without that year's works."""
        return solver.yearly_series(self.document, ()).ring_probability[0]

    @property
    def cost_parts(self) -> list[CostPart]:
        pricing = self.pricing
        parts = [
            ("works", _("Works"), pricing.investment - pricing.upkeep),
            *([("upkeep", _("Upkeep"), pricing.upkeep)] if pricing.upkeep else []),
            ("damage", _("Expected flood damage"), pricing.expected_damage),
        ]
        total = pricing.objective or 1
        return [CostPart(key, name, cost, cost / total) for key, name, cost in parts]

    @cached_property
    def probability_chart(self) -> Chart:
        return probability_chart(self.document, self.series, self.probability_today)

    @cached_property
    def height_chart(self) -> Chart | None:
        raised = any(item.to_cm > 0 for item in self.works)
        return height_chart(self.document, self.series) if raised else None

    @cached_property
    def weakest_chart(self) -> Chart | None:
        """With several mechanisms, no one segment sets the ring's probability."""
        telling = self.document.segments[1:] and not self.mechanism_chart
        return weakest_chart(self.document, self.series) if telling else None

    @cached_property
    def mechanism_chart(self) -> Chart | None:
        several = len(self.document.failure_mechanisms) > 1
        return mechanism_chart(self.document, self.series) if several else None
