"""What a batch says of its rings: their plans beside the law, and the investment per decade."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver
from planning import formatting
from planning.models import DikeRing, Run, RunState, Segment
from planning.models.batch import Batch, BatchEntry
from planning.operations.rings.coverage import RING_COLUMNS, USUAL, Inclusion, coverage
from planning.operations.runs.batches import OUTLOOKS
from planning.operations.standards.register import LegalStandards, Span, legal_standards
from planning.operations.standards.verdicts import WORST_FIRST, Verdict, verdicts_on
from planning.presentation.batch_progress import state_of
from planning.presentation.causes import cause
from planning.presentation.charts import Axis, Chart, Mark, Series
from planning.presentation.coverage import Note, notes_on, qualified, reasons_left_out
from planning.presentation.first_years import DECIDED_YEARS
from planning.presentation.verdicts import verdict_label

if TYPE_CHECKING:
    import pandas as pd

# Decisions concern the first decades. Later works are shown for a century, and then left out.
CHARTED_YEARS = 100
# An optimum within this factor of the law agrees with it: the legal classes lie a factor 3 apart.
CLOSE = 1.5
RUN_COLUMNS = (
    *("state", "status", "error", "objective", "investment"),
    *("first_works_year", "first_works_cost", "flood_probability", "optimal_standard"),
)


@dataclass(frozen=True)
class Row:
    entry: BatchEntry
    state: str
    law: LegalStandards
    left_out: str = ""
    """Why its plan is not in the totals."""
    verdict: Verdict | None = None
    """Only in `Country.judged_rows`."""

    @property
    def verdict_text(self) -> str:
        return verdict_label(self.verdict) if self.verdict else ""

    @property
    def verdict_rank(self) -> tuple[int, int] | None:
        verdict = self.verdict
        return (WORST_FIRST.index(verdict.outcome), verdict.missed_in or 0) if verdict else None

    own_ways: str = ""
    """Which of the batch's assumptions do not reach it, as a ring with failure mechanisms."""

    @property
    def counts(self) -> bool:
        return self.plan is not None and not self.left_out

    @property
    def ring(self) -> DikeRing:
        return self.entry.ring

    @property
    def run(self) -> Run | None:
        return self.entry.run

    @property
    def plan(self) -> Run | None:
        """The run, if it has an answer. What a cancelled run kept is none."""
        run = self.run
        return (
            run if run and self.state == RunState.FINISHED and run.objective is not None else None
        )

    @property
    def url(self) -> str:
        return (self.run or self.ring).get_absolute_url()

    @property
    def flood_period(self) -> float | None:
        chance = self.plan.flood_probability if self.plan else None
        return 1 / chance if chance else None

    @property
    def optimal_period(self) -> float | None:
        return 1 / self.plan.optimal_standard if self.plan and self.plan.optimal_standard else None

    @property
    def times_the_law(self) -> float | None:
        """How many times as strict the optimum is as the ring's strictest signal value."""
        period, signal = self.optimal_period, self.law.signal
        return period / signal.longest if period and signal else None

    @property
    def first_works_or_never(self) -> float | None:
        return (self.plan.first_works_year or math.inf) if self.plan else None

    @property
    def first_works_text(self) -> str:
        return str(self.plan.first_works_year or _("None")) if self.plan else formatting.MISSING

    @property
    def distance_text(self) -> str:
        if (times := self.times_the_law) is None:
            return formatting.MISSING
        factor = formatting.significant(max(times, 1 / times), 2)
        if factor == "1":
            return _("The same")
        text = _("%(factor)s× stricter") if times > 1 else _("%(factor)s× looser")
        return text % {"factor": factor}

    @property
    def spans(self) -> tuple[Span | None, ...]:
        return self.law.old, self.law.signal, self.law.limit

    @property
    def outcome(self) -> str:
        if self.run and self.state == RunState.FINISHED:
            words = {"optimal": _("Proven optimal"), "feasible": _("Not proven")}
            return words.get(self.run.status, _("No plan possible"))
        return str(RunState(self.state).label)

    @property
    def remark(self) -> str:
        remarks = [
            self.left_out,
            cause(self.entry.error),
            cause(self.run.error) if self.run else "",
        ]
        if names := self.entry.missing_outlooks:
            text = _("Lacks the outlook %(names)s, so its own figures are used.")
            remarks.append(text % {"names": ", ".join(names)})
        return " ".join(filter(None, [*remarks, self.own_ways]))


def _last_reliability_years(ring_ids: Collection[int]) -> dict[int, int]:
    """Of the rings that have reliability indices: the year in which the first of them end."""
    ends: dict[int, int] = {}
    with_indices = Segment.objects.filter(ring__in=ring_ids).exclude(reliability_years=[])
    for ring, years in with_indices.values_list("ring", "reliability_years"):
        ends[ring] = min(years[-1], ends.get(ring, years[-1]))
    return ends


def _own_ways(batch: Batch, ring: DikeRing, last_year: int | None) -> str:
    said = []
    if ring.mechanisms:
        said.append(_("Its failure mechanisms keep their own risk rules."))
    if last_year and batch.climate_outlook:
        said.append(_("No climate outlook changes its reliability indices."))
    if last_year and last_year < batch.start_year + batch.discretization.horizon_years:
        text = _("Its reliability indices end in %(year)s, and are continued in a straight line.")
        said.append(text % {"year": last_year})
    return " ".join(said)


class Country:
    """Takes a constant number of queries. Totals are over `counted`, a part of `planned`."""

    def __init__(self, batch: Batch, inclusion: Inclusion = USUAL) -> None:
        self.batch = batch
        entries = list(
            batch.entries.select_related("ring", "run")
            .only(
                *("batch", "error", "missing_outlooks"),
                *(f"ring__{name}" for name in ("name", "sort_key", "archived", *RING_COLUMNS)),
                "ring__mechanisms",
                *(f"run__{name}" for name in RUN_COLUMNS),
            )
            .order_by("ring__sort_key", "pk")
        )
        law = legal_standards(entry.ring for entry in entries)
        ends = _last_reliability_years([entry.ring_id for entry in entries])
        rows = [
            Row(
                entry,
                state_of(batch, entry.run.state if entry.run else None, refused=bool(entry.error)),
                law[entry.ring_id],
                own_ways=_own_ways(batch, entry.ring, ends.get(entry.ring_id)),
            )
            for entry in entries
        ]
        self.planned = {row.ring.pk: row.plan for row in rows if row.plan}
        self.coverage = coverage((row.ring for row in rows if row.plan), inclusion)
        reasons = reasons_left_out(self.coverage)
        self.rows = [replace(row, left_out=reasons.get(row.ring.pk, "")) for row in rows]
        self.counted = {ring.pk: self.planned[ring.pk] for ring in self.coverage.counted}
        self.investment = sum(run.investment or 0 for run in self.counted.values())
        self.objective = sum(run.objective or 0 for run in self.counted.values())
        self.proven = sum(run.status == "optimal" for run in self.planned.values())

    @cached_property
    def judged_rows(self) -> list[Row]:
        """With the legal verdicts, for which each plan is read whole."""
        runs = Run.objects.filter(pk__in=self.batch.entries.values("run"))
        verdicts = verdicts_on(runs, self.batch.team_id)
        return [
            replace(row, verdict=verdicts.get(row.plan.pk)) if row.plan else row
            for row in self.rows
        ]

    @property
    def missing_the_law(self) -> int:
        return sum(bool(row.verdict and row.verdict.missed_in) for row in self.judged_rows)

    @property
    def notes(self) -> list[Note]:
        return notes_on(self.coverage)

    @property
    def works(self) -> "pd.DataFrame":
        return self.works_of(self.counted)

    def works_of(self, ring_ids: Collection[int]) -> "pd.DataFrame":
        return self._all_works[self._all_works.ring.isin(list(ring_ids))]

    @cached_property
    def _all_works(self) -> "pd.DataFrame":
        """The ring, year and undiscounted cost of all works, which the database picks out."""
        import pandas as pd  # Slow to load, and every check of the routes imports this module.

        plans = self.batch.entries.filter(run__state=RunState.FINISHED)
        rows = [
            (ring, one["year"], one["cost"])
            for ring, works in plans.values_list("ring", "run__result__works")
            if ring in self.planned
            for one in works
        ]
        return pd.DataFrame(rows, columns=["ring", "year", "cost"])

    @property
    def headline(self) -> str:
        if not self.planned:
            return _("No ring has a plan")
        if not self.counted:
            return _("Only invented rings have a plan, so there are no totals")
        return qualified(self._early_works(), self.coverage)

    def _early_works(self) -> str:
        year = self.batch.start_year + DECIDED_YEARS
        early = self.works[self.works.year < year]
        if early.empty:
            return _("No ring needs works before %(year)s") % {"year": year}
        count = early.ring.nunique()
        return ngettext(
            "Strengthen %(count)s ring before %(year)s, for %(cost)s",
            "Strengthen %(count)s rings before %(year)s, for %(cost)s",
            count,
        ) % {
            "count": formatting.number(count),
            "year": year,
            "cost": formatting.money(float(early.cost.sum())),
        }

    @property
    def verdict(self) -> str:
        if not self.counted:
            return _("The table below says what happened to each ring.")
        times = [row.times_the_law for row in self.rows if row.counts and row.times_the_law]
        if not times:
            return _("No ring has both an optimal standard and a Dutch legal one to set beside it.")
        stricter, looser = sum(t >= CLOSE for t in times), sum(t < 1 / CLOSE for t in times)
        return _(
            "Against the signal value in the law, the optimal standard is stricter for "
            "%(stricter)s, looser for %(looser)s, and within a factor of 1.5 for %(close)s."
        ) % {"stricter": stricter, "looser": looser, "close": len(times) - stricter - looser}

    @property
    def totals(self) -> dict[str, float]:
        """For a workbook, where a sum over a whole column would take in every ring."""
        return {
            _("Rings in the totals"): len(self.counted),
            _("Investment and upkeep (€ million)"): self.investment,
            _("Total cost, discounted (€ million)"): self.objective,
        }

    @property
    def assumptions(self) -> dict[str, str]:
        batch, options = self.batch, solver.Options(**self.batch.options)
        values = {
            "start_year": batch.start_year,
            "first_works_year": batch.first_works_year or batch.start_year,
            "discount_schedule": batch.discount_schedule,
            **{name: getattr(batch, name) or _("Each ring's own figures") for name in OUTLOOKS},
            "risk_rule": batch.get_risk_rule_display(),
            "discretization": batch.discretization,
        }
        labels = {field.name: str(capfirst(field.verbose_name)) for field in Batch._meta.fields}
        return {
            **{labels[name]: str(value) for name, value in values.items()},
            _("Gap"): formatting.percent(options.gap),
            _("Time limit"): formatting.duration(options.time_limit),
        }


def decades_chart(works: Mapping[str, "pd.DataFrame"], start_year: int) -> Chart:
    """A series of bars for each name, from a table like `Country.works`."""
    decades = range(start_year // 10 * 10, start_year + CHARTED_YEARS, 10)
    names = [f"{max(decade, start_year)}–{decade + 9}" for decade in decades]
    costs = {name: one.cost.groupby(one.year // 10 * 10).sum() for name, one in works.items()}
    return Chart(
        key="decades",
        title=_("Investment per decade"),
        description=_(
            "The cost of the works of the rings that count, not discounted, up to %(year)s."
        )
        % {"year": decades[-1] + 9},
        x=Axis(_("Decade"), "category"),
        y=Axis(_("€ million"), formatter=formatting.amount),
        series=[
            Series(name, names, cost.reindex(decades, fill_value=0).tolist(), Mark.BARS)
            for name, cost in costs.items()
        ],
    )
