"""How long pages take, from the request to the last byte, in this process."""

import time
from statistics import median

from django.test import Client

from tests.benchmarks.figures import Figure, note

TARGET_MS = 300
VISITS = 5


def signed_in(user):
    """A client for pages and for the API."""
    from planning.operations.teams.tokens import issue_token

    token = issue_token(user, name="Benchmark", lifetime=None)
    client = Client(SERVER_NAME="localhost", headers={"Authorization": f"Bearer {token}"})
    client.force_login(user)
    return client


def slowest(work, client, paths):
    """The figure of the slowest path, each by the median of its visits."""
    worst = 0
    for path in paths:
        milliseconds = median(_visit(client, path) for _ in range(VISITS))
        note(f"{path:<44}{milliseconds:7.0f} ms")
        worst = max(worst, milliseconds)
    return Figure(work, f"under {TARGET_MS} ms", f"{worst:.0f} ms", worst < TARGET_MS)


def _visit(client, path):
    start = time.perf_counter()
    response = client.get(path)
    if response.status_code != 200:
        raise RuntimeError(f"{path} answered {response.status_code}.")
    return 1000 * (time.perf_counter() - start)
