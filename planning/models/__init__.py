"""The stored concepts. Money is in millions, heights in cm above today's crest.

Start with `ring`, `scenario`, `version` and `run`. `visibility` decides who sees what.
"""

from planning.models.acting import Source
from planning.models.append_only import ImmutableError
from planning.models.batch import Batch, BatchEntry
from planning.models.catalogue import Catalogue
from planning.models.change import Action, Change
from planning.models.custody import AccountStep, AccountStepKind
from planning.models.discounting import Compounding, DiscountSchedule
from planning.models.discretization import Discretization
from planning.models.job import Job, RunState
from planning.models.ledger import Link
from planning.models.main_scenario import MainScenario
from planning.models.measure import Measure
from planning.models.outline import Outline
from planning.models.outlook import ClimateOutlook, EconomicOutlook, SegmentClimate
from planning.models.override import RING_PARAMETERS, SEGMENT_PARAMETERS, Override
from planning.models.remembered_column import RememberedColumn
from planning.models.reproduction import Reproduction
from planning.models.review import Comment, Decision, DecisionKind, Review, ReviewState
from planning.models.ring import DikeRing, RingShare
from planning.models.run import Run
from planning.models.scenario import RiskRule, RiskSampling, Scenario
from planning.models.segment import CostKind, ProbabilityKind, Segment
from planning.models.standard import Assessment, Quantity, Regime, Standard
from planning.models.study import Study, StudyPart
from planning.models.team import Membership, Role, Team
from planning.models.token import Token
from planning.models.upload import Upload, UploadFile
from planning.models.user import User
from planning.models.version import ScenarioVersion
from planning.models.withdrawal import StudyWithdrawal

__all__ = [
    "RING_PARAMETERS",
    "SEGMENT_PARAMETERS",
    "AccountStep",
    "AccountStepKind",
    "Action",
    "Assessment",
    "Batch",
    "BatchEntry",
    "Catalogue",
    "Change",
    "ClimateOutlook",
    "Comment",
    "Compounding",
    "CostKind",
    "Decision",
    "DecisionKind",
    "DikeRing",
    "DiscountSchedule",
    "Discretization",
    "EconomicOutlook",
    "ImmutableError",
    "Job",
    "Link",
    "MainScenario",
    "Measure",
    "Membership",
    "Outline",
    "Override",
    "ProbabilityKind",
    "Quantity",
    "Regime",
    "RememberedColumn",
    "Reproduction",
    "Review",
    "ReviewState",
    "RingShare",
    "RiskRule",
    "RiskSampling",
    "Role",
    "Run",
    "RunState",
    "Scenario",
    "ScenarioVersion",
    "Segment",
    "SegmentClimate",
    "Source",
    "Standard",
    "Study",
    "StudyPart",
    "StudyWithdrawal",
    "Team",
    "Token",
    "Upload",
    "UploadFile",
    "User",
]
