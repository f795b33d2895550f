"""The tables of a database, whose values are checked as they are used."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from planning.files.fault_log import quoted
from planning.files.sqlite_files import Database, UnreadableError, Value

MAX_ROWS = 100_000  # Of a table that is held whole: all but those of results.
MAX_NAME_LENGTH = 200
MAX_NAMED = 60  # In one note.
_OWN_TABLES = ("DikeTrajectInfo", "SectionData", "MechanismPerSection", "MeasurePerSection")


@dataclass(frozen=True)
class Row:
    table: str
    values: dict[str, Value]

    def __getitem__(self, column: str) -> Value:
        """None in a column that this version of VRTOOL did not have."""
        return self.values.get(column)

    def text(self, column: str) -> str:
        """On one line. Empty for NULL."""
        value = self[column]
        text = "" if value is None or isinstance(value, bytes) else str(value)[:1000]
        words = "".join(letter if letter.isprintable() else " " for letter in text).split()
        return " ".join(words)[:MAX_NAME_LENGTH].strip()

    def key(self, column: str) -> str:
        """Versions differ in their spelling: StabilityInner is STABILITY_INNER."""
        return "".join(filter(str.isalnum, self.text(column))).lower()

    def number(self, column: str, low: float, high: float) -> float:
        return checked(self[column], low, high, self.table, self["id"], column)

    def optional(self, column: str, low: float, high: float) -> float | None:
        return None if self[column] is None else self.number(column, low, high)


class Tables:
    def __init__(self, database: Database) -> None:
        if sum(map(database.has, _OWN_TABLES)) < 2:
            raise UnreadableError(_not_vrtool(database))
        self._database = database

    def has(self, table: str) -> bool:
        return self._database.has(table)

    def stream(self, table: str, *columns: str) -> Iterator[tuple[Value, ...]]:
        return self._database.rows(table, columns)

    def by_id(self, table: str, *columns: str, optional: Sequence[str] = ()) -> dict[Value, Row]:
        stored = {name.lower() for name in self._database.columns(table)}
        names = ["id", *columns, *(name for name in optional if name in stored)]
        rows = {}
        for values in self.stream(table, *names):
            rows[values[0]] = Row(table, dict(zip(names, values, strict=True)))
            if len(rows) > MAX_ROWS:
                raise too_many(table)
        return rows


def checked(value: Value, low: float, high: float, table: str, row: Value, column: str) -> float:
    """Raises UnreadableError for anything but a number from `low` to `high`."""
    if isinstance(value, int | float) and low <= value <= high:
        return value
    if value is None:
        cause = _("The value is missing.")
    elif isinstance(value, str | bytes) or math.isinf(value):
        cause = _("%(value)s is not a number.") % {"value": quoted(value)}
    else:
        cause = _("%(value)s is not possible here.") % {"value": quoted(value)}
    raise damaged(table, row, column, cause)


def damaged(table: str, row: Value, column: str, cause: str) -> UnreadableError:
    text = _("The database is damaged in table %(table)s, id %(id)s, column %(column)s. %(cause)s")
    place = {"table": table, "id": quoted(row)[1:-1], "column": column}
    return UnreadableError(text % {**place, "cause": cause})


def too_many(table: str) -> UnreadableError:
    cause = _("Table %(table)s holds more than Dikesite can read. Split the database.")
    return UnreadableError(cause % {"table": table})


def listed(names: Iterable[str]) -> str:
    different = list(dict.fromkeys(names))
    shown = ", ".join(different[:MAX_NAMED])
    if (more := len(different) - MAX_NAMED) > 0:
        return _("%(names)s and %(count)s more") % {"names": shown, "count": more}
    return shown


def _not_vrtool(database: Database) -> str:
    if database.has("gpkg_contents"):
        return _("This is a GeoPackage, which holds a map. Upload it under the rings' outlines.")
    return _(
        "This is an SQLite database, but not one of VRTOOL: it lacks tables such as "
        "DikeTrajectInfo and SectionData."
    )
