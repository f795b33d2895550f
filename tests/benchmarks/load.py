"""Fifty signed-in users browse, edit and solve against `serve`, on both databases.

PostgreSQL is measured when DATABASE_URL names a server: the benchmark makes and drops a database
of its own there, and starts its own redis-server. For a short try:

    python -m tests.benchmarks.load 20
"""

import os
import random
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from multiprocessing import get_context
from statistics import median, quantiles

from tests.benchmarks.figures import Figure, note
from tests.benchmarks.installation import installation, serving
from tests.elsewhere import scratch_database
from tests.waiting import wait_until

USERS = 50
SECONDS = 120
TARGET_MS = 500
DRAIN_SECONDS = 300


def measure(seconds=SECONDS):
    yield from _apart("SQLite", None, seconds)
    url = os.environ.get("DATABASE_URL", "")
    if url.startswith("postgres") and shutil.which("redis-server"):
        with scratch_database(url) as scratch:
            yield from _apart("PostgreSQL and Redis", scratch, seconds)
    else:
        reason = "not measured: needs DATABASE_URL and redis-server"
        yield Figure(f"{USERS} users on PostgreSQL and Redis", f"{TARGET_MS} ms", reason, False)


def _apart(*arguments):
    """Django reads its settings once in a process."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_measure_on, *arguments).result()


def _measure_on(name, database_url, seconds):
    with installation(database_url) as home:
        from tests.benchmarks import office

        with _redis(home) if database_url else nullcontext():
            desks = office.furnish(USERS)
            with serving(workers=2) as url:
                wait_until(office.is_idle, DRAIN_SECONDS)
                users = [office.Colleague(url, desk, random.Random(desk.name)) for desk in desks]
                with ThreadPoolExecutor(2) as threads:
                    list(threads.map(office.Colleague.arrive, users))
                end = time.monotonic() + seconds
                with ThreadPoolExecutor(USERS) as threads:
                    list(threads.map(lambda user: user.work_until(end), users))
                wait_until(office.is_idle, DRAIN_SECONDS)
        return _figures(name, seconds, users, office.lost_writes(users))


@contextmanager
def _redis(home):
    """Its own, since workers would take the jobs of any service that they shared one with."""
    from django_rq.settings import QUEUES

    socket = home / "redis"
    options = ["--port", "0", "--unixsocket", socket, "--save", "", "--dir", home]
    with subprocess.Popen(["redis-server", *options], stdout=subprocess.DEVNULL) as server:
        try:
            wait_until(socket.exists)
            os.environ["REDIS_URL"] = QUEUES["default"]["URL"] = f"unix://{socket}"
            yield
        finally:
            server.terminate()


def _figures(name, seconds, users, lost):
    by_page = defaultdict(list)
    for user in users:
        for page, milliseconds in user.timings:
            by_page[page].append(milliseconds)
    for page, times in sorted(by_page.items(), key=lambda item: -median(item[1])):
        note(f"{page:<36}{len(times):5} x, median {median(times):5.0f}, most {max(times):5.0f} ms")
    times = [milliseconds for page in by_page.values() for milliseconds in page]
    errors = [error for user in users for error in user.errors]
    for line in [*errors, *lost]:
        note(line)
    edits, runs = sum(len(user.edits) for user in users), sum(len(user.runs) for user in users)
    note(f"{name}: {sum(user.conflicts for user in users)} edits met a colleague's and were merged")
    slow = quantiles(times, n=20)[-1]
    work = f"{USERS} users for {seconds} s on {name}"
    return [
        Figure(
            f"{work}: 95th percentile",
            f"{TARGET_MS} ms",
            f"{slow:.0f} ms (median {median(times):.0f} ms, {len(times):,} requests)",
            slow <= TARGET_MS,
        ),
        Figure(
            f"{work}: errors and lost writes",
            "none",
            f"{len(errors)} errors, {len(lost)} lost of {edits} edits and {runs} solves",
            bool(edits and runs) and not errors and not lost,
        ),
    ]


if __name__ == "__main__":
    for figure in measure(*map(int, sys.argv[1:])):
        print(figure, flush=True)
