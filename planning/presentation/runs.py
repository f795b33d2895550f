"""A run: its plan, its proof, and how the solver got there."""

from dataclasses import dataclass
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import solver
from planning import formatting
from planning.models import Regime, Run, RunState
from planning.models.visibility import Visitor
from planning.operations.documents import document_of
from planning.operations.runs import result_of
from planning.operations.standards.baselines import Baselines
from planning.operations.standards.verdicts import verdict_on
from planning.presentation import caveats
from planning.presentation.baselines import BaselinesReport
from planning.presentation.order_of_work import OrderReport
from planning.presentation.plans import PlanReport
from planning.presentation.verdicts import VerdictReport

MODELS = {
    "a": gettext_lazy("A: a least-cost flow, for one segment"),
    "b": gettext_lazy("B: an integer programme with one risk variable a period"),
    "c": gettext_lazy("C: the integer programme that picks each period’s weakest segment"),
    "dp": gettext_lazy("Dynamic programming over all segments together"),
}
METHODS = {
    "highs": gettext_lazy("Branch and cut, by HiGHS"),
    "search": gettext_lazy("Bounding with search"),
    "dynamic_programming": gettext_lazy("Dynamic programming"),
    "linear_programme": gettext_lazy("Linear programming, by HiGHS"),
}
TECHNIQUES = {
    "rules": gettext_lazy("Ruled out by the rules"),
    "technique_1": gettext_lazy("Technique 1: better one period later"),
    "technique_2": gettext_lazy("Technique 2: too late to pay back"),
    "technique_3": gettext_lazy("Technique 3: better in two steps"),
    "bounding": gettext_lazy("Bounding: dearer than a known plan"),
}
PREPROCESSING = {
    "full": gettext_lazy("Techniques 1 to 3, and bounding"),
    "paper": gettext_lazy("Techniques 1 to 3"),
    "none": gettext_lazy("None"),
}
PHASES = {
    "preparing": gettext_lazy("Working out the costs and risks of each choice."),
    "bounding": gettext_lazy("Ruling out choices that cannot be optimal."),
    "search": gettext_lazy("Searching the choices that are left."),
    "solving": gettext_lazy("Completing the proof."),
    "explaining": gettext_lazy("Working out the effect of each rule."),
}
# After this long in the queue, the page says what may be wrong.
LONG_WAIT_SECONDS = 20
# A cancelled solver has handed in its best plan by then, or has been cut off.
STOPPING_SECONDS = 8
# Smaller gaps are the rounding of the computer's arithmetic.
NOISE = 1e-10


@dataclass(frozen=True)
class ReductionRow:
    """One step of preprocessing. `share` is of the variables that the full model has."""

    name: str
    removed: int
    share: float
    left: int
    seconds: float
    skipped: str | None


@dataclass(frozen=True)
class RunReport:
    run: Run
    reader: Visitor | None = None
    """Members of the ring's team are told more about its own regimes."""

    @cached_property
    def result(self) -> solver.Result | None:
        return result_of(self.run)

    @cached_property
    def options(self) -> solver.Options:
        return solver.Options(**self.run.options)

    @cached_property
    def plan(self) -> PlanReport | None:
        if self.result is None or not self.result.has_plan:
            return None
        return PlanReport(document_of(self.run.version), self.result.works)

    @property
    def headline(self) -> str:
        if self.plan:
            return self.plan.headline
        if self.result and self.result.status == "infeasible":
            return _("No plan meets all the rules.")
        return {
            RunState.QUEUED: _("Waiting for a worker…"),
            RunState.RUNNING: _("Looking for the best plan…"),
            RunState.FINISHED: _("The solver stopped before it had found a plan."),
            RunState.FAILED: _("This run failed."),
            RunState.CANCELLED: _("This run was cancelled."),
        }[RunState(self.run.state)]

    def repeats(self, other: "RunReport") -> bool:
        """The same works, at a total cost that reads the same."""
        return self._decisions == other._decisions and (
            formatting.money(self.run.objective) == formatting.money(other.run.objective)
        )

    @property
    def _decisions(self) -> set[tuple[object, ...]]:
        works = self.result.works if self.result else ()
        return {(one.segment, one.year, one.to_cm, one.design, *one.measures) for one in works}

    @property
    def warnings(self) -> list[str]:
        return list(map(formatting.message, self.result.warnings)) if self.result else []

    @cached_property
    def law(self) -> VerdictReport | None:
        if self.plan is None:
            return None
        ring = self.run.version.scenario.ring
        verdict = verdict_on(ring, self.plan.document, self.plan.works)
        own = [one.regime.pk for one in verdict.findings if one.regime.team_id]
        seen = own and self.reader and Regime.objects.visible_to(self.reader).filter(pk__in=own)
        return VerdictReport(verdict, self.plan, in_team=bool(seen))

    @cached_property
    def baselines(self) -> BaselinesReport:
        """Of a run that has a plan."""
        ring, document = self.run.version.scenario.ring, document_of(self.run.version)
        return BaselinesReport(Baselines(ring, document, self.result.works if self.result else ()))

    @cached_property
    def order_of_work(self) -> OrderReport:
        """Of a run that has a plan."""
        works = self.result.works if self.result else ()
        return OrderReport(solver.order_of_work(document_of(self.run.version), works))

    @property
    def warnings_to_sign_for(self) -> list[str]:
        unproven = self.result is not None and self.result.status == "feasible"
        return [
            *(self.law.warnings if self.law else []),
            *([self.proof] if unproven else []),
            *self.warnings,
        ]

    @property
    def standard_caveat(self) -> str:
        return caveats.optimal_standard(self.result) if self.result else ""

    @property
    def gap(self) -> float | None:
        gap = self.result.gap if self.result else None
        return 0.0 if gap is not None and gap < NOISE else gap

    @property
    def proof(self) -> str:
        """What the lower bound means for the reader."""
        result = self.result
        if result is None or result.objective is None or result.bound is None or self.gap is None:
            return _("The solver stopped before it had a lower bound, so a cheaper plan may exist.")
        if self.gap == 0 and self.plan and self.plan.has_designs:
            return _("No plan with these periods and choices that keeps the rules costs less.")
        if self.gap == 0:
            return _("No plan on this grid of years and heights that keeps the rules costs less.")
        values = {
            "gap": formatting.percent(self.gap, 2),
            "saving": formatting.money(result.objective - result.bound),
        }
        if result.status == "optimal":
            return _("No plan on this grid that keeps the rules is over %(gap)s cheaper.") % values
        sentence = _(
            "The solver stopped before the proof was complete. "
            "A better plan could save at most %(saving)s, which is %(gap)s."
        )
        return sentence % values

    @property
    def model(self) -> str:
        if self.options.model == "c" and self.plan and self.plan.document.damage.per_cm:
            return _("D: model C, with damage that depends on the height")
        return str(MODELS[self.options.model])

    @property
    def method(self) -> str:
        return str(METHODS[self.result.method]) if self.result else ""

    @property
    def preprocessing(self) -> str:
        return str(PREPROCESSING[self.options.preprocess])

    @property
    def reductions(self) -> list[ReductionRow]:
        if self.result is None:
            return []
        rows = []
        left = total = self.result.variables.before
        for step in self.result.reductions:
            left -= step.removed
            name, share = str(TECHNIQUES[step.technique]), step.removed / (total or 1)
            skipped = step.skipped and formatting.message(step.skipped)
            rows.append(ReductionRow(name, step.removed, share, left, step.seconds, skipped))
        return rows

    @property
    def all_reductions(self) -> ReductionRow | None:
        if self.result is None:
            return None
        size = self.result.variables
        removed = size.before - size.after
        seconds = sum(step.seconds for step in self.result.reductions)
        share = removed / (size.before or 1)
        return ReductionRow(_("In all"), removed, share, size.after, seconds, None)

    @property
    def progress(self) -> solver.Progress:
        """The solver's latest report, with the time up to now."""
        since = self.run.started_at if self.run.state == RunState.RUNNING else None
        seconds = (timezone.now() - (since or self.run.created_at)).total_seconds()
        latest = self.run.progress
        return solver.Progress(
            latest.get("phase", ""), round(seconds), latest.get("objective"), latest.get("bound")
        )

    @property
    def phase(self) -> str:
        return str(PHASES.get(self.progress.phase, ""))

    @property
    def is_stopping(self) -> bool:
        """Cancelled while solving, so its best plan may yet come in."""
        run = self.run
        if run.state != RunState.CANCELLED or run.status or not (run.progress and run.finished_at):
            return False
        return (timezone.now() - run.finished_at).total_seconds() < STOPPING_SECONDS

    @property
    def waits_long(self) -> bool:
        return self.run.state == RunState.QUEUED and self.progress.seconds > LONG_WAIT_SECONDS
