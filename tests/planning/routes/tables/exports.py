"""A run to take away."""

from tests.planning.routes.table import READ, Route

ROUTES = [Route("run-export", READ, "run", query="format=xlsx"), Route("run-report", READ, "run")]
