"""Whether the rules leave any plan at all."""

from solver.clock import Clock
from solver.formulations.choice import MAX_VARIABLES, run
from solver.formulations.task import Task
from solver.messages import Message, gettext_noop
from solver.options import NotApplicableError
from solver.problem.network import Network, count_variables
from solver.problem.objective import Outcome, Problem
from solver.search.start import quick_start


def any_plan(problem: Problem, clock: Clock) -> Outcome:
    """A plan, or an infinite bound if there is none. Neither, if time ran out."""
    outcome = quick_start(problem, clock)
    if outcome.plan is not None or outcome.bound > 0 or clock.is_up():
        return outcome
    if count_variables(problem.first) > MAX_VARIABLES:
        template = gettext_noop(
            "The rules are too tight to tell on this fine a grid whether a plan exists. "
            "Try a coarser grid."
        )
        raise NotApplicableError(Message(template))
    return run(Task(problem, Network.whole(problem).connected()), clock)
