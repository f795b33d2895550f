"""How the web server and a worker are started."""

import os
import sys

from django.conf import settings

from dikesite.supervisor import Program

WEB_PROCESSES = 2
# Browsers open idle connections, each of which would block a process without threads.
WEB_THREADS = 8


def web_server(bind: str, *, processes: int = WEB_PROCESSES, finish_seconds: int = 2) -> Program:
    """`bind` is HOST:PORT, unix:PATH, or fd://N for a socket of this process."""
    return Program(
        "web server",
        [
            *_python_module("gunicorn"),
            "dikesite.wsgi",
            f"--bind={bind}",
            f"--workers={processes}",
            f"--threads={WEB_THREADS}",
            "--preload",
            f"--graceful-timeout={finish_seconds}",
            "--no-control-socket",
            "--log-level=warning",
        ],
        _environment(),
        inherited_descriptors=[int(bind.removeprefix("fd://"))] if bind.startswith("fd://") else [],
    )


def worker() -> Program:
    command = [*_python_module("dikesite"), "worker", "--verbosity=0"]
    return Program("worker", command, _environment())


def _python_module(name: str) -> list[str]:
    # With -P, a folder named `solver` in the user's working directory is not imported.
    return [sys.executable, "-P", "-m", name]


def _environment() -> dict[str, str]:
    search_path = [str(settings.BASE_DIR), os.environ.get("PYTHONPATH")]
    return {"PYTHONPATH": os.pathsep.join(filter(None, search_path))}
