"""Sealing the trail's lines and the history's rows, in the transaction that stores them.

Nearly every transaction writes these, between its locks on rows. If it also held the chain's lock,
PostgreSQL's writers would queue behind an import, and deadlock. So a seal is stored without a
place there, and takes one just after the commit, when its writer holds no other lock.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.apps.registry import Apps
from django.db import connection, models, transaction

from planning.models.ledger import Seal
from planning.models.version import fingerprint
from planning.operations.audit.row_digests import (
    Table,
    columns_of,
    digest,
    sealed_tables,
    stored_rows,
)

# Any number that nothing else in the database uses for an advisory lock.
TRAIL_LOCK = 0x44494B46
ROWS_A_SEAL = 500

_gathered: ContextVar[dict[Table, set[int]] | None] = ContextVar("to_seal", default=None)


def seal(rows: Sequence[models.Model]) -> None:
    """Seal new rows of one table. Call it in the transaction that stores them."""
    if not rows:
        return
    table, ids = type(rows[0]), [row.pk for row in rows]
    if (gathered := _gathered.get()) is None:
        _store(Seal, table, ids)
    else:
        gathered[table].update(ids)


@contextmanager
def together() -> Iterator[None]:
    """A transaction that seals at its end, in bulk. For work that saves many rows one by one."""
    gathered: dict[Table, set[int]] = defaultdict(set)
    with transaction.atomic(savepoint=False):
        token = _gathered.set(gathered)
        try:
            yield
        finally:
            _gathered.reset(token)
        for table, ids in gathered.items():
            _store(Seal, table, ids)


def seal_all(apps: Apps) -> None:
    """For the migration that brings in seals. Later, this would bless rows that were slipped in."""
    seals = apps.get_model("planning", "seal")
    for table in sealed_tables(apps).values():
        _store(seals, table, table._base_manager.values_list("pk", flat=True), alone=True)


def seal_new_columns(apps: Apps | None = None, **_: Any) -> None:
    """After migrations, seal the sealed rows of a widened table again. The old seals still hold."""
    if apps is None or "seal" not in apps.all_models["planning"]:
        return
    seals = apps.get_model("planning", "seal")
    for kind, table in sealed_tables(apps).items():
        earlier = seals._base_manager.filter(kind=kind).order_by("-pk")
        known = earlier.values_list("columns", flat=True).first()
        if known and set(known) < set(columns_of(table)):
            with transaction.atomic():
                sealed = earlier.values_list("digests", flat=True).iterator(100)
                _store(seals, table, {int(pk) for ids in sealed for pk in ids}, alone=True)


def head() -> tuple[int, str]:
    """The position and hash of the last seal in the chain. In SQL, since every save asks."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT position, sha256 FROM planning_seal "
            "WHERE position > 0 ORDER BY position DESC LIMIT 1"
        )
        return cursor.fetchone() or (0, "")


def hash_of(one: Seal) -> str:
    return fingerprint([one.position, one.kind, one.columns, one.digests, one.previous])


def take_turns(lock: int) -> None:
    """Until the transaction ends. On SQLite the transaction itself shuts other writers out."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [lock])


def _store(seals: Any, table: Table, ids: Iterable[int], *, alone: bool = False) -> None:
    """`alone` says that nobody else is writing, as is always so in SQLite."""
    at_once = alone or connection.vendor == "sqlite"
    columns, ordered = columns_of(table), sorted(ids)
    for start in range(0, len(ordered), ROWS_A_SEAL):
        rows = stored_rows(table, columns, ordered[start : start + ROWS_A_SEAL])
        # A row whose savepoint was rolled back is not there.
        if digests := {str(pk): digest(values) for pk, values in rows}:
            one = seals(kind=table._meta.model_name, columns=columns, digests=digests)
            if at_once:
                _place(one, *head())
            one.save()
    if not at_once:
        transaction.on_commit(_place_waiting, robust=True)


def _place(one: Seal, last_position: int, last_hash: str) -> tuple[int, str]:
    one.position, one.previous = last_position + 1, last_hash
    one.sha256 = hash_of(one)
    return one.position, one.sha256


def _place_waiting() -> None:
    """Those of others too, so that a writer who died after the commit leaves none behind."""
    waiting = Seal._base_manager.filter(position=None).order_by("pk")
    if not waiting.exists():
        return
    with transaction.atomic():
        take_turns(TRAIL_LOCK)
        last = head()
        for one in waiting:
            last = _place(one, *last)
            stored = Seal._base_manager.filter(pk=one.pk)
            stored.update(position=one.position, previous=one.previous, sha256=one.sha256)
