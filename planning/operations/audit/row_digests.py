"""Hashes of stored lines and history rows, which are the same in either kind of database.

Seals keep these hashes for good, so the way in which a row is spelled here must never change.
"""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

from django.apps.registry import Apps
from django.db import connection, models

Table = type[models.Model]

# PostgreSQL respells the numbers in JSON, and adding zero drops the sign of a negative zero.
_DECODER = json.JSONDecoder(parse_int=float, parse_float=lambda text: float(text) + 0.0)
_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), check_circular=False)


def sealed_tables(apps: Apps) -> dict[str, Table]:
    """The trail and every history table, by kind. `apps` may be that of a migration."""
    every = {str(one._meta.model_name): one for one in apps.get_app_config("planning").get_models()}
    return {
        kind: table
        for kind, table in sorted(every.items())
        if kind == "change" or kind.startswith("historical")
    }


def columns_of(table: Table) -> list[str]:
    return sorted(str(field.column) for field in table._meta.concrete_fields)


def stored_rows(
    table: Table, columns: Sequence[str], ids: Sequence[int]
) -> Iterator[tuple[int, list[Any]]]:
    """Each id with its values. In SQL, since building the query costs the ORM more than hashing."""
    fields = {field.column: field for field in table._meta.concrete_fields}
    spellings = [
        (place, spell) for place, name in enumerate(columns) if (spell := _spelling(fields[name]))
    ]
    quote = connection.ops.quote_name
    key = quote(str(table._meta.pk.column))
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT {key}, {', '.join(map(quote, columns))} FROM {quote(table._meta.db_table)} "
            f"WHERE {key} IN ({', '.join(['%s'] * len(ids))})",
            ids,
        )
        found = cursor.fetchall()
    for pk, *values in found:
        for place, spell in spellings:
            if values[place] is not None:
                values[place] = spell(values[place])
        yield pk, values


def digest(values: list[Any]) -> str:
    return hashlib.sha256(_ENCODER.encode(values).encode()).hexdigest()


def _spelling(field: object) -> Callable[[Any], object] | None:
    if isinstance(field, models.JSONField):
        return _DECODER.decode
    if isinstance(field, models.FloatField):
        return lambda number: number + 0.0
    if isinstance(field, models.DateTimeField):
        return _moment
    return str if isinstance(field, models.DateField) else None


def _moment(value: datetime) -> str:
    """SQLite gives UTC without saying so, and `dumpdata` keeps no more than milliseconds."""
    if value.tzinfo:
        value = value.astimezone(UTC).replace(tzinfo=None)
    return value.isoformat(timespec="milliseconds")
