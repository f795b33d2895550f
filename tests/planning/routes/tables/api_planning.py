"""The API's imports, outlooks, branching and standards."""

import json

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.planning.conftest import small_document
from tests.planning.routes.table import EDIT, POST, READ, READ_TEAM, SIGNED_IN, Route, only
from tests.planning.routes.tables.api import PATCH, RENAME
from tests.planning.routes.tables.country import EDIT_IN_TEAM
from tests.planning.routes.tables.importing import SENDER, make_upload
from tests.planning.routes.tables.standards import assessment, regime, ring_with_regime, shipped

NOBODY = only(aware=SIGNED_IN.allowed)
WHY = {"reason": "Outdated"}
VALUES = [{"ring_code": "1", "return_period": 100}]
REGIME = {"name": "Proposal", "definition": "Flooding", "source": "Invented", "values": VALUES}


def files(_world):
    return {"files": SimpleUploadedFile("ring.json", json.dumps(small_document()).encode())}


def the_preview(path, _world):
    return path.removesuffix("/store")


def the_scenario(_path, world):
    return f"/api/v1/scenarios/{world.scenario.pk}"


ROUTES = [
    Route("api:send_files", EDIT_IN_TEAM, "team", POST, files),
    Route("api:preview_import", SENDER, make_upload),
    Route("api:store_import", SENDER, make_upload, POST, tag_from=the_preview),
    Route("api:discard_import", SENDER, make_upload, POST),
    Route("api:list_climates", READ, "ring"),
    Route("api:create_climate", EDIT, "ring", POST, RENAME),
    Route("api:get_climate", READ, "climate"),
    Route("api:edit_climate", EDIT, "climate", PATCH, RENAME),
    Route("api:list_economies", READ, "ring"),
    Route("api:create_economy", EDIT, "ring", POST, RENAME | {"growth": 0.01}),
    Route("api:get_economy", READ, "economy"),
    Route("api:edit_economy", EDIT, "economy", PATCH, RENAME),
    Route("api:branch_version", EDIT, "version", POST, {"name": "Branch"}),
    Route("api:restore_version", EDIT, "version", POST, {"message": "Back"}, tag_from=the_scenario),
    Route("api:archive_scenario", EDIT, "scenario", POST),
    Route("api:unarchive_scenario", EDIT, "scenario", POST),
    Route("api:list_regimes", SIGNED_IN),
    Route("api:create_regime", EDIT_IN_TEAM, "team", POST, REGIME),
    Route("api:get_regime", READ_TEAM, regime),
    Route("api:edit_regime", EDIT_IN_TEAM, regime, PATCH, RENAME),
    Route("api:edit_regime", NOBODY, shipped, PATCH, RENAME),
    Route("api:delete_regime", EDIT_IN_TEAM, regime, POST, WHY),
    Route("api:delete_regime", NOBODY, shipped, POST, WHY),
    Route("api:get_standards", READ, ring_with_regime),
    Route("api:get_standard_costs", READ, "scenario"),
    Route("api:assess_standards", EDIT, "scenario", POST),
    Route("api:adopt_cheapest_plan", EDIT, assessment, POST),
]
