from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from planning import backup


class Command(BaseCommand):
    help = "Copy all data to one file. The service may keep running."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", type=Path, metavar="FILE", help="a new file, or an earlier backup to replace"
        )

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            summary = backup.save(file)
        except backup.BackupError as error:
            raise CommandError(f"Cannot back up to {file}. {error}") from error
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror or error}.") from error
        except DatabaseError as error:
            raise CommandError(f"Cannot read the database: {error}") from error
        self.stdout.write(f"Saved {summary.rows:,} rows to {file}, as of {summary.header.made_at}.")
