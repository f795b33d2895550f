from tests.planning.routes.table import (
    COMMENT,
    DECIDE,
    EDIT,
    MEMBERS,
    POST,
    PUBLIC,
    READ,
    SIGNED_IN,
    WITHDRAW,
    Route,
    Rule,
)

PATCH = ("PATCH",)
RENAME = {"name": "Renamed", "reason": "Clearer"}


def new_ring(world):
    return {"team": world.team.pk, "code": "2", "name": "Second", "damage_initial": 1}


ROUTES = [
    Route("api:openapi-json", PUBLIC, methods=("GET", "POST")),
    Route("api:openapi-view", PUBLIC, methods=("GET", "POST")),
    Route("api", PUBLIC, methods=("GET", "POST")),
    Route("api:api-root", PUBLIC),
    Route("api:get_me", SIGNED_IN),
    Route("api:list_rings", SIGNED_IN),
    Route("api:create_ring", Rule(EDIT.allowed, aware=MEMBERS), methods=POST, body=new_ring),
    Route("api:get_ring", READ, "ring"),
    Route("api:edit_ring", EDIT, "ring", PATCH, RENAME),
    Route("api:get_choices", READ, "ring"),
    Route("api:list_scenarios", SIGNED_IN),
    Route("api:create_scenario", EDIT, "ring", POST, {"name": "Another"}),
    Route("api:get_scenario", READ, "scenario"),
    Route("api:edit_scenario", EDIT, "scenario", PATCH, RENAME),
    Route("api:list_versions", SIGNED_IN),
    Route("api:save_version", EDIT, "scenario", POST, {"message": "Again"}),
    Route("api:get_version", READ, "version"),
    Route("api:list_runs", SIGNED_IN),
    Route("api:start_run", EDIT, "version", POST),
    Route("api:get_run", READ, "run"),
    Route("api:get_result", READ, "run"),
    Route("api:cancel_run", EDIT, "queued_run", POST),
    Route("api:list_reviews", SIGNED_IN),
    Route("api:submit_plan", EDIT, "run", POST),
    Route("api:get_review", READ, "review"),
    Route("api:decide", DECIDE, "review", POST, {"kind": "approve"}),
    Route("api:decide", DECIDE, "review", POST, {"kind": "send_back", "comment": "Why?"}),
    Route("api:decide", WITHDRAW, "review", POST, {"kind": "withdraw"}),
    Route("api:add_comment", COMMENT, "review", POST, {"text": "Seen."}),
    Route("api:list_changes", SIGNED_IN),
]
