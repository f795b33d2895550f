"""What the page on deployment tells an administrator to type."""

import os
import re
import secrets

from django.conf import settings

PAGE = (settings.BASE_DIR / "docs/deployment.md").read_text()


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def documented_settings():
    [text] = blocks("ini")
    text = text.replace("=KEY", f"={secrets.token_urlsafe(50)}")
    return dict(line.split("=", 1) for line in text.splitlines())


def bare_environment():
    """This process's environment, without anything that sets Dikesite up."""
    ours = ("DIKESITE_", "DATABASE_URL", "REDIS_URL", "DJANGO_")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)}
