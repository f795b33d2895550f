"""What is said about plans and runs, for every page and report that shows one."""

from planning.presentation.plans import PlanReport
from planning.presentation.runs import RunReport

__all__ = ["PlanReport", "RunReport"]
