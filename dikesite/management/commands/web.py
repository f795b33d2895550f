import os
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from dikesite import programs
from dikesite.checks import server_settings
from planning.models import User
from planning.operations.documents import presets

# What a request under way gets to finish at a restart.
FINISH_SECONDS = 20


class Command(BaseCommand):
    help = "Run the web server on its own. It does not migrate, and starts no queue or worker."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--bind",
            default="127.0.0.1:8000",
            metavar="ADDRESS",
            help="HOST:PORT or unix:PATH (default: 127.0.0.1:8000)",
        )
        parser.add_argument(
            "--processes",
            type=int,
            default=programs.WEB_PROCESSES,
            metavar="N",
            help=f"each takes {programs.WEB_THREADS} requests at a time (default: %(default)s)",
        )

    def handle(self, *args: Any, bind: str, processes: int, **options: Any) -> None:
        if processes < 1:
            raise CommandError(f"--processes must be 1 or more, not {processes}.", returncode=2)
        _require_migrated()
        presets.install()
        for doubt in server_settings():
            self.stderr.write(f"{doubt.msg} {doubt.hint}")
        if not User.objects.exists():
            self.stderr.write("Nobody can sign in yet. Run the command `createsuperuser`.")
        connection.close()
        self.stdout.write(f"Starting Dikesite's web server on {bind}")
        self.stdout.flush()
        # In place of this process, so that signals reach the server itself.
        server = programs.web_server(bind, processes=processes, finish_seconds=FINISH_SECONDS)
        os.execve(server.command[0], list(server.command), {**os.environ, **server.environment})


def _require_migrated() -> None:
    try:
        executor = MigrationExecutor(connection)
    except OperationalError as error:
        raise CommandError(f"Cannot use the database: {error}") from error
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is not up to date. Run the command `migrate` first.")
