"""Where users reach the service. An https address switches on all that HTTPS asks for."""

import re
from dataclasses import dataclass
from typing import Self
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

LOOPBACK = ("localhost", "127.0.0.1", "[::1]")
HOST = r"[a-z0-9.-]+|\[[0-9a-f:]+\]"


@dataclass(frozen=True)
class Address:
    url: str
    hosts: tuple[str, ...]

    @classmethod
    def parse(cls, site_url: str, host_names: str) -> Self:
        """Each follows from the other, so that a server needs only one of the two."""
        hosts = host_names.lower().replace(",", " ").split()
        for host in hosts:
            if not re.fullmatch(rf"{HOST}|\*", host):
                raise ImproperlyConfigured(
                    f"DIKESITE_HOSTS takes bare names such as dikesite.example.org, not {host!r}. "
                    "A scheme and a port belong in DIKESITE_SITE_URL."
                )
        public = (host.lstrip(".") for host in hosts if host not in {*LOOPBACK, "*"})
        usual = next((f"https://{host}" for host in public), "http://localhost:8000")
        url = site_url.strip().rstrip("/").lower() or usual
        if not (parts := re.fullmatch(rf"https?://({HOST})(:\d+)?", url)):
            raise ImproperlyConfigured(
                "DIKESITE_SITE_URL must read like https://dikesite.example.org, with no path."
            )
        return cls(url, tuple(dict.fromkeys([*LOOPBACK, parts[1], *hosts])))

    @property
    def https(self) -> bool:
        return self.url.startswith("https:")

    @property
    def host_and_port(self) -> str:
        return urlsplit(self.url).netloc
