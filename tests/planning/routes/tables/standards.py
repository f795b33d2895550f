from planning.models import RunState
from planning.models.standard import Assessment, Regime
from planning.operations.documents import build_document
from planning.operations.standards.costs import Costs, Demand, Way
from planning.operations.standards.editing import save_regime
from solver import Limit
from tests.planning.routes.table import (
    EDIT,
    EDIT_IN_SOME_TEAM,
    FORM,
    MEMBERS,
    POST,
    READ,
    READ_TEAM,
    SIGNED_IN,
    Route,
    only,
)
from tests.planning.routes.tables.admin import EDIT_PRESET, model


def regime(w):
    if made := Regime.objects.filter(team=w.team).first():
        return made
    row = Regime(team=w.team, name=w.script, definition=w.script, source=w.script)
    return save_regime(row, {(w.ring.code[:50], w.script[:50]): 4000}, by=w.users["analyst"])


def shipped(w):
    return Regime.objects.shipped().first()


def ring_with_regime(w):
    regime(w)
    return w.ring


def assessment(w):
    return Assessment.objects.create(
        ring=w.ring,
        started_by=w.users["analyst"],
        state=RunState.FINISHED,
        document={**build_document(w.scenario).to_json(), "standards": []},
        demand=Demand(2050, (Limit((w.script,), 0.001),)).to_json(),
        result=Costs(1.0, Way(2.0), Way(3.0)).to_json(),
    )


ROUTES = [
    Route("regimes", SIGNED_IN),
    Route("regime", READ_TEAM, regime),
    Route("regime", SIGNED_IN, shipped),
    Route("regime-add", EDIT_IN_SOME_TEAM, methods=FORM),
    Route("regime-copy", only(*EDIT.allowed, aware=MEMBERS), regime, FORM),
    Route("regime-edit", EDIT_PRESET, regime, FORM),
    Route("regime-edit", only(aware=SIGNED_IN.allowed), shipped, FORM),
    Route("regime-delete", EDIT_PRESET, regime, FORM),
    Route("regime-delete", only(aware=SIGNED_IN.allowed), shipped, FORM),
    Route("ring-standards", READ, ring_with_regime),
    Route("ring-standards-progress", READ, "ring"),
    Route("scenario-assess", EDIT, "scenario", POST),
    Route("assessment", READ, assessment),
    Route("assessment-adopt", EDIT, assessment, POST),
    *model("regime", regime, read=READ_TEAM, change=EDIT_PRESET),
    Route("admin:planning_regime_delete", only(aware=SIGNED_IN.allowed), shipped, FORM),
]
