"""Who is calling, when reverse proxies stand in between."""

import re
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """Each proxy appends its caller to X-Forwarded-For. All before that is the client's word."""
    peer = request.META.get("REMOTE_ADDR") or None
    callers = request.headers.get("X-Forwarded-For", "").split(",")
    if not 0 < settings.PROXY_COUNT <= len(callers):
        return peer
    caller = callers[-settings.PROXY_COUNT].strip()
    # Some load balancers add the port.
    if with_port := re.fullmatch(r"\[(.+)\](?::\d+)?|([\d.]+):\d+", caller):
        caller = with_port[1] or with_port[2]
    try:
        return str(ip_address(caller.partition("%")[0]))
    except ValueError:
        return peer
