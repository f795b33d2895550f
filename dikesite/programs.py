"""How the web server and a worker are started."""

import os
import socket
import sys

from django.conf import settings

from dikesite.supervisor import Program


def web_server(listener: socket.socket) -> Program:
    return Program(
        "web server",
        [
            *_python_module("gunicorn"),
            "dikesite.wsgi",
            f"--bind=fd://{listener.fileno()}",
            "--workers=2",
            # Browsers open idle connections, each of which would block a worker without threads.
            "--threads=8",
            "--preload",
            "--graceful-timeout=2",
            "--no-control-socket",
            "--log-level=warning",
        ],
        _environment(),
        inherited_descriptors=[listener.fileno()],
    )


def worker() -> Program:
    return Program("worker", [*_python_module("dikesite"), "worker"], _environment())


def _python_module(name: str) -> list[str]:
    # With -P, a folder named `solver` in the user's working directory is not imported.
    return [sys.executable, "-P", "-m", name]


def _environment() -> dict[str, str]:
    search_path = [str(settings.BASE_DIR), os.environ.get("PYTHONPATH")]
    return {"PYTHONPATH": os.pathsep.join(filter(None, search_path))}
