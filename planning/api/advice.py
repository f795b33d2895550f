"""A ring's advice, and the choice of its main scenario."""

from typing import Literal

from ninja import Field, Router, Schema

from planning.api.access import Call
from planning.api.bodies import Body, Id, Reason, chosen
from planning.api.errors import REFUSED, Refusal
from planning.api.rings import visible_ring
from planning.models import DikeRing
from planning.operations.runs.advice import advice_of
from planning.operations.scenarios.main import choose_main
from planning.operations.teams.permissions import require_editor

router = Router(tags=["rings"])


class AdviceOut(Schema):
    basis: Literal["in_force", "main_scenario"] | None = Field(description="Null: no advice yet.")
    run: int | None = Field(description="The run that holds the plan.")
    name: str | None = Field(description="Its scenario and version.")
    out_of_date: bool = Field(description="Its scenario's inputs have changed since.")
    review: int | None = Field(description="Of the plan in force.")
    main_scenario: int | None = Field(description="The team's choice, or else the oldest.")
    batch_run: int | None = Field(description="Without advice: the latest plan of a batch.")


class MainScenarioIn(Body):
    scenario: Id
    reason: Reason


@router.get("/rings/{int:id}/advice", response={200: AdviceOut, REFUSED: Refusal})
def get_advice(request: Call, id: int) -> AdviceOut:
    """The plan in force, or else the latest plan of the main scenario."""
    return _state(visible_ring(request, id))


@router.post("/rings/{int:id}/main-scenario", response={200: AdviceOut, REFUSED: Refusal})
def choose_main_scenario(request: Call, id: int, body: MainScenarioIn) -> AdviceOut:
    """One of the ring's scenarios that is not archived."""
    ring = visible_ring(request, id)
    require_editor(request.auth, ring.team_id)
    scenario = chosen(ring.scenarios.all(), body.scenario, "scenario")
    choose_main(scenario, by=request.auth, reason=body.reason)
    return _state(ring)


def _state(ring: DikeRing) -> AdviceOut:
    advice = advice_of([ring])[ring.pk]
    run = advice.run
    return AdviceOut(
        basis="in_force" if advice.in_force else "main_scenario" if run else None,
        run=run.pk if run else None,
        name=str(run.version) if run else None,
        out_of_date=run is not None and advice.out_of_date,
        review=advice.in_force.pk if advice.in_force else None,
        main_scenario=advice.main.pk if advice.main else None,
        batch_run=advice.from_batch.pk if advice.from_batch else None,
    )
