"""Checking the trail and the history against their seals, while others go on writing."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import DataError

from planning.models import Action, Change, User
from planning.models.ledger import Seal
from planning.operations.audit.row_digests import (
    Table,
    columns_of,
    digest,
    sealed_tables,
    stored_rows,
)
from planning.operations.audit.sealing import hash_of

AUTHOR = "history_user_id"
UNREADABLE = (ValueError, TypeError, AttributeError, DataError)


class BrokenChainError(Exception):
    """Names the first record that is altered, missing or not in the chain."""


@dataclass(frozen=True)
class CheckedTrail:
    lines: int
    history_rows: int
    head: str
    """Empty while nothing is in the chain."""
    found: set[str]
    """Those of the wanted hashes that a seal has."""


def check_trail(wanted: set[str]) -> CheckedTrail:
    """Raises BrokenChainError at the first fault."""
    tables = sealed_tables(apps)
    # In this order nothing that is written meanwhile looks loose: a row is stored with its seal,
    # and a seal only ever moves from waiting into the chain.
    loose = {
        kind: set(table._base_manager.order_by().values_list("pk", flat=True).iterator())
        for kind, table in tables.items()
    }
    lines, rows = len(loose["change"]), sum(map(len, loose.values()))
    waiting = list(Seal.objects.filter(position=None))
    head, found = "", set()
    for seal in _chain():
        _check_rows(seal, tables, loose)
        head = seal.sha256
        found |= wanted & {head}
    for seal in waiting:
        _check_rows(seal, tables, loose)
    for kind, ids in loose.items():
        if ids:
            more = f", nor are {len(ids) - 1} more of that table" if len(ids) > 1 else ""
            raise BrokenChainError(f"{_name(kind, min(ids))} is not in the chain{more}.")
    return CheckedTrail(lines, rows - lines, head, found)


def _chain() -> Iterator[Seal]:
    last_hash = ""
    placed = Seal.objects.exclude(position=None).order_by("position")
    for position, seal in enumerate(placed.iterator(100), start=1):
        if seal.position != position:
            raise BrokenChainError(f"Seal {position} of the trail is missing.")
        if seal.sha256 != hash_of(seal):
            raise BrokenChainError(f"Seal {position} of the trail was altered.")
        if seal.previous != last_hash:
            raise BrokenChainError(
                f"Seal {max(position - 1, 1)} of the trail was written anew: "
                "it does not fit its neighbour."
            )
        last_hash = seal.sha256
        yield seal


def _check_rows(seal: Seal, tables: dict[str, Table], loose: dict[str, set[int]]) -> None:
    try:
        table = tables[seal.kind]
        digests = {int(pk): sha256 for pk, sha256 in seal.digests.items()}
        fits = digests and seal.columns and set(seal.columns) <= set(columns_of(table))
    except (KeyError, *UNREADABLE):
        fits = False
    if not fits:
        raise BrokenChainError(f"The seal with id {seal.pk} fits no table of this release.")
    ids = sorted(digests)
    try:
        stored = dict(stored_rows(table, seal.columns, ids))
    except UNREADABLE:
        stored = {}
    for pk in ids:
        try:
            # One by one if need be, to learn which of them cannot be read.
            values = stored.get(pk) or dict(stored_rows(table, seal.columns, [pk])).get(pk)
            if values is None:
                raise BrokenChainError(f"{_name(seal.kind, pk)} is missing.")
            if digests[pk] not in _possible_digests(seal.columns, values):
                subject = _subject(seal, values)
                raise BrokenChainError(f"{_name(seal.kind, pk)} was altered. {subject}")
        except UNREADABLE as error:
            raise BrokenChainError(
                f"{_name(seal.kind, pk)} was altered, and cannot be read: {error}"
            ) from error
    loose[seal.kind].difference_update(ids)


def _possible_digests(columns: list[str], values: list[Any]) -> Iterator[str]:
    """Deleting an account takes its id out of the history. The sealed trail tells which went."""
    yield digest(values)
    if AUTHOR in columns and values[place := columns.index(AUTHOR)] is None:
        gone = Change.objects.filter(kind="user", action=Action.DELETED)
        gone = gone.exclude(object_id__in=User.objects.values("pk"))
        for pk in gone.values_list("object_id", flat=True):
            yield digest([*values[:place], pk, *values[place + 1 :]])


def _subject(seal: Seal, values: list[Any]) -> str:
    row = dict(zip(seal.columns, values, strict=True))
    if seal.kind == "change":
        kind, pk, moment = row.get("kind"), row.get("object_id"), row.get("at")
    else:
        kind, pk, moment = _model(seal.kind), row.get("id"), row.get("history_date")
    return f"It now tells of {kind!r} {pk!r}, at {moment} UTC."


def _name(kind: str, pk: int) -> str:
    if kind == "change":
        return f"Line {pk} of the trail"
    return f"Row {pk} of the {_model(kind)} history"


def _model(kind: str) -> str:
    return kind.removeprefix("historical")
