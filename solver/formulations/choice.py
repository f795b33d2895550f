"""Which model applies to which ring, and how each is run."""

import math
import time

import numpy as np

from solver.clock import Clock
from solver.formulations.joint_states import MAX_JOINT_LEVELS, dynamic_programme, too_many_states
from solver.formulations.subprocess import run_apart
from solver.formulations.task import Task
from solver.messages import Message, gettext_noop
from solver.options import Model, NotApplicableError, Options, relative_gap
from solver.problem.network import count_variables
from solver.problem.objective import Outcome
from solver.problem.tables import Tables
from solver.result import Method

MAX_VARIABLES = 1_500_000
"""Pyomo needs about 2 GB for a million."""
QUICK_VARIABLES, QUICK_SECONDS = 8_000, 2.0
"""A model this small gets this long in the calling process, where it cannot be stopped."""

METHODS: dict[Model, Method] = {
    "a": "linear_programme",
    "b": "highs",
    "c": "highs",
    "dp": "dynamic_programming",
}


def check_applies(tables: Tables, options: Options) -> None:
    """Raises NotApplicableError with the reason."""
    model, segments = options.model, tables.parts[-1].segment + 1
    if model == "a" and segments > 1:
        template = gettext_noop("Model A is for one segment, and this ring has %(count)s.")
        raise NotApplicableError(Message(template, count=segments))
    if model == "a" and len(tables.parts) > 1:
        raise _refusal(gettext_noop("Model A is for a segment of one part. Use model C."))
    if model == "a" and tables.budgets:
        raise _refusal(gettext_noop("Model A is a flow, which cannot hold a budget. Use model C."))
    if model == "b" and not tables.one_damage:
        raise _refusal(
            gettext_noop(
                "Model B needs the weakest-link rule, with the same damage for all segments and "
                "heights. Use model C."
            )
        )
    if model == "dp" and options.write_model:
        raise _refusal(gettext_noop("Dynamic programming has no model file to write."))
    if model == "dp" and (count := math.prod(map(len, tables.parts))) > MAX_JOINT_LEVELS:
        raise too_many_states(count, MAX_JOINT_LEVELS)
    most = MAX_VARIABLES * (10 if model == "dp" else 1)
    count = count_variables(tables)
    if model in ("a", "dp"):
        sizes = np.array([len(part) for part in tables.parts])
        count += int((sizes[tables.by_design] ** 2).sum()) * tables.allowed.shape[1]
    if options.preprocess != "full" and count > most:
        template = gettext_noop(
            "Without bounding, this grid has %(count)s variables, and %(most)s is the most that "
            "is built. Use full preprocessing."
        )
        raise NotApplicableError(Message(template, count=float(count), most=float(most)))


def _refusal(template: str) -> NotApplicableError:
    return NotApplicableError(Message(template))


def run(task: Task, clock: Clock) -> Outcome:
    if clock.is_up():
        return Outcome(None, 0.0)
    if task.model == "dp":
        return dynamic_programme(task, clock)
    if task.network.variables > QUICK_VARIABLES:
        return run_apart(task, clock)

    from solver.formulations.highs import run_highs  # Importing Pyomo takes a second.

    outcome = run_highs(task, time.time() + min(clock.remaining, QUICK_SECONDS))
    if _settles(task, outcome) or clock.is_up():
        return outcome
    longer = run_apart(task, clock)
    plan = outcome.plan if longer.plan is None else longer.plan
    return Outcome(plan, max(outcome.bound, longer.bound))


def _settles(task: Task, outcome: Outcome) -> bool:
    if outcome.plan is None or task.known_cost is None:
        return outcome.plan is not None or math.isinf(outcome.bound)
    gap = relative_gap(task.problem.objective(outcome.plan), outcome.bound)
    return (gap or 0) <= task.gap + 1e-8
