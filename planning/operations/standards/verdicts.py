"""Holding a plan to the standards that bind its ring."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from django.db.models import Q, QuerySet
from django.utils import timezone

import solver
from planning.models import DikeRing, Regime, Run, RunState, Segment, Standard
from planning.operations.documents import document_of
from planning.operations.standards.assessments import binding_year, readings, trajectories_of
from planning.operations.standards.register import Register, Span
from planning.standards import LIMIT, SHIPPED

Outcome = Literal["misses", "undecided", "meets", "unknown"]
WORST_FIRST: tuple[Outcome, ...] = ("misses", "undecided", "meets", "unknown")


@dataclass(frozen=True)
class Finding:
    """A plan against one regime.

    Segments without a trajectory may fall under any of the ring's values. So the plan is tried
    against the loosest and the strictest, which are the same once each segment has its own.
    """

    regime: Regime
    from_year: int
    limits: tuple[solver.Limit, ...]
    """Those of all readings."""
    testable: bool
    """Whether the horizon reaches `from_year`."""
    placed: bool
    """Whether there is only one reading."""
    by_trajectory: bool
    missed_in: int | None
    """The first year in which even the loosest reading is missed."""
    may_miss_in: int | None
    """The first year in which the strictest is."""

    @property
    def outcome(self) -> Outcome:
        if self.missed_in is not None:
            return "misses"
        return "meets" if self.testable and self.may_miss_in is None else "undecided"

    @property
    def span(self) -> Span:
        periods = [1 / limit.max_probability for limit in self.limits]
        return Span(min(periods), max(periods))


@dataclass(frozen=True)
class Verdict:
    findings: tuple[Finding, ...]
    own: tuple[solver.Standard, ...]
    """The document's standards that hold within its horizon, which the solver kept to."""
    past_years: tuple[int, ...]
    """Those before this one in which the plan has works."""

    @property
    def outcome(self) -> Outcome:
        outcomes = {finding.outcome for finding in self.findings}
        outcomes.add("meets" if self.own else "unknown")
        return min(outcomes, key=WORST_FIRST.index)

    @property
    def missed_in(self) -> int | None:
        return min(filter(None, (finding.missed_in for finding in self.findings)), default=None)


def verdict_on(ring: DikeRing, document: solver.Document, works: Sequence[solver.Works]) -> Verdict:
    """By the lower limits and the team's own regimes, as they and the trajectories stand today.

    A signal value is an early warning and a proposal is no law, so neither binds.
    """
    return _by_register(_binding(ring.team_id), ring.code, trajectories_of(ring), document, works)


def verdicts_on(runs: QuerySet[Run], team_id: int) -> dict[int, Verdict]:
    """On the finished plans of one team, by the run's id, in a constant number of queries."""
    runs = runs.filter(state=RunState.FINISHED, objective__isnull=False)
    register, trajectories = _binding(team_id), defaultdict[int, dict[str, str]](dict)
    segments = Segment.objects.filter(ring__in=runs.values("version__scenario__ring"))
    for ring_id, name, place in segments.values_list("ring", "name", "trajectory"):
        trajectories[ring_id][name] = place
    verdicts = {}
    for run in runs.select_related("version__scenario__ring").defer("log").iterator(100):
        ring, works = run.version.scenario.ring, solver.Result.from_json(run.result).works
        document = document_of(run.version)
        verdicts[run.pk] = _by_register(register, ring.code, trajectories[ring.pk], document, works)
    return verdicts


def _binding(team_id: int) -> Register:
    ours = Q(regime__team=None, regime__key=LIMIT) | Q(regime__team=team_id)
    return Register(Standard.objects.filter(ours))


def _by_register(
    register: Register,
    code: str,
    trajectories: Mapping[str, str],
    document: solver.Document,
    works: Sequence[solver.Works],
) -> Verdict:
    today = timezone.localdate()
    values = {
        regime: standards
        for regime, standards in register.of(code, trajectories.values()).items()
        if not regime.is_proposal and today <= (regime.valid_until or date.max)
    }
    return _verdict(document, works, values, trajectories)


def verdict_by_code(
    code: str,
    trajectories: Mapping[str, str],
    document: solver.Document,
    works: Sequence[solver.Works],
) -> Verdict:
    """By the lower limits that ship, for a ring that is in no database."""
    shipped = next(one for one in SHIPPED if one.key == LIMIT)
    regime = Regime(pk=1, key=shipped.key, **shipped.fields)
    standards = [
        Standard(pk=pk, regime=regime, ring_code=ring, trajectory=name, return_period=period)
        for pk, ((ring, name), period) in enumerate(shipped.values().items(), start=1)
    ]
    return _verdict(
        document, works, Register(standards).of(code, trajectories.values()), trajectories
    )


def _verdict(
    document: solver.Document,
    works: Sequence[solver.Works],
    values: Mapping[Regime, list[Standard]],
    trajectories: Mapping[str, str],
) -> Verdict:
    places = {each.name: trajectories.get(each.name, "") for each in document.segments}
    this_year = timezone.localdate().year
    return Verdict(
        tuple(_finding(document, works, *pair, places) for pair in values.items()),
        tuple(one for one in document.standards if one.from_year < document.end_year),
        tuple(sorted({item.year for item in works if item.year < this_year})),
    )


def _finding(
    document: solver.Document,
    works: Sequence[solver.Works],
    regime: Regime,
    standards: list[Standard],
    places: Mapping[str, str],
) -> Finding:
    # A deadline holds also where the scenario allows no works before it.
    from_year = regime.meet_by_year or binding_year(regime, document)
    asked = [limits for _reading, limits in readings(standards, places)]
    years = [solver.first_year_missed(document, works, limits, from_year) for limits in asked]
    missed = [year for year in years if year is not None]
    return Finding(
        regime,
        from_year,
        limits=tuple(limit for limits in asked for limit in limits),
        testable=from_year < document.end_year,
        placed=len(asked) == 1,
        by_trajectory=any(standard.trajectory for standard in standards),
        missed_in=max(missed) if len(missed) == len(years) else None,
        may_miss_in=min(missed, default=None),
    )
