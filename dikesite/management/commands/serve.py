import errno
import fcntl
import os
import signal
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError

from dikesite import programs
from dikesite.embedded_queue import embedded_queue
from dikesite.home import Home
from dikesite.supervisor import Supervisor
from planning.examples.loading import load_examples, password_notice
from planning.operations.documents import presets

HOST = "127.0.0.1"
MAX_WORKERS = 64


class Command(BaseCommand):
    help = "Run Dikesite on this computer: database, queue, workers and web server."
    requires_system_checks = ()

    stopping = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--port", type=int, default=8000, metavar="N", help="port on 127.0.0.1 (default: 8000)"
        )
        parser.add_argument(
            "--workers",
            type=int,
            default=2,
            metavar="N",
            help="how many runs are solved at a time (default: 2)",
        )

    def handle(self, *args: Any, port: int, workers: int, **options: Any) -> None:
        if not 0 <= port <= 65535:
            raise CommandError(f"--port must be from 0 to 65535, not {port}.", returncode=2)
        if not 0 <= workers <= MAX_WORKERS:
            raise CommandError(
                f"--workers must be from 0 to {MAX_WORKERS}, not {workers}.", returncode=2
            )
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # Under nohup, a closed terminal is not to stop the service.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._ask_to_stop)

        with _listen(port) as listener, _only_server_of(settings.HOME), ExitStack() as stack:
            self._say(f"Starting Dikesite, with its data in {settings.HOME.path}")
            _migrate()
            presets.install()
            # The queue is entered first, so that it is still there while the workers sign off.
            supervisors = []
            if settings.EMBEDDED_QUEUE:
                supervisors.append(stack.enter_context(embedded_queue(settings.HOME)))
            service = stack.enter_context(Supervisor())
            supervisors.append(service)

            for _ in range(workers):
                service.start(programs.worker())
            if not get_user_model().objects.exists():
                self._welcome()
            service.start(programs.web_server(f"fd://{listener.fileno()}"))
            local = f"http://{HOST}:{listener.getsockname()[1]}/"
            if settings.ADDRESS.https:
                self._say(f"Open {settings.SITE_URL}/ through a reverse proxy to {local}")
            else:
                self._say(f"Open {local} (Ctrl-C stops Dikesite)")

            while not self.stopping:
                for supervisor in supervisors:
                    supervisor.restart_the_dead()
                time.sleep(0.1)

    def _ask_to_stop(self, *signal_details: object) -> None:
        self.stopping = True

    def _welcome(self) -> None:
        self._say(password_notice(load_examples()))
        self._say("The examples are solved as soon as the solver has been compiled.")

    def _say(self, line: str) -> None:
        self.stdout.write(f"{line}\n")
        self.stdout.flush()


def _listen(port: int) -> socket.socket:
    """Take the port before anything else is done, and keep it while the web server restarts."""
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        in_use = error.errno == errno.EADDRINUSE
        cause = "is already in use" if in_use else f"is refused ({os.strerror(error.errno or 0)})"
        raise CommandError(
            f"Port {port} {cause}. Choose another with --port, such as "
            f"--port {port + 1 if 1024 <= port < 65535 else 8000}."
        ) from error


@contextmanager
def _only_server_of(home: Home) -> Iterator[None]:
    """Two servers on one home would take over each other's queue."""
    try:
        lock = home.serve_lock.open("a")
    except OSError as error:
        raise home.unusable(error) from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise CommandError(
                f"Dikesite is already running with the data in {home.path}. "
                "Stop it first, or set DIKESITE_HOME to another folder."
            ) from error
        yield


def _migrate() -> None:
    try:
        call_command("migrate", interactive=False, verbosity=0)
    except OperationalError as error:
        raise CommandError(f"Cannot use the database: {error}") from error
