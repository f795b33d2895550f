"""Writing a backup, while others go on reading and writing."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.db import connection, transaction
from django.utils import timezone

from planning.backup import archive, schema, tables
from planning.backup.archive import BackupError, Header, Summary


def save(path: Path) -> Summary:
    """It goes by the database's own migrations, so it also works just before an upgrade's."""
    rows = 0
    with _snapshot():
        if not (migrations := schema.applied_migrations()):
            raise BackupError("This database has no tables. Check DIKESITE_HOME and DATABASE_URL.")
        models = schema.models_after(migrations)
        header = Header(timezone.now().isoformat(timespec="seconds"), migrations)
        with archive.writing(path, header) as add:
            for _, model in sorted(models.items()):
                add(tables.describe(model))
                for row in tables.rows_of(model):
                    add(row)
                    rows += 1
    return Summary(header, rows)


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every query sees the database as it was at the first, and no writer waits."""
    if connection.vendor == "sqlite":
        # By hand, since `atomic` is set to take the write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.rollback()
    else:
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
