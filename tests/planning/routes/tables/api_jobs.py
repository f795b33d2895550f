"""The API's studies and batches."""

from tests.planning.routes.table import EDIT, POST, READ, SIGNED_IN, Route
from tests.planning.routes.tables.studies import waiting

ROUTES = [
    Route("api:get_study_kinds", EDIT, "run"),
    Route("api:start_study", EDIT, "run", POST, {"kind": "waiting"}),
    Route("api:list_studies", SIGNED_IN),
    Route("api:get_study", READ, waiting),
    Route("api:get_findings", READ, waiting),
    Route("api:cancel_study", EDIT, waiting, POST),
]
