"""The API at /api/v1/. Its routes check their input and call `planning.operations`.

Start with `runs` for a short example, and `access` for who is calling.
"""

from ninja import NinjaAPI, Swagger

from planning.api import (
    access,
    advice,
    audit,
    baselines,
    batches,
    branching,
    designs,
    errors,
    four_eyes,
    import_columns,
    imports,
    outlooks,
    regimes,
    reviews,
    ring_archive,
    rings,
    runs,
    scenarios,
    standards,
    studies,
    versions,
)
from planning.api.bodies import StorableParser

api = NinjaAPI(
    title="Dikesite API",
    version="1",
    description=(
        "Create a token under *API tokens* in the account menu, and send it as "
        "`Authorization: Bearer …`. Money is in millions, heights are in cm above today's crest, "
        "and probabilities are per year."
    ),
    urls_namespace="api",
    auth=access.PersonalToken(),
    parser=StorableParser(),
    # Swagger would otherwise have the schema checked by another host.
    docs=Swagger(settings={"validatorUrl": None}),
)
api.add_decorator(access.audited)
errors.handle(api)
for module in (
    access,
    imports,
    import_columns,
    rings,
    designs,
    ring_archive,
    outlooks,
    advice,
    scenarios,
    branching,
    versions,
    runs,
    baselines,
    studies,
    regimes,
    standards,
    batches,
    reviews,
    four_eyes,
    audit,
):
    api.add_router("", module.router)
