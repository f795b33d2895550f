from tests.planning.routes.table import PUBLIC, Route

ROUTES = [Route("too-large", PUBLIC)]
