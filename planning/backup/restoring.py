"""Filling an empty installation from a backup: migrate to its state, load it, and migrate on."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import call_command
from django.db import connection, transaction

from planning.backup import archive, schema, tables
from planning.backup.archive import BackupError, Row, Summary, Table
from planning.models import RunState
from planning.operations import jobs
from planning.operations.jobs.reconciler import MAX_ATTEMPTS

# What an installation holds before anyone has an account: the shipped grids, schedules and regimes
# with their trail, and the traces of visitors. Anything of a team's shows by the team.
APPS_WITHOUT_DATA = {"axes", "contenttypes", "sessions"}
MODELS_WITHOUT_DATA = {
    "auth.permission",
    "planning.change",
    "planning.seal",
    *(
        f"planning.{history}{name}"
        for name in ("discountschedule", "discretization", "regime", "standard")
        for history in ("", "historical")
    ),
}


def restore(path: Path) -> Summary:
    """All or nothing: after any failure the database is as it was."""
    with path.open("rb") as file:
        summary = archive.check(file)
        models = schema.models_after(summary.header.migrations)
        with _one_transaction():
            _require_empty()
            schema.rebuild_to(summary.header.migrations)
            with _references_checked_after():
                for model in models.values():
                    tables.empty(model)
                _load(archive.contents(file), models)
            call_command("migrate", interactive=False, verbosity=0)
            _leave_an_attempt()
    return summary


@contextmanager
def _one_transaction() -> Iterator[None]:
    # SQLite changes tables only with its checks off, and cannot switch them in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic(durable=True):
        yield


@contextmanager
def _references_checked_after() -> Iterator[None]:
    if connection.vendor == "sqlite":
        yield
        connection.check_constraints()
        return
    with connection.cursor() as cursor:
        # A migration that adds a foreign key leaves it immediate for the rest of the transaction.
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        yield
        # They stay so, since a later migration cannot alter a table whose checks are pending.
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")


def _require_empty() -> None:
    models = schema.models_after(schema.applied_migrations())
    if models and connection.vendor == "postgresql":
        # So that it stays empty. On SQLite the transaction itself shuts other writers out.
        names = ", ".join(map(tables.quoted_table, models.values()))
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {names} IN EXCLUSIVE MODE")
    for label, model in models.items():
        counts = label not in MODELS_WITHOUT_DATA and model._meta.app_label not in APPS_WITHOUT_DATA
        if counts and model._base_manager.exists():
            raise BackupError(
                f"This installation holds data already, in {model._meta.db_table}. Set "
                "DIKESITE_HOME to a new folder, or DATABASE_URL to a new database, and restore "
                "before the first `serve`."
            )


def _load(contents: Iterator[Table | Row], models: schema.Models) -> None:
    for table, rows in _batches(contents):
        if rows:
            tables.insert(models[table.model], table.columns, rows)
        elif table.last_id is not None:
            tables.continue_ids_after(models[table.model], table.last_id)


def _batches(contents: Iterator[Table | Row]) -> Iterator[tuple[Table, list[Row]]]:
    """Each table first with no rows, and then with a few at a time."""
    table: Table | None = None
    rows: list[Row] = []
    for content in contents:
        if table and rows and (isinstance(content, Table) or len(rows) == tables.ROWS_AT_A_TIME):
            yield table, rows
            rows = []
        if isinstance(content, Table):
            table = content
            yield table, []
        else:
            rows.append(content)
    if table and rows:
        yield table, rows


def _leave_an_attempt() -> None:
    """Workers retry the jobs that were under way, but would fail one that was on its last try."""
    for kind in jobs.kinds():
        last_tries = jobs.rows(kind).filter(state=RunState.RUNNING, attempts__gte=MAX_ATTEMPTS)
        last_tries.update(attempts=MAX_ATTEMPTS - 1)
