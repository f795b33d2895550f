"""Reading each regime as a demand on a scenario, and having the workers price it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

import solver
from planning.models import Assessment, DikeRing, Regime, RunState, Scenario, Standard, Team, User
from planning.models.job import ACTIVE_STATES
from planning.models.version import fingerprint
from planning.models.visibility import Visitor
from planning.operations import jobs
from planning.operations.documents import build_document
from planning.operations.documents.catalogues import packed_json
from planning.operations.scenarios.main import main_scenario
from planning.operations.standards.costs import Costs, Demand
from planning.operations.standards.register import Register, Span, own_standard
from planning.operations.teams.permissions import require_editor

EXAMPLE_RINGS = ("10", "16", "43")


class Reading(models.TextChoices):
    RING = "ring", _("One value for the whole ring")
    OWN = "own", _("Each segment has its trajectory's value")
    STRICTEST = "strictest", _("Strictest value for segments without a trajectory")
    LOOSEST = "loosest", _("Loosest value for segments without a trajectory")


@dataclass(frozen=True)
class Question:
    """What does one reading of a regime ask of a document?"""

    regime: Regime
    reading: Reading
    document: solver.Document
    demand: Demand
    key: str
    assessment: Assessment | None = None

    @property
    def span(self) -> Span:
        periods = [1 / limit.max_probability for limit in self.demand.limits]
        return Span(min(periods), max(periods))

    @cached_property
    def missed_in(self) -> int | None:
        """When today's dikes pass the values, whether or not those are binding by then."""
        return solver.first_year_missed(self.document, (), self.demand.limits)

    @cached_property
    def costs(self) -> Costs | None:
        if self.assessment and self.assessment.state == RunState.FINISHED:
            return Costs.from_json(self.assessment.result or {})
        return None


def trajectories_of(ring: DikeRing) -> dict[str, str]:
    """By segment name."""
    return dict(ring.segments.values_list("name", "trajectory"))


def standards_of(ring: DikeRing, user: Visitor) -> dict[Regime, list[Standard]]:
    register = Register(Standard.objects.visible_to(user))
    return register.of(ring.code, trajectories_of(ring).values())


def questions(scenario: Scenario, standards: Mapping[Regime, list[Standard]]) -> list[Question]:
    """With the answers that are there. Raises ValidationError for a scenario with faults."""
    # Without the scenario's own standards, or the optimum would not be the economic one.
    document = build_document(scenario).model_copy(update={"standards": ()})
    digest, trajectories = fingerprint(packed_json(document)), trajectories_of(scenario.ring)
    asked = []
    for regime, values in standards.items():
        for reading, limits in readings(values, trajectories):
            demand = Demand(binding_year(regime, document), limits)
            key = fingerprint([digest, demand.to_json(), regime.team_id])
            asked.append(Question(regime, reading, document, demand, key))
    stored = Assessment.objects.filter(ring=scenario.ring, key__in=[one.key for one in asked])
    latest = {one.key: one for one in stored.defer("document", "log").order_by("pk")}
    return [replace(one, assessment=latest.get(one.key)) for one in asked]


def is_open(question: Question) -> bool:
    """Neither answered nor under way."""
    found = question.assessment
    return not found or found.state not in (*ACTIVE_STATES, RunState.FINISHED)


@transaction.atomic
def start_assessments(scenario: Scenario, *, by: User) -> list[Assessment]:
    """Queue what is not known yet of the regimes that the user sees."""
    require_editor(by, scenario.ring.team_id)
    # Two presses take turns, so that the second finds the jobs of the first.
    ring = DikeRing.objects.select_for_update(no_key=True).get(pk=scenario.ring_id)
    wanted = {one.key: one for one in questions(scenario, standards_of(ring, by)) if is_open(one)}
    started = [
        Assessment.objects.create(
            ring=ring,
            team_id=question.regime.team_id,
            started_by=by,
            key=key,
            document=packed_json(question.document),
            demand=question.demand.to_json(),
        )
        for key, question in wanted.items()
    ]
    jobs.enqueue(*started)
    return started


def default_scenario(ring: DikeRing) -> Scenario | None:
    """That of the plan in force, or else the ring's main scenario."""
    in_force = ring.reviews.in_force().values("version__scenario")
    return ring.scenarios.filter(archived=False, pk__in=in_force).first() or main_scenario(ring)


def queue_examples(team: Team, by: User) -> None:
    """Once for each ring. One that its users have since made unsolvable is left alone."""
    rings = DikeRing.objects.filter(team=team, code__in=EXAMPLE_RINGS)
    for ring in rings.exclude(pk__in=Assessment.objects.values("ring")):
        if scenario := default_scenario(ring):
            try:
                start_assessments(scenario, by=by)
            except ValidationError:
                continue


def binding_year(regime: Regime, document: solver.Document) -> int:
    """No plan can mend the years before works are possible, so those are not asked for."""
    earliest = document.first_works_year or document.start_year
    possible = next((year for year in document.grid.years if year >= earliest), document.start_year)
    return max(
        possible, regime.meet_by_year or (regime.valid_from.year if regime.valid_from else 0)
    )


def readings(
    standards: list[Standard], trajectories: Mapping[str, str]
) -> Iterator[tuple[Reading, tuple[solver.Limit, ...]]]:
    groups: dict[Standard | None, list[str]] = {}
    for segment, trajectory in trajectories.items():
        groups.setdefault(own_standard(standards, trajectory), []).append(segment)
    placed = [solver.Limit(tuple(names), own.probability) for own, names in groups.items() if own]
    if None not in groups:
        own = any(standard and standard.trajectory for standard in groups)
        yield (Reading.OWN if own else Reading.RING), tuple(placed)
        return
    values = [standard.probability for standard in standards]
    ends = {Reading.STRICTEST: min(values), Reading.LOOSEST: max(values)}
    if len(set(values)) == 1:
        ends = {Reading.RING: values[0]}
    for reading, value in ends.items():
        yield reading, (*placed, solver.Limit(tuple(groups[None]), value))
