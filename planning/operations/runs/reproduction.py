"""Solving an old version again, and judging whether the outcome is the same."""

import math
from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

import solver
from planning.models import Reproduction, Run, RunState, Scenario, User
from planning.operations.runs.starting import CONCLUSIVE, result_of, start_run
from planning.operations.teams.permissions import require_editor

# Costs this close differ by the rounding of the computer's arithmetic.
ROUNDING = 1e-9


class Verdict(models.TextChoices):
    PENDING = "pending", gettext_lazy("Under way")
    AGREES = "agrees", gettext_lazy("Agrees")
    EQUALLY_GOOD = "equally_good", gettext_lazy("Same cost, other works")
    UNDECIDED = "undecided", gettext_lazy("Undecided")
    DIFFERS = "differs", gettext_lazy("Differs")
    NO_RESULT = "no_result", gettext_lazy("No result")


@dataclass(frozen=True)
class LibraryChange:
    name: str
    then: str | None
    now: str | None


@dataclass(frozen=True)
class Agreement:
    verdict: Verdict
    works_only_then: tuple[solver.Works, ...] = ()
    works_only_now: tuple[solver.Works, ...] = ()
    libraries: tuple[LibraryChange, ...] = ()
    """Those whose version differs."""


@transaction.atomic
def reproduce(original: Run, *, by: User) -> Reproduction:
    """Have a worker solve the run's version with the run's options. No result is reused."""
    require_editor(by, original.version.scenario.ring.team_id)
    if original.state != RunState.FINISHED:
        raise ValidationError(_("Only a finished run can be reproduced."), code="not_finished")
    # Two presses take turns, so that the second finds the reproduction of the first.
    Scenario.objects.select_for_update().get(pk=original.version.scenario_id)
    if under_way := original.reproductions.filter(repeat__in=Run.objects.active()).first():
        return under_way
    options = solver.Options(**original.options)
    repeat = start_run(original.version, by=by, options=options, reuse=False)
    return Reproduction.objects.create(original=original, repeat=repeat)


def agreement(reproduction: Reproduction) -> Agreement:
    original, repeat = reproduction.original, reproduction.repeat
    if repeat.is_active:
        return Agreement(Verdict.PENDING)
    then, now = result_of(original), result_of(repeat)
    libraries = _library_changes(original, repeat)
    if repeat.state != RunState.FINISHED or then is None or now is None:
        return Agreement(Verdict.NO_RESULT, libraries=libraries)
    only_then, only_now = _missing(then, now), _missing(now, then)
    gap = solver.Options(**original.options).gap
    verdict = _verdict(then, now, gap, same_works=not (only_then or only_now))
    return Agreement(verdict, only_then, only_now, libraries)


def _verdict(then: solver.Result, now: solver.Result, gap: float, *, same_works: bool) -> Verdict:
    proven = then.status in CONCLUSIVE and now.status in CONCLUSIVE
    if then.objective is None or now.objective is None:
        if then.status == now.status == "infeasible":
            return Verdict.AGREES
        return Verdict.UNDECIDED if "stopped" in (then.status, now.status) else Verdict.DIFFERS
    if same_works:
        same_cost = math.isclose(then.objective, now.objective, rel_tol=ROUNDING)
        return Verdict.AGREES if same_cost else Verdict.DIFFERS
    if proven:
        same_cost = math.isclose(then.objective, now.objective, rel_tol=gap + ROUNDING)
        return Verdict.EQUALLY_GOOD if same_cost else Verdict.DIFFERS
    # A time limit ends each try somewhere else. Only a plan below a lower bound is a conflict.
    bound = max(result.bound or 0 for result in (then, now))
    conflict = min(then.objective, now.objective) < bound * (1 - gap - ROUNDING)
    return Verdict.DIFFERS if conflict else Verdict.UNDECIDED


def _missing(plan: solver.Result, other: solver.Result) -> tuple[solver.Works, ...]:
    """The works of `plan` that `other` lacks. Their costs are judged in the total."""
    there = {replace(works, cost=0) for works in other.works}
    return tuple(works for works in plan.works if replace(works, cost=0) not in there)


def _library_changes(original: Run, repeat: Run) -> tuple[LibraryChange, ...]:
    then, now = original.library_versions, repeat.library_versions
    names = sorted(then.keys() | now.keys()) if now else []
    changes = (LibraryChange(name, then.get(name), now.get(name)) for name in names)
    return tuple(change for change in changes if change.then != change.now)
