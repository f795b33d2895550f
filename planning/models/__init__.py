"""The stored concepts. Money is in millions, heights in cm above today's crest."""

from planning.models import batch, ledger, review, standard, study, token, upload  # noqa: F401
from planning.models.discounting import Compounding, DiscountSchedule
from planning.models.discretization import Discretization
from planning.models.job import Job, RunState
from planning.models.measure import Measure
from planning.models.outlook import ClimateOutlook, EconomicOutlook, SegmentClimate
from planning.models.override import RING_PARAMETERS, SEGMENT_PARAMETERS, Override
from planning.models.reproduction import Reproduction
from planning.models.ring import DikeRing, RingShare
from planning.models.run import Run
from planning.models.scenario import RiskRule, Scenario
from planning.models.segment import CostKind, ProbabilityKind, Segment
from planning.models.team import Membership, Role, Team
from planning.models.user import User
from planning.models.version import ImmutableError, ScenarioVersion

__all__ = [
    "RING_PARAMETERS",
    "SEGMENT_PARAMETERS",
    "ClimateOutlook",
    "Compounding",
    "CostKind",
    "DikeRing",
    "DiscountSchedule",
    "Discretization",
    "EconomicOutlook",
    "ImmutableError",
    "Job",
    "Measure",
    "Membership",
    "Override",
    "ProbabilityKind",
    "Reproduction",
    "RingShare",
    "RiskRule",
    "Role",
    "Run",
    "RunState",
    "Scenario",
    "ScenarioVersion",
    "Segment",
    "SegmentClimate",
    "Team",
    "User",
]
