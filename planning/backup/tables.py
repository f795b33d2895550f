"""Rows and id counters, between a database and plain JSON values.

Rows go in by SQL, so that no signal, default or `save` adds to them or changes them.
"""

from base64 import b64decode, b64encode
from collections.abc import Iterator, Sequence
from typing import Any

from django.db import DataError, IntegrityError, connection, models, transaction
from django.db.models.functions import Cast

from planning.backup.archive import BackupError, Row, Table

# A result may take a megabyte.
ROWS_AT_A_TIME = 100

Field = models.Field[Any, Any]


def describe(model: type[models.Model]) -> Table:
    columns = [field.attname for field in _fields(model)]
    return Table(model._meta.label_lower, columns, _last_id(model))


def rows_of(model: type[models.Model]) -> Iterator[Row]:
    # JSON travels as text, which keeps its null apart from SQL's.
    columns = [
        Cast(field.attname, models.TextField())
        if isinstance(field, models.JSONField)
        else models.F(field.attname)
        for field in _fields(model)
    ]
    for row in model._base_manager.order_by("pk").values_list(*columns).iterator(ROWS_AT_A_TIME):
        yield [_plain(value) for value in row]


def empty(model: type[models.Model]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {quoted_table(model)}")


def insert(model: type[models.Model], columns: Sequence[str], rows: Sequence[Row]) -> None:
    by_name = {field.attname: field for field in _fields(model)}
    fields = [by_name[name] for name in columns]
    names = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.executemany(
                f"INSERT INTO {quoted_table(model)} ({names}) VALUES ({places})",
                [[_stored(*cell) for cell in zip(fields, row, strict=True)] for row in rows],
            )
    except (DataError, IntegrityError) as error:
        # SQLite holds things that PostgreSQL refuses, such as overlong text. Find the row.
        if len(rows) > 1:
            for row in rows:
                insert(model, columns, [row])
            return
        pk = rows[0][columns.index(model._meta.pk.attname)]
        raise BackupError(
            f"This database refuses row {pk} of {model._meta.db_table}: "
            f"{str(error).splitlines()[0]}. Correct it where it came from, and back up again."
        ) from error


def continue_ids_after(model: type[models.Model], last_id: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            table = model._meta.db_table
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last_id])
        else:
            # Unlike setval, this is undone with the transaction.
            cursor.execute(f"ALTER SEQUENCE {_sequence(model)} RESTART WITH {last_id + 1:d}")


def quoted_table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _last_id(model: type[models.Model]) -> int | None:
    if not isinstance(model._meta.pk, models.AutoField):
        return None
    if connection.vendor == "sqlite":
        counted = _value(
            "SELECT max(seq) FROM sqlite_sequence WHERE name = %s", model._meta.db_table
        )
    else:
        counted = _value(f"SELECT last_value - (NOT is_called)::int FROM {_sequence(model)}")
    highest = model._base_manager.aggregate(highest=models.Max("pk"))["highest"]
    return int(max(counted or 0, highest or 0))


def _sequence(model: type[models.Model]) -> str:
    column = str(model._meta.pk.column)
    return str(_value("SELECT pg_get_serial_sequence(%s, %s)", quoted_table(model), column))


def _value(query: str, *parameters: str) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        return cursor.fetchone()[0]


def _fields(model: type[models.Model]) -> list[Field]:
    return [field for field in model._meta.local_fields if field.concrete]


def _plain(value: object) -> object:
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    # Dates and times, to the microsecond. The field's `to_python` reads them back.
    return str(value)


def _stored(field: Field, value: Any) -> Any:
    if value is None or isinstance(field, models.JSONField):
        return value
    value = b64decode(value) if isinstance(field, models.BinaryField) else field.to_python(value)
    return field.get_db_prep_save(value, connection)
