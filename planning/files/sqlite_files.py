"""The stored rows of an SQLite file that nobody has vouched for.

The file is read from a copy in memory. Its views, triggers, virtual tables and computed columns
are programs by its author, so none of them runs: callers name tables and columns, and write no SQL.
"""

import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import TypeAlias

from django.utils.translation import gettext as _

from planning import formatting
from planning.files.limits import MEGABYTE

Value: TypeAlias = int | float | str | bytes | None

SIGNATURE = b"SQLite format 3\0"
MAX_STATEMENT_BYTES = 50_000
# SQLite holds the parsed schema in memory, at up to fifty times its size. Real ones take 0.01 s.
SCHEMA_SECONDS = 0.2
# These two bytes are 2 in a file with a write-ahead log, which a database in memory cannot have.
_JOURNAL_MODE = slice(18, 20)
_SIZED = (str, bytes)


class UnreadableError(ValueError):
    """The cause, as a sentence for the user."""


@dataclass(frozen=True)
class Limits:
    size: int
    """In bytes: of the file, and of all the text and blobs that are read from it."""
    values: int
    """Rows times columns, of all that is read."""
    seconds: float
    """Of the processor, while the file is open. So a busy machine refuses no sound file."""


def is_sqlite(content: bytes) -> bool:
    return content.startswith(SIGNATURE)


@contextmanager
def opened(content: bytes, limits: Limits) -> Iterator["Database"]:
    """Raises UnreadableError, also for damage that shows only while rows are read."""
    if not is_sqlite(content):
        raise UnreadableError(_("This is not an SQLite database."))
    if len(content) > limits.size:
        raise _too_large(limits)
    with closing(sqlite3.connect(":memory:")) as connection:
        try:
            yield Database(connection, content, limits)
        except (sqlite3.Error, UnicodeDecodeError) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_INTERRUPT:
                raise _too_slow() from error
            cause = _("The database is cut off or damaged. Copy or export it again.")
            raise UnreadableError(cause) from error


class Database:
    """Names of tables and columns may be given in any case."""

    def __init__(self, connection: sqlite3.Connection, content: bytes, limits: Limits) -> None:
        self._connection, self._limits = connection, limits
        self._values_left, self._bytes_left = limits.values, limits.size
        connection.deserialize(_without_log(content))
        connection.text_factory = lambda text: text.decode(errors="replace")
        connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.size)
        connection.setlimit(sqlite3.SQLITE_LIMIT_SQL_LENGTH, MAX_STATEMENT_BYTES)
        self._allow(SCHEMA_SECONDS, steps=10)
        for setting in ("trusted_schema = OFF", "query_only = ON", "cell_size_check = ON"):
            connection.execute(f"PRAGMA {setting}")
        connection.set_authorizer(_only_reading)
        # Views and virtual tables have no pages.
        stored = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        self._tables = {str(name).lower(): str(name) for (name,) in connection.execute(stored)}
        self._allow(limits.seconds, steps=1_000)

    def has(self, table: str) -> bool:
        return table.lower() in self._tables

    def columns(self, table: str) -> list[str]:
        """Those that are stored, in their order."""
        if not self.has(table):
            cause = _("The database has no table %(table)s. Views are not read.")
            raise UnreadableError(cause % {"table": table[:100]})
        described = self._connection.execute(f"PRAGMA table_info({self._table(table)})")
        return [name for _position, name, *_rest in described]

    def rows(self, table: str, columns: Sequence[str]) -> Iterator[tuple[Value, ...]]:
        """Any column may hold any type of value, whatever the table declares."""
        stored = {name.lower(): name for name in self.columns(table)}
        if absent := [name[:100] for name in columns if name.lower() not in stored]:
            cause = _("Table %(table)s lacks these columns: %(columns)s.")
            raise UnreadableError(cause % {"table": table[:100], "columns": ", ".join(absent)})
        for row in self._select(table, [stored[name.lower()] for name in columns]):
            self._values_left -= len(row)
            for one in row:
                if isinstance(one, _SIZED):
                    self._bytes_left -= len(one)
            if self._values_left < 0:
                cause = _("The database holds more than %(limit)s values. Split it.")
                raise UnreadableError(cause % {"limit": formatting.number(self._limits.values)})
            if self._bytes_left < 0:
                raise _too_large(self._limits)
            yield row

    def _select(self, table: str, columns: Sequence[str]) -> sqlite3.Cursor:
        # A default stands once in the file, and may fill any number of cells. So one row of it is
        # bounded by the length of a statement, and all rows by the count of bytes.
        names = ", ".join(map(_quoted, columns))
        return self._connection.execute(f"SELECT {names} FROM {self._table(table)} NOT INDEXED")

    def _table(self, name: str) -> str:
        return _quoted(self._tables[name.lower()])

    def _allow(self, seconds: float, *, steps: int) -> None:
        deadline = time.thread_time() + seconds
        self._connection.set_progress_handler(lambda: time.thread_time() > deadline, steps)


def _without_log(content: bytes) -> bytes | bytearray:
    if content[_JOURNAL_MODE] == b"\1\1":
        return content
    copy = bytearray(content)
    copy[_JOURNAL_MODE] = b"\1\1"
    return copy


def _only_reading(
    action: int, subject: str | None, _detail: str | None, _schema: str | None, view: str | None
) -> int:
    reads = action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ) and view is None
    describes = (action, subject) == (sqlite3.SQLITE_PRAGMA, "table_info")
    return sqlite3.SQLITE_OK if reads or describes else sqlite3.SQLITE_DENY


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _too_large(limits: Limits) -> UnreadableError:
    cause = _("This file is larger than the limit of %(limit)s MB. Split it.")
    return UnreadableError(cause % {"limit": limits.size // MEGABYTE})


def _too_slow() -> UnreadableError:
    return UnreadableError(_("The database takes too long to read. Export just what is needed."))
