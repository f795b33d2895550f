"""The plans that a board already knows, priced as a run's plan is.

All totals are `true_objective`, which needs no periods, so works off the grid count as they are.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from django.utils.translation import gettext as _

import solver
from planning.files.baselines import KnownPlan
from planning.models import DikeRing
from planning.operations.runs.own_plans import extra_cost
from planning.operations.standards.verdicts import Verdict, verdict_on
from planning.standards import STANDARD_YEAR

Source = Literal["ring", "scenario", "law"]


@dataclass(frozen=True)
class Basis:
    """The standard that the design by section shares out. Only a ring's own has its constants."""

    source: Source
    limits: tuple[solver.Limit, ...]
    norms: solver.SectionNorms | None = None


@dataclass(frozen=True)
class Priced:
    pricing: solver.Pricing
    verdict: Verdict
    norm_missed_in: int | None
    """From the law's year on: the first above the standard that came with the ring."""

    @property
    def total(self) -> float:
        return self.pricing.true_objective

    @property
    def damage(self) -> float:
        return self.total - self.pricing.investment


@dataclass(frozen=True)
class Difference:
    """A segment on which two plans do not build the same in the same years."""

    segment: str
    ours: tuple[solver.Works, ...]
    theirs: tuple[solver.Works, ...]

    @property
    def extra_outlay(self) -> float:
        """Of the other plan, not discounted."""
        return sum(one.cost for one in self.theirs) - sum(one.cost for one in self.ours)


@dataclass(frozen=True)
class Baseline:
    """Without `priced`, `reasons` say why. Only a stored plan has a name."""

    kind: Literal["greedy", "by_section", "other"]
    name: str | None
    priced: Priced | None = None
    reasons: tuple[str, ...] = ()
    extra_cost: float | None = None
    extra_share: float | None = None
    """Of the total of the run's plan."""
    differences: tuple[Difference, ...] = ()


@dataclass(frozen=True)
class Baselines:
    """By the ring's stored plans and standards as they are today, and the run's own document."""

    ring: DikeRing
    document: solver.Document
    works: tuple[solver.Works, ...]
    _prices: dict[object, Priced] = field(default_factory=dict, init=False)

    @cached_property
    def own(self) -> Priced:
        return self._priced(self.works)

    @cached_property
    def basis(self) -> Basis | None:
        names = tuple(segment.name for segment in self.document.segments)
        if norms := self._norms:
            return Basis("ring", (solver.Limit(names, norms.max_probability),), norms)
        of_scenario = tuple(
            solver.Limit(one.segments or names, one.max_probability)
            for one in self.document.standards
        )
        if {name for limit in of_scenario for name in limit.segments} == set(names):
            return Basis("scenario", of_scenario)
        # A team's own regimes are not for all who may see its ring.
        lawful = (one for one in self.own.verdict.findings if one.placed and not one.regime.team_id)
        if finding := next(lawful, None):
            return Basis("law", finding.limits)
        return Basis("scenario", of_scenario) if of_scenario else None

    @property
    def section_design(self) -> solver.SectionDesign | None:
        return self._design if isinstance(self._design, solver.SectionDesign) else None

    @cached_property
    def by_section(self) -> Baseline:
        if isinstance(self._design, str):
            return Baseline("by_section", None, reasons=(self._design,))
        return self._beside(Baseline("by_section", None), self._design.works)

    @cached_property
    def stored(self) -> list[Baseline]:
        return list(self._stored())

    def repeats_the_design(self, baseline: Baseline) -> bool:
        """Whether it is a stored design by section with the works of the one worked out here."""
        if baseline.name is None or baseline.kind != "by_section" or not self.section_design:
            return False
        return bool(baseline.priced and baseline.priced.pricing.works == self.section_design.works)

    def differences(
        self, ours: Iterable[solver.Works], theirs: Iterable[solver.Works]
    ) -> tuple[Difference, ...]:
        """Of works as pricing gives them, which are in one order."""
        found: dict[str, tuple[list[solver.Works], ...]] = defaultdict(lambda: ([], []))
        for side, plan in enumerate((ours, theirs)):
            for works in plan:
                found[works.segment][side].append(works)
        pairs = ((segment.name, found[segment.name]) for segment in self.document.segments)
        return tuple(Difference(name, tuple(a), tuple(b)) for name, (a, b) in pairs if a != b)

    @cached_property
    def _norms(self) -> solver.SectionNorms | None:
        stored = self.ring.section_norms
        return solver.SectionNorms.from_json(stored) if stored else None

    @cached_property
    def _design(self) -> solver.SectionDesign | str:
        """Or why there is none."""
        if self.document.heights_only:
            return _(
                "This ring plans heights against one mechanism. Its usual practice is to "
                "raise just in time, which the page of its standards prices."
            )
        if self.basis is None:
            return _(
                "It needs a standard for every segment. Set one in the scenario, or give each "
                "segment its legal trajectory."
            )
        try:
            return solver.design_by_section(self.document, self.basis.norms or self.basis.limits)
        except solver.NotApplicableError as error:
            return error.reason

    def _stored(self) -> Iterator[Baseline]:
        for plan in map(KnownPlan.from_json, self.ring.known_plans):
            try:
                yield self._beside(Baseline(plan.kind, plan.name), works_of(plan))
            except solver.PlanError as error:
                yield Baseline(plan.kind, plan.name, reasons=error.faults)

    def _beside(self, baseline: Baseline, works: tuple[solver.Works, ...]) -> Baseline:
        priced, own = self._priced(works), self.own
        extra = extra_cost(priced.total, own.total)
        return Baseline(
            baseline.kind,
            baseline.name,
            priced,
            extra_cost=extra,
            extra_share=extra / own.total if own.total else None,
            differences=self.differences(own.pricing.works, priced.pricing.works),
        )

    def _priced(self, works: tuple[solver.Works, ...]) -> Priced:
        """Once for each plan, since a stored design by section mostly repeats ours."""
        key = frozenset(Counter(replace(one, cost=0.0) for one in works).items())
        if key not in self._prices:
            pricing = solver.price_plan(self.document, works)
            verdict = verdict_on(self.ring, self.document, works)
            self._prices[key] = Priced(pricing, verdict, self._norm_missed_in(works, verdict))
        return self._prices[key]

    def _norm_missed_in(self, works: tuple[solver.Works, ...], verdict: Verdict) -> int | None:
        if self._norms is None:
            return None
        names = tuple(segment.name for segment in self.document.segments)
        limits = (solver.Limit(names, self._norms.max_probability),)
        for finding in verdict.findings:
            if (finding.limits, finding.from_year) == (limits, STANDARD_YEAR):
                return finding.missed_in
        return solver.first_year_missed(self.document, works, limits, STANDARD_YEAR)


def works_of(plan: KnownPlan) -> tuple[solver.Works, ...]:
    return tuple(solver.Works(one.segment, one.year, design=one.design) for one in plan.works)
