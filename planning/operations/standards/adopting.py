"""From the cheapest plan that meets a standard to a scenario whose optimum it is."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import Truncator
from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.models import Assessment, DikeRing, Run, Scenario, User
from planning.operations.documents import build_document, checked, presets
from planning.operations.documents.heights import high_enough
from planning.operations.runs import solve_scenario
from planning.operations.scenarios.branching import branch
from planning.operations.scenarios.versions import current_version
from planning.operations.standards.costs import SECONDS_PER_SOLVE, Costs, Demand
from planning.operations.teams.permissions import require_editor

SOURCE_NAME_LENGTH = 120
UNPROVEN_SECONDS = 5 * SECONDS_PER_SOLVE


@transaction.atomic
def adopt_cheapest(assessment: Assessment, *, by: User, source_id: int | None = None) -> Run:
    """Branch from the assessed scenario, hold the branch to the standard, and solve it.

    Several scenarios may have the assessed inputs: `source_id` says which is meant. Asking again
    solves the same branch. Raises ValidationError if no scenario has those inputs any more.
    """
    require_editor(by, assessment.ring.team_id)
    costs = Costs.from_json(assessment.result) if assessment.result else None
    if costs is None or costs.cheapest.cost is None:
        raise ValidationError(_("No plan was found that meets this standard."), code="no_plan")
    # Two presses take turns, so that the second finds the scenario of the first.
    ring = DikeRing.objects.select_for_update(no_key=True).get(pk=assessment.ring_id)
    assessed, demand = checked(assessment.document), Demand.from_json(assessment.demand)
    standards = demand.as_standards()
    # What could not be proven in the assessment's time might never be.
    options = None if costs.least_possible is None else solver.Options(time_limit=UNPROVEN_SECONDS)
    wanted = high_enough(assessed, [demand.ring_wide(assessed, demand.strictest)])
    wanted = wanted.model_copy(update={"standards": standards})

    scenarios = sorted(ring.scenarios.all(), key=lambda one: (one.pk != source_id, one.archived))
    documents = {one: document for one in scenarios if (document := _document(one))}
    for scenario, document in documents.items():
        if document == wanted and not scenario.archived:
            return solve_scenario(scenario, by=by, options=options)
    for scenario, document in documents.items():
        if document.model_copy(update={"standards": ()}) == assessed:
            return _solve_branch(scenario, wanted, demand, by, options)
    raise ValidationError(
        _("The scenario has changed since this plan was worked out. Work out the costs again."),
        code="out_of_date",
    )


def _document(scenario: Scenario) -> solver.Document | None:
    try:
        return build_document(scenario)
    except ValidationError:
        return None


def _solve_branch(
    source: Scenario,
    wanted: solver.Document,
    demand: Demand,
    by: User,
    options: solver.Options | None,
) -> Run:
    values = sorted({limit.max_probability for limit in demand.limits}, reverse=True)
    words: dict[str, Any] = {
        "scenario": Truncator(source.name).chars(SOURCE_NAME_LENGTH),
        "values": "–".join(map(formatting.probability, dict.fromkeys([values[0], values[-1]]))),
        "year": demand.from_year,
    }
    name = _("%(scenario)s, within %(values)s from %(year)s") % words
    reason = _("Held to %(values)s from %(year)s.") % words
    scenario = branch(current_version(source, by=by), by=by, name=name)
    scenario.standards = wanted.to_json()["standards"]
    if build_document(scenario).grid != wanted.grid:
        offsets = [year - wanted.start_year for year in wanted.grid.years]
        scenario.discretization = presets.grid_with(
            wanted.horizon_years,
            offsets,
            list(wanted.grid.heights_cm),
            team=source.ring.team,
            by=by,
        )
    scenario.changed_by(by, reason).save()
    return solve_scenario(scenario, by=by, options=options, message=reason)
