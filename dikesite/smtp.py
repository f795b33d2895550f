"""The mail server, from one address in the environment."""

from dataclasses import dataclass, field
from typing import Self
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
# It does not quote the address, which may hold a password.
MALFORMED = (
    "DIKESITE_SMTP_URL must read like smtp+starttls://user:password@host:587, with the scheme "
    "smtp, smtp+starttls or smtps. Write a / in the password as %2F, a # as %23 and a ? as %3F."
)


@dataclass(frozen=True)
class SmtpServer:
    scheme: str
    host: str
    port: int
    user: str
    password: str = field(repr=False)

    @classmethod
    def from_url(cls, url: str) -> Self | None:
        if not url:
            return None
        try:
            parts = urlsplit(url)
            usual_port = PORTS[parts.scheme]
            port = parts.port or usual_port
        except (KeyError, ValueError):
            raise ImproperlyConfigured(MALFORMED) from None
        if not parts.hostname or parts.path.strip("/") or parts.query or parts.fragment:
            raise ImproperlyConfigured(MALFORMED)
        user, password = unquote(parts.username or ""), unquote(parts.password or "")
        return cls(parts.scheme, parts.hostname, port, user, password)
