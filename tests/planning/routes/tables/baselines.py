"""What stands beside a run's plan."""

from tests.planning.routes.table import READ, Route

ROUTES = [Route("api:get_baselines", READ, "run"), Route("api:get_order_of_work", READ, "run")]
