"""Going back to a version, and archiving a scenario."""

from django.db import transaction
from django.http import HttpResponse
from ninja import Field, Router, Status

from planning.api.access import Call
from planning.api.bodies import Body, Reason
from planning.api.errors import REFUSED, Refusal
from planning.api.forms import filled_in
from planning.api.preconditions import EDIT_REFUSED, IfMatch, require_match, tagged
from planning.api.scenarios import ScenarioOut, scenario_state, visible_scenario
from planning.api.versions import VersionOut, visible_version
from planning.forms.versions import BranchForm
from planning.models import Scenario, ScenarioVersion
from planning.operations.scenarios import branching, versions
from planning.operations.teams.permissions import require_editor

router = Router(tags=["scenarios"])


class GoingBack(Body):
    accept_differences: bool = Field(
        False, description="Go on where the ring has changed in ways that no scenario can undo."
    )


class Branch(GoingBack):
    name: str
    message: str = ""


class Restore(GoingBack):
    message: Reason


@router.post("/versions/{int:id}/branch", response={201: ScenarioOut, REFUSED | {409}: Refusal})
def branch_version(
    request: Call, response: HttpResponse, id: int, body: Branch
) -> Status[ScenarioOut]:
    """A new scenario with this version's inputs. 409 lists those that it cannot have."""
    version = visible_version(request, id)
    require_editor(request.auth, version.scenario.ring.team_id)
    typed = filled_in(BranchForm, {"name": body.name, "message": body.message}).cleaned_data
    scenario = branching.branch(
        version, by=request.auth, accept_differences=body.accept_differences, **typed
    )
    return Status(201, tagged(scenario_state(scenario.pk), response))


@router.post(
    "/versions/{int:id}/restore",
    response={201: VersionOut, REFUSED | EDIT_REFUSED | {409}: Refusal},
)
@transaction.atomic
def restore_version(
    request: Call, id: int, body: Restore, if_match: IfMatch = None
) -> Status[ScenarioVersion]:
    """Set its scenario back, and save that as the next version. If-Match is the scenario's."""
    version = visible_version(request, id)
    require_editor(request.auth, version.scenario.ring.team_id)
    Scenario.objects.select_for_update().get(pk=version.scenario_id)
    require_match(if_match, scenario_state(version.scenario_id))
    return Status(201, branching.restore(version, by=request.auth, **body.model_dump()))


@router.post("/scenarios/{int:id}/archive", response={200: ScenarioOut, REFUSED: Refusal})
def archive_scenario(request: Call, response: HttpResponse, id: int) -> ScenarioOut:
    """Its versions and runs are kept."""
    versions.set_archived(visible_scenario(request, id), True, by=request.auth)
    return tagged(scenario_state(id), response)


@router.post("/scenarios/{int:id}/unarchive", response={200: ScenarioOut, REFUSED: Refusal})
def unarchive_scenario(request: Call, response: HttpResponse, id: int) -> ScenarioOut:
    versions.set_archived(visible_scenario(request, id), False, by=request.auth)
    return tagged(scenario_state(id), response)
