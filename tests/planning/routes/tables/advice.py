from tests.planning.routes.table import EDIT, POST, READ, Route


def choice(world):
    return {"scenario": world.scenario.pk, "reason": "The board's assumptions"}


ROUTES = [
    Route("api:get_advice", READ, "ring"),
    Route("api:choose_main_scenario", EDIT, "ring", POST, choice),
]
