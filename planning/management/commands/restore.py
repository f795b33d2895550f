from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from planning import backup


class Command(BaseCommand):
    help = "Fill an empty installation from a backup, of either kind of database."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a file that `backup` wrote")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            summary = backup.restore(file)
        except backup.BackupError as error:
            raise CommandError(f"Cannot restore {file}. {error} Nothing was changed.") from error
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror or error}.") from error
        except DatabaseError as error:
            raise CommandError(f"Cannot use the database, and changed nothing: {error}") from error
        self.stdout.write(f"Restored {summary.rows:,} rows, as of {summary.header.made_at}.")
        self.stdout.write("Check them with `verify_audit`, and then start the service.")
