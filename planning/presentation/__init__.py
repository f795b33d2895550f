"""What is said about plans and runs, for every page and report that shows one.

Start with `plans`. Nothing here changes the database.
"""

from planning.presentation.plans import PlanReport
from planning.presentation.runs import RunReport

__all__ = ["PlanReport", "RunReport"]
