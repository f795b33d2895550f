from tests.planning.routes.table import FORM, MANAGE_TEAM, POST, READ, READ_TEAM, Route

ROUTES = [
    Route("member-confirm", MANAGE_TEAM, "member", FORM, {"reason": "Met in person"}),
    Route("api:list_new_values", READ, "review"),
    Route("api:list_members", READ_TEAM, "team"),
    Route("api:confirm_member", MANAGE_TEAM, "member", POST, {"reason": "Met in person"}),
]
