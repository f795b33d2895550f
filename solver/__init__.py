"""When, and by how much, to strengthen each segment of a dike ring.

    result = solver.solve(solver.parse_document(text))

This is a plain library: it needs no Django, no database and no queue.
"""

from solver.analyses.by_section import SectionDesign, Shortfall, design_by_section
from solver.analyses.just_in_time import DESIGN_LIFE_YEARS, Limit, first_year_missed, just_in_time
from solver.analyses.order_of_work import OrderOfWork, WorkStep, order_of_work
from solver.analyses.same_choices import SameChoices, best_of_same_choices, check_same_choices
from solver.analyses.section_norms import USUAL_NORMS, MechanismNorm, SectionNorms, section_limits
from solver.document.curves import reliability_index
from solver.document.designs import CommittedWorks, Design, Mechanism, SegmentPart
from solver.document.faults import DocumentError, Fault
from solver.document.grid import default_heights, default_years, fit_heights, needed_height
from solver.document.limits import MAX_MEASURES, MAX_RELIABILITY_INDEX, MAX_SEGMENTS
from solver.document.parsing import faults_of, parse_document
from solver.document.schema import (
    Budget,
    Document,
    ExponentialCost,
    ExponentialProbability,
    Measure,
    QuadraticCost,
    Segment,
    Standard,
    TableCost,
    TableProbability,
)
from solver.messages import Message
from solver.options import MODELS, PREPROCESSING, NotApplicableError, Options, Progress
from solver.pipeline import check_options, preload, solve, solve_robust, solve_within, warm_up
from solver.pricing.appraisal import appraise
from solver.pricing.plan_cost import Pricing, price_plan
from solver.pricing.plans import PlanError
from solver.pricing.reliability import (
    Reliability,
    design_reliability,
    index_of,
    probability_of,
    reliability_in,
)
from solver.pricing.series import YearlySeries, optimal_standard, yearly_series
from solver.result import Appraisal, Reduction, Result, RuleCost, Variables, Works
from solver.robust_result import CRITERIA, Future, RobustResult

__all__ = [
    "CRITERIA",
    "DESIGN_LIFE_YEARS",
    "MAX_MEASURES",
    "MAX_RELIABILITY_INDEX",
    "MAX_SEGMENTS",
    "MODELS",
    "PREPROCESSING",
    "USUAL_NORMS",
    "Appraisal",
    "Budget",
    "CommittedWorks",
    "Design",
    "Document",
    "DocumentError",
    "ExponentialCost",
    "ExponentialProbability",
    "Fault",
    "Future",
    "Limit",
    "Measure",
    "Mechanism",
    "MechanismNorm",
    "Message",
    "NotApplicableError",
    "Options",
    "OrderOfWork",
    "PlanError",
    "Pricing",
    "Progress",
    "QuadraticCost",
    "Reduction",
    "Reliability",
    "Result",
    "RobustResult",
    "RuleCost",
    "SameChoices",
    "SectionDesign",
    "SectionNorms",
    "Segment",
    "SegmentPart",
    "Shortfall",
    "Standard",
    "TableCost",
    "TableProbability",
    "Variables",
    "WorkStep",
    "Works",
    "YearlySeries",
    "appraise",
    "best_of_same_choices",
    "check_options",
    "check_same_choices",
    "default_heights",
    "default_years",
    "design_by_section",
    "design_reliability",
    "faults_of",
    "first_year_missed",
    "fit_heights",
    "index_of",
    "just_in_time",
    "needed_height",
    "optimal_standard",
    "order_of_work",
    "parse_document",
    "preload",
    "price_plan",
    "probability_of",
    "reliability_in",
    "reliability_index",
    "section_limits",
    "solve",
    "solve_robust",
    "solve_within",
    "warm_up",
    "yearly_series",
]
