"""Choosing how columns are read, the choices that a team remembers, and pasted rows."""

from planning.models import RememberedColumn
from tests.planning.routes.table import EDIT, POST, READ_TEAM, SIGNED_IN, Route
from tests.planning.routes.tables.country import EDIT_IN_TEAM
from tests.planning.routes.tables.importing import SENDER, make_upload


def remembered(w):
    return RememberedColumn.objects.get_or_create(team=w.team, heading=w.script[:120])[0]


ROUTES = [
    Route("import-columns", SENDER, make_upload, POST),
    Route("remembered-columns", SIGNED_IN),
    Route("remembered-column-forget", EDIT_IN_TEAM, remembered, POST),
    Route("api:list_remembered_columns", READ_TEAM, "team"),
    Route("api:forget_column", EDIT_IN_TEAM, remembered, POST),
    Route("segments-paste", EDIT, "ring", POST, {"text": "north\t1/900"}),
]
