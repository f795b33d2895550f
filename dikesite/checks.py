"""What `check --deploy` adds to Django's own checks, in the names of the environment."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core import checks


def server_settings(**_: Any) -> list[checks.Warning]:
    return list(_doubts())


def _doubts() -> Iterator[checks.Warning]:
    if not settings.ADDRESS.https:
        yield checks.Warning(
            f"The address is {settings.SITE_URL}, so passwords and cookies travel unprotected.",
            hint="Set DIKESITE_HOSTS to the server's name, or DIKESITE_SITE_URL to its https "
            "address. That also settles Django's warnings about HSTS, redirects and cookies.",
            id="dikesite.W001",
        )
    if settings.SECRET_KEY_IS_LOCAL and not settings.EMBEDDED_QUEUE:
        yield checks.Warning(
            "The secret key is this host's own: a user who reaches another host is signed out.",
            hint="Set DIKESITE_SECRET_KEY to the same 50 or more random characters on every host.",
            id="dikesite.W002",
        )
