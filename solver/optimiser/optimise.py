"""From a problem to a plan with its proof: preprocess, then solve what is left."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Plan
from solver.clock import Clock
from solver.formulations.choice import METHODS, QUICK_SECONDS, QUICK_VARIABLES, run
from solver.formulations.task import Task
from solver.messages import Message, gettext_noop
from solver.optimiser.feasibility import any_plan
from solver.optimiser.preprocessing import Tally
from solver.options import Options
from solver.problem.network import Network, count_variables
from solver.problem.objective import Outcome, Problem
from solver.result import Method, Reduction, Variables
from solver.search.tree import Search

LISTED_VARIABLES = 400_000
"""Past this size, bounding goes first and the paper's techniques get what it leaves."""
HELPFUL_VARIABLES = 20_000
"""HiGHS seldom closes a gap on more than this before the search does."""
FIRST_NODES = 1_000
AGREEMENT = 1e-6


class SolverError(RuntimeError):
    """Two computations that must agree do not. No result is better than a wrong one."""


@dataclass(frozen=True)
class Solution:
    plan: Plan | None
    bound: float
    variables: Variables
    method: Method = "search"
    nodes: int = 0
    reductions: tuple[Reduction, ...] = ()
    intervals_bind: bool = False


def optimise(
    problem: Problem, options: Options, clock: Clock, hint: Plan | None = None
) -> Solution:
    """The hint, if given, is a plan that obeys the rules."""
    start = any_plan(problem, clock) if hint is None else Outcome(hint, 0.0)
    if start.plan is None:
        count = count_variables(problem.first)
        return Solution(None, start.bound, Variables(count, count))
    return _Optimiser(problem, options, clock, start.plan).solve()


class _Optimiser:
    def __init__(self, problem: Problem, options: Options, clock: Clock, start: Plan) -> None:
        self._problem, self._options, self._clock = problem, options, clock
        # A little inside the gap, so that rounding cannot leave the result just outside it.
        self._gap = options.gap * 0.95
        self._confirm = options.confirm or options.model != "c" or bool(options.write_model)
        self._search = Search(problem, start, self._gap, clock, exhaustive=self._confirm)
        self._incumbent = self._search.incumbent
        self._tally = Tally(problem)
        self._bound = 0.0
        self._method: Method = "search"
        self._task: Task | None = None

    def solve(self) -> Solution:
        if self._options.preprocess == "full":
            self._bound_and_solve()
            self._bound = max(self._bound, self._search.bound)
        else:
            self._solve_without_bounding()
        if self._options.write_model:
            self._write_model()
        self._incumbent.finish()
        if self._bound > self._incumbent.cost * (1 + AGREEMENT) > 0:
            raise SolverError(f"A plan of {self._incumbent.cost} beats the bound {self._bound}.")
        return Solution(
            plan=self._incumbent.plan,
            bound=min(self._bound, self._incumbent.cost),
            variables=self._tally.variables,
            method=self._method,
            nodes=self._search.nodes if self._options.preprocess == "full" else 0,
            reductions=tuple(self._tally.reductions),
            intervals_bind=self._incumbent.intervals_bind,
        )

    def _solve_without_bounding(self) -> None:
        """The search's first plan sets the scale, and stands in if time runs out.

        Its bound is not used, so that this is a proof of its own.
        """
        self._search.run(max_nodes=1)
        self._method, self._bound = METHODS[self._options.model], self._problem.plain_bound()
        whole, paper = Network.whole(self._problem), self._options.preprocess == "paper"

        for intervals in (False, True) if paper else (True,):
            self._tally, network = Tally(self._problem), whole
            if paper:
                network = network.connected()
            if paper or not self._problem.allowed.all() or self._problem.first.first_works_period:
                self._tally.note("rules", network.variables)
            if paper:
                network = self._tally.apply_techniques(network, intervals=intervals)
            # As printed, (5) grows with the square of the levels, and catalogues have hundreds.
            as_printed = not paper and self._problem.first.as_in_paper
            task = replace(self._task_for(network, intervals), as_printed=as_printed)
            if self._run(task, self._clock, outside=math.inf):
                return

    def _bound_and_solve(self) -> None:
        search, clock, nodes = self._search, self._clock, FIRST_NODES
        if not self._confirm:
            search.run()
            self._tally.note("bounding", search.variables_left(), search.seconds)
            return
        while True:
            search.run(max_nodes=nodes)
            done = search.finished or clock.is_up()
            survivors = search.survivors()
            if done or (survivors and survivors.variables <= HELPFUL_VARIABLES):
                self._hand_over(survivors)
                if done or self._is_proven(self._bound):
                    return
            nodes *= 4

    def _hand_over(self, survivors: Network | None) -> None:
        """Give the chosen model what the search left."""
        search, clock = self._search, self._clock
        if survivors is None:
            self._tally = Tally(self._problem)
            self._tally.note("bounding", search.variables_left(), search.seconds)
            self._tally.skip_techniques(Message(gettext_noop("Too many variables were left.")))
            return
        outside = search.bound_outside_survivors
        for intervals in (True,) if self._incumbent.intervals_bind else (False, True):
            network = self._reduced(survivors, intervals).with_plan(self._incumbent.plan)
            task = replace(self._task_for(network, intervals), start=self._incumbent.plan)
            if self._options.model == "c":
                if search.finished and network.variables > QUICK_VARIABLES:
                    self._task = task
                    return
                turn = QUICK_SECONDS if search.finished else max(QUICK_SECONDS, search.seconds)
                clock = self._clock.within(turn)
            if self._run(task, clock, outside=outside):
                return

    def _reduced(self, survivors: Network, intervals: bool) -> Network:
        tally = self._tally = Tally(self._problem)
        if tally.variables.before > LISTED_VARIABLES or self._clock.is_up():
            tally.note("bounding", survivors.variables, self._search.seconds)
            if self._clock.is_up():
                tally.skip_techniques(Message(gettext_noop("The time was up.")))
                return survivors
            return tally.apply_techniques(survivors, intervals=intervals)
        network = Network.whole(self._problem).connected()
        tally.note("rules", network.variables)
        network = tally.apply_techniques(network, intervals=intervals)
        network = network.where(np.isin(network.codes, survivors.codes)).connected()
        left = network.with_plan(self._incumbent.plan).variables
        tally.note("bounding", left, self._search.seconds)
        return network

    def _task_for(self, network: Network, intervals: bool) -> Task:
        return Task(
            self._problem,
            network,
            model=self._options.model,
            gap=self._gap,
            intervals=intervals,
            known_cost=self._incumbent.cost,
        )

    def _run(self, task: Task, clock: Clock, *, outside: float) -> bool:
        """Solve a model, and say whether its plan keeps the intervals.

        `outside` is a bound on the plans that preprocessing left out and that may be better.
        """
        self._task = task
        bounding = self._options.preprocess == "full"
        clock.report(
            "solving", self._incumbent.cost, self._search.bound if bounding else self._bound
        )
        outcome = run(task, clock)
        if math.isinf(outcome.bound):
            raise SolverError("The model has no plan, though the search found one.")
        self._bound = max(self._bound, min(outcome.bound, outside))
        if outcome.plan is None:
            return True
        if not self._problem.keeps_intervals(outcome.plan):
            self._incumbent.intervals_bind = True
            return False
        self._incumbent.accept(outcome.plan)
        if self._is_proven(outcome.bound, self._problem.objective(outcome.plan)):
            self._method = METHODS[task.model]
        return True

    def _is_proven(self, bound: float, cost: float | None = None) -> bool:
        cost = self._incumbent.cost if cost is None else cost
        return bound >= cost * (1 - self._options.gap - 1e-9)

    def _write_model(self) -> None:
        from solver.formulations.highs import write_model  # Importing Pyomo takes a second.

        assert self._options.write_model
        task = self._task or self._task_for(self._search.root_survivors(), intervals=True)
        write_model(replace(task, intervals=True), self._options.write_model)
