from tests.planning.routes.table import POST, PUBLIC, Route

ROUTES = [Route("set_language", PUBLIC, methods=POST, body={"language": "nl"})]
