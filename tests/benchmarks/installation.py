"""A temporary installation for benchmarks of the application, and a server on it.

    with installation(), serving(workers=2) as url:
        ...

Import models only inside `installation()`. Django is set up once, so a process has one.
"""

import os
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import django
from django.conf import settings

from tests.waiting import wait_until

MANAGE = Path(__file__).resolve().parents[2] / "manage.py"
# A first start compiles the solver.
START_SECONDS = 300
STOP_SECONDS = 30


@contextmanager
def installation(database_url=None):
    """Migrated, with the presets. Yields the data folder.

    The environment's database, queue and mail server are never used, since benchmarks fill what
    they get with invented data. `database_url` names an empty database to use in place of SQLite.
    """
    if settings.configured:
        raise RuntimeError("Django has read its settings. Enter installation() before it does.")
    before = dict(os.environ)
    with tempfile.TemporaryDirectory(prefix="dikesite-") as home:
        for name in before:
            if name.startswith("DIKESITE_") or name in {"DATABASE_URL", "REDIS_URL"}:
                del os.environ[name]
        os.environ |= {"DIKESITE_HOME": home, "DJANGO_SETTINGS_MODULE": "dikesite.settings"}
        if database_url:
            os.environ["DATABASE_URL"] = database_url
        django.setup()
        from django.core.management import call_command
        from django.db import connections

        from planning.models import User
        from planning.operations.documents import presets

        try:
            call_command("migrate", verbosity=0)
            if User.objects.exists():
                raise RuntimeError("This database is in use. Benchmarks need an empty one.")
            presets.install()
            yield Path(home)
        finally:
            connections.close_all()
            os.environ.clear()
            os.environ.update(before)


@contextmanager
def serving(workers=2):
    """`manage.py serve` on the present installation. Yields its address, without a final slash.

    Make a user first, or the server loads the examples and solves them.
    """
    log = Path(os.environ["DIKESITE_HOME"]) / "serve.log"
    command = [sys.executable, MANAGE, "serve", "--port", "0", "--workers", str(workers)]
    with log.open("w") as output:
        server = subprocess.Popen(command, stdout=output)

    def address():
        if server.poll() is not None:
            raise RuntimeError(f"The server ended while starting:\n{log.read_text()}")
        found = re.search(r"(http://127\.0\.0\.1:\d+)/", log.read_text())
        return found and _is_ready(found[1], workers) and found[1]

    try:
        yield wait_until(address, START_SECONDS)
    finally:
        server.terminate()
        with suppress(subprocess.TimeoutExpired):
            server.wait(STOP_SECONDS)
        server.kill()
        server.wait()


def _is_ready(url, workers):
    """/healthz is content with one worker, but a timing needs them all."""
    import django_rq
    from rq import Worker

    if Worker.count(queue=django_rq.get_queue()) < workers:
        return False
    connection = HTTPConnection(urlsplit(url).netloc, timeout=10)
    try:
        connection.request("GET", "/healthz")
        status = connection.getresponse().status
    except OSError:
        return False
    finally:
        connection.close()
    return status == (200 if workers else 503)
