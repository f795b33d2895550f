"""Settings that are read from the environment, and refused by name when they make no sense."""

import os
from typing import Any
from zoneinfo import ZoneInfo

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from dikesite.home import Home

LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL")
SQLITE = "django.db.backends.sqlite3"
POSTGRESQL = "django.db.backends.postgresql"
# These two do not quote the address, which may hold a password.
MALFORMED_DATABASE = (
    "DATABASE_URL must read like postgres://user:password@host:5432/database. "
    "Write a / in the password as %2F, a # as %23 and a ? as %3F."
)
MALFORMED_QUEUE = "REDIS_URL must read like redis://:password@host:6379/0, or rediss:// for TLS."


def database(home: Home) -> dict[str, Any]:
    options: dict[str, Any] = {"ENGINE": SQLITE, "NAME": str(home.database)}
    if url := os.environ.get("DATABASE_URL"):
        try:
            options = dict(dj_database_url.parse(url))
        except ValueError:
            raise ImproperlyConfigured(MALFORMED_DATABASE) from None
    if options["ENGINE"] == SQLITE:
        options["OPTIONS"] = {
            # WAL lets pages read while a worker writes. An immediate transaction waits for the
            # write lock, where a deferred one would fail half-way.
            "init_command": "PRAGMA journal_mode=WAL",
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
        }
    elif options["ENGINE"] == POSTGRESQL:
        options["OPTIONS"] = {"connect_timeout": 10, **options.get("OPTIONS", {})}
    else:
        raise ImproperlyConfigured(MALFORMED_DATABASE)
    # A kept connection is tried before a request uses it, so a restarted database costs no page.
    return {**options, "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}


def redis_url() -> str:
    url = os.environ.get("REDIS_URL", "")
    if url and not url.startswith(("redis://", "rediss://", "unix://")):
        raise ImproperlyConfigured(MALFORMED_QUEUE)
    return url


def proxy_count(default: int) -> int:
    text = os.environ.get("DIKESITE_PROXIES") or str(default)
    if not text.isdecimal():
        raise ImproperlyConfigured(f"DIKESITE_PROXIES is a count, such as 1, not {text!r}.")
    return int(text)


def log_level(default: str) -> str:
    level = os.environ.get("DIKESITE_LOG_LEVEL", "").upper() or default
    if level not in LOG_LEVELS:
        raise ImproperlyConfigured(f"DIKESITE_LOG_LEVEL must be one of {', '.join(LOG_LEVELS)}.")
    return level


def time_zone() -> str:
    name = os.environ.get("DIKESITE_TIME_ZONE") or "Europe/Amsterdam"
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        raise ImproperlyConfigured(
            f"DIKESITE_TIME_ZONE must name a zone such as Europe/Amsterdam, not {name!r}."
        ) from None
