"""The API's studies and batches."""

from tests.planning.routes.table import EDIT, POST, READ, READ_TEAM, SIGNED_IN, Route
from tests.planning.routes.tables.country import EDIT_IN_TEAM, batch, listed
from tests.planning.routes.tables.studies import waiting

ROUTES = [
    Route("api:get_study_kinds", EDIT, "run"),
    Route("api:start_study", EDIT, "run", POST, {"kind": "waiting"}),
    Route("api:list_studies", SIGNED_IN),
    Route("api:get_study", READ, waiting),
    Route("api:get_findings", READ, waiting),
    Route("api:cancel_study", EDIT, waiting, POST),
    Route("api:withdraw_study", EDIT, waiting, POST, {"reason": "Invented ranges"}),
    Route("api:list_batches", SIGNED_IN, listed),
    Route("api:start_batch", EDIT_IN_TEAM, "team", POST, {"name": "All"}),
    Route("api:get_batch", READ_TEAM, batch),
    Route("api:get_batch_result", READ_TEAM, batch),
    Route("api:cancel_batch", EDIT_IN_TEAM, batch, POST),
]
