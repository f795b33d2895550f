"""Installations beside the test's own, reached through `manage.py` as an administrator would."""

import os
import secrets
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from dikesite.home import Home

CHECKOUT = Path(__file__).parents[1]


class Installation:
    def __init__(self, folder, database_url=None):
        self.home = Home(folder)
        outside = ("DIKESITE_", "DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith(outside)
        }
        self.environment["DIKESITE_HOME"] = str(folder)
        if database_url:
            self.environment["DATABASE_URL"] = database_url

    def manage(self, *arguments, status=0):
        """What the command printed."""
        command = [sys.executable, "manage.py", *arguments]
        done = subprocess.run(
            command, cwd=CHECKOUT, env=self.environment, capture_output=True, text=True
        )
        output = done.stdout + done.stderr
        assert done.returncode == status and "Traceback" not in output, output
        return output

    def python(self, code):
        return self.manage("shell", "--no-imports", "--command", code)


@contextmanager
def scratch_database(url):
    """The address of a new database on the PostgreSQL server of `url`, which is dropped after."""
    name, parts = f"dikesite_scratch_{secrets.token_hex(6)}", urlsplit(url)
    maintenance, scratch = (
        f"{parts.scheme}://{parts.netloc}/{database}?{parts.query}".rstrip("?")
        for database in ("postgres", name)
    )
    with psycopg.connect(maintenance, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield scratch
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
