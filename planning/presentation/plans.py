"""Any plan for a document, whether the solver or a person made it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from django.utils.translation import gettext as _

import solver
from planning.presentation.advice import advice
from planning.presentation.caveats import DoingNothing
from planning.presentation.charts import Chart
from planning.presentation.charts.plans import height_chart, probability_chart, weakest_chart
from planning.standards import STANDARD_YEAR


@dataclass(frozen=True)
class YearOfWorks:
    year: int
    works: tuple[solver.Works, ...]
    advice: str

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
        return [YearOfWorks(year, some, advice(some, segment_count=count)) for year, some in years]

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
        """The ring's, in the middle of a year of the horizon."""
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
        return weakest_chart(self.document, self.series) if self.document.segments[1:] else None
