"""Build a task's model in Pyomo, and hand it to HiGHS or to a file."""

import math
import time
from dataclasses import replace
from pathlib import Path

import pyomo.environ  # noqa: F401  Registers the file writers.
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from solver.formulations.flow import Flow
from solver.formulations.integer import integer_programme
from solver.formulations.min_cost_flow import MinCostFlow
from solver.formulations.task import Task
from solver.problem.objective import Outcome

NO_PLAN = (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded)
ENDED = (TerminationCondition.convergenceCriteriaSatisfied, TerminationCondition.maxTimeLimit)


def build(task: Task) -> Flow | MinCostFlow:
    return MinCostFlow(task) if task.model == "a" else integer_programme(task)


def write_model(task: Task, path: Path) -> None:
    model = build(replace(task, in_millions=True)).model
    model.write(str(path), io_options={"symbolic_solver_labels": True})


def run_highs(task: Task, deadline: float) -> Outcome:
    """The deadline is in seconds since the epoch, which all processes share."""
    built, highs = build(task), Highs()
    highs.set_instance(built.model)
    results = highs.solve(
        built.model,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        warmstart_discrete_vars=task.start is not None and task.model != "a",
        rel_gap=task.gap,
        abs_gap=0,
        time_limit=max(deadline - time.time(), 0.01) if math.isfinite(deadline) else None,
        # One thread: results repeat exactly, and a worker can still fork afterwards.
        threads=1,
        solver_options={"mip_feasibility_tolerance": 1e-9},
        auto_updates=dict.fromkeys(highs.config.auto_updates, False),
    )
    if results.termination_condition in NO_PLAN:
        return Outcome(None, math.inf)
    if results.termination_condition not in ENDED:
        raise RuntimeError(f"HiGHS ended with {results.termination_condition.name}.")
    bound = max(results.objective_bound or 0.0, 0.0) / task.scale
    if results.incumbent_objective is None:
        return Outcome(None, bound)
    results.solution_loader.load_vars()
    return Outcome(built.plan(), bound)
