from planning.models.outline import Outline
from planning.operations.runs.batches import gather_runs
from tests.planning.routes.table import EDIT, FORM, MEMBERS, POST, READ_TEAM, SIGNED_IN, Route, Rule
from tests.planning.routes.tables.admin import FIXED, NEVER, model

EDIT_IN_TEAM = Rule(EDIT.allowed, aware=MEMBERS)


def outline(w):
    lines = [[[5.0, 52.0], [5.1, 52.1]]]
    values = {"lines": lines, "file_name": w.script, "sha256": "0"}
    return Outline.objects.get_or_create(ring=w.ring, defaults=values)[0]


def batch(w):
    outline(w)
    w.batch = gather_runs(w.script, [w.run], by=w.users["analyst"])
    return w.batch


def team_with_outline(w):
    return outline(w).ring.team


def listed(w):
    """A list has no id in its path."""
    batch(w)


ROUTES = [
    Route("batches", SIGNED_IN, listed),
    Route("batch-new", EDIT_IN_TEAM, "team", FORM),
    Route("batch", READ_TEAM, batch),
    Route("batch-compare", READ_TEAM, batch, query="with={w.batch.pk}"),
    Route("batch-progress", READ_TEAM, batch),
    Route("batch-cancel", EDIT_IN_TEAM, batch, POST),
    Route("ring-archive", EDIT, "ring", POST),
    Route("ring-unarchive", EDIT, "ring", POST),
    Route("api:archive_ring", EDIT, "ring", POST, {"reason": "Replaced"}),
    Route("api:unarchive_ring", EDIT, "ring", POST, {"reason": "Needed"}),
    Route("outlines", EDIT_IN_TEAM, team_with_outline, FORM),
    Route("outline-remove", EDIT, "ring", POST),
    *model("batch", batch, read=READ_TEAM, change=Rule(frozenset(), aware=MEMBERS), add=NEVER),
    *model("outline", outline, change=FIXED, add=NEVER),
]
