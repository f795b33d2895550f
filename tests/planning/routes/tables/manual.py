from tests.planning.routes.table import PUBLIC, Route

ROUTES = [Route("manual", PUBLIC), Route("manual-page", PUBLIC, after=("docs/tutorial.md",))]
