"""Two to six runs side by side. The first that has a plan is the baseline."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from django.utils.text import Truncator
from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.diffs import Change, document_changes
from planning.models import Run
from planning.operations.documents import document_of
from planning.operations.runs.own_plans import extra_cost
from planning.presentation.charts import PALETTE, Table
from planning.presentation.cross_pricing import CrossPrice, cross_price, segment_names
from planning.presentation.first_years import DECIDED_YEARS, FirstYears, difference, overall
from planning.presentation.mechanisms import mechanism_name
from planning.presentation.plans import PlanReport
from planning.presentation.runs import RunReport

FEWEST_RUNS, MOST_RUNS = 2, 6
SUBJECT_LENGTH = 34


@dataclass(frozen=True)
class Side:
    """One run of a comparison. `subject` is its ring or its scenario: what tells it apart.

    `label` is what sentences call it: the subject in full, with as much more as makes it unique.
    """

    run: Run
    report: RunReport
    document: solver.Document
    subject: str
    colour: str
    label: str

    @property
    def name(self) -> str:
        return f"{self.run} · {self.subject}"

    @property
    def quoted(self) -> str:
        return f"“{self.label}”"


@dataclass(frozen=True)
class Planned(Side):
    plan: PlanReport


@dataclass(frozen=True)
class Cost:
    """In millions. The baseline has no `difference`."""

    millions: float
    difference: float | None


@dataclass(frozen=True)
class RunComparison:
    runs: Sequence[Run]

    @cached_property
    def of_one_ring(self) -> bool:
        return len({run.version.scenario.ring_id for run in self.runs}) == 1

    @cached_property
    def sides(self) -> list[Side]:
        sides = []
        for run, colour, label in zip(self.runs, PALETTE, self._labels(), strict=False):
            report, subject = RunReport(run), Truncator(self._subject(run)).chars(SUBJECT_LENGTH)
            sides.append(
                Planned(run, report, report.plan.document, subject, colour, label, report.plan)
                if report.plan
                else Side(run, report, document_of(run.version), subject, colour, label)
            )
        return sides

    def _labels(self) -> list[str]:
        def ways(run: Run) -> list[str]:
            subject = self._subject(run)
            numbered = {"scenario": subject, "number": run.version.number}
            return [subject, _("%(scenario)s, version %(number)s") % numbered, f"{subject}, {run}"]

        named = [ways(run) for run in self.runs]
        counts = Counter(name for names in named for name in names)
        return [next((name for name in names if counts[name] == 1), names[-1]) for names in named]

    def _subject(self, run: Run) -> str:
        scenario = run.version.scenario
        if self.of_one_ring:
            return str(scenario)
        shares_ring = sum(one.version.scenario.ring_id == scenario.ring_id for one in self.runs) > 1
        return f"{scenario.ring.code}: {scenario}" if shares_ring else str(scenario.ring)

    @cached_property
    def planned(self) -> list[Planned]:
        return [side for side in self.sides if isinstance(side, Planned)]

    @property
    def baseline(self) -> Side:
        return self.planned[0] if self.planned else self.sides[0]

    @property
    def decided_until(self) -> int:
        return self.baseline.document.start_year + DECIDED_YEARS

    @cached_property
    def first_years(self) -> list[FirstYears]:
        end = self.decided_until
        return [
            FirstYears(side.quoted, end, [w for w in side.plan.pricing.works if w.year < end])
            for side in self.planned
        ]

    @property
    def headline(self) -> str:
        if len(self.planned) < FEWEST_RUNS:
            return _("Fewer than two of these runs have a plan, so there are no works to compare.")
        return overall(self.first_years)

    @property
    def sentences(self) -> list[str]:
        """Each plan against the baseline, unless the headline has said it all."""
        plans = self.first_years
        return [difference(plans[0], other) for other in plans[1:]] if plans[2:] else []

    @property
    def cautions(self) -> list[str]:
        """Why the totals are not directly comparable."""
        base, found = self.baseline, []
        for side in self.sides:
            values = {
                "run": side.quoted,
                "base": base.quoted,
                "year": side.document.start_year,
                "base_year": base.document.start_year,
            }
            if side.document.start_year != base.document.start_year:
                sentence = _("%(run)s starts in %(year)s, and %(base)s in %(base_year)s.")
                found.append(sentence % values)
            if _discounting(side.document) != _discounting(base.document):
                found.append(_("%(run)s discounts differently from %(base)s.") % values)
        return found

    @cached_property
    def segments(self) -> list[str]:
        """Of all plans, in the order of their rings."""
        return list(dict.fromkeys(s.name for side in self.planned for s in side.document.segments))

    @cached_property
    def raisable(self) -> list[str]:
        """The segments that have a height curve in any plan."""
        segments = (one for side in self.planned for one in side.document.segments)
        return list(dict.fromkeys(one.name for one in segments if one.has_height_curve))

    @cached_property
    def mechanisms(self) -> list[str]:
        """Of all plans. Empty if none has more than one."""
        named = [side.document.failure_mechanisms for side in self.planned]
        several = any(own[1:] for own in named)
        return list(dict.fromkeys(one.name for own in named for one in own)) if several else []

    @property
    def probability_year(self) -> int:
        return self.planned[0].plan.probability_year

    @property
    def by_mechanism(self) -> Table | None:
        """Each plan's flood probability in `probability_year`, if its horizon holds that."""
        if not self.mechanisms:
            return None
        rows = []
        for side in self.planned:
            series = side.plan.series
            lines = [
                *map(series.mechanism_probability.get, self.mechanisms),
                series.ring_probability,
            ]
            by_year = (dict(zip(series.years, line or (), strict=False)) for line in lines)
            chances = (formatting.probability(one.get(self.probability_year)) for one in by_year)
            rows.append([side.name, *chances])
        return Table([_("Run"), *map(mechanism_name, self.mechanisms), _("All mechanisms")], rows)

    @property
    def early_works(self) -> list[tuple[str, list[list[str]]]]:
        """For each segment with works in the first years: those of each plan, in words."""
        touched = {item.segment for plan in self.first_years for item in plan.works}
        names = [name for name in self.segments if name in touched]
        return [(name, [plan.on(name) for plan in self.first_years]) for name in names]

    @property
    def costs(self) -> list[tuple[str, list[Cost]]]:
        """A row for each kind of cost, with a cell for each plan."""
        prices = [side.plan.pricing for side in self.planned]
        early = _("Works before %(year)s, not discounted") % {"year": self.decided_until}
        rows = {
            _("Works"): [price.investment - price.upkeep for price in prices],
            _("Upkeep"): [price.upkeep for price in prices],
            _("Expected flood damage"): [price.expected_damage for price in prices],
            _("Total cost"): [price.objective for price in prices],
            early: [plan.cost for plan in self.first_years],
        }
        if not any(rows[_("Upkeep")]):
            del rows[_("Upkeep")]
        return [
            (name, [Cost(row[0], None), *(Cost(one, extra_cost(one, row[0])) for one in row[1:])])
            for name, row in rows.items()
            if row
        ]

    @property
    def segments_match(self) -> bool:
        """Whether any plan can be tried on another run."""
        return any(
            one is not other and segment_names(one.document) == segment_names(other.document)
            for one in self.planned
            for other in self.sides
        )

    @cached_property
    def cross_prices(self) -> list[tuple[Planned, list[tuple[Side, CrossPrice]]]]:
        """Each plan under the assumptions of each run, even of one that found no plan."""
        return [
            (one, [(s, cross_price(one.plan, s.document, s.report.plan)) for s in self.sides])
            for one in self.planned
        ]

    @property
    def cross_faults(self) -> list[tuple[Planned, Side, CrossPrice]]:
        return [
            (one, side, price)
            for one, row in self.cross_prices
            for side, price in row
            if price.reasons
        ]

    @cached_property
    def input_changes(self) -> list[tuple[Side, list[Change]]]:
        """From the baseline to each other run."""
        base = self.baseline
        return [
            (side, document_changes(base.run.version.packed, side.run.version.packed))
            for side in self.sides
            if side is not base
        ]


def _discounting(document: solver.Document) -> object:
    """Equal for two documents that weigh every year alike, however their bands are written."""
    discount = document.discount
    return discount.compounding, [
        [next(same) for _rate, same in groupby(bands, key=lambda band: band.rate)]
        for bands in (discount.rates, discount.investment_rates or discount.rates)
    ]
