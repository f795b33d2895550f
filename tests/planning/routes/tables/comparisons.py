"""Runs side by side."""

from tests.planning.routes.table import READ, SIGNED_IN, Route

RUNS = "run={w.run.pk}&run={w.queued_run.pk}"

ROUTES = [
    Route("comparison", READ, query=RUNS),
    Route("comparison", SIGNED_IN),
    Route("comparison-choose", READ, query=RUNS),
    Route("comparison-export", READ, query=RUNS),
    Route("ring-comparison", READ, "ring"),
]
