"""Tables from the bytes of an Access file, which may be cut off or damaged.

access-parser's own entrance wants a path, follows chains of pages without end, drops the rows that
it cannot read, and misreads Currency, Decimal and Byte. So it only reads the tables' definitions.
"""

import logging
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from access_parser.access_parser import AccessTable, TableObj
from access_parser.utils import categorize_pages
from django.utils.translation import gettext as _

from planning import formatting
from planning.files.contents import FileError, FileFault
from planning.files.optimalisering.fields import Type, decoded
from planning.files.optimalisering.records import (
    DELETED,
    MOVED,
    DamagedError,
    Field,
    record,
    slots,
    split,
)

Row = dict[str, Any]
"""By column name in lower case, since Access ignores case."""

MAX_ROWS = 100_000  # Of all tables that are read. The tool's own database has under 8,000.
MAX_VALUES = 1_000_000
BYTES_OF_VALUE = 16  # A long text counts as many values.
MAX_DEFINITION_PAGES = 20  # Enough for the 255 columns that Access allows.
SIGNATURES = (b"\0\1\0\0Standard Jet DB\0", b"\0\1\0\0Standard ACE DB\0")
VERSION_OFFSET, CATALOGUE_PAGE, LOCAL_TABLE = 0x14, 2, 1
NEXT_PAGE = OWNER_PAGE = slice(4, 8)
IN_ROW, ON_ONE_PAGE = 0x80, 0x40  # Where a long text is kept.

# It logs whole pages of bytes. What matters of that comes back as a fault.
logging.getLogger("access_parser").disabled = True


class TooLargeError(Exception):
    pass


def is_database(content: bytes) -> bool:
    return content.startswith(SIGNATURES)


def read_tables(file: str, content: bytes, names: Collection[str]) -> dict[str, list[Row]]:
    """Those of the named tables that the file has. Raises FileError."""
    if not is_database(content):
        cause = _("This is not an Access database. Check that the file's extension is right.")
        raise FileError([FileFault(file, cause)])
    try:
        database = _Database(content)
        pages = {
            row["name"].lower(): row["id"]
            for row in database.rows(CATALOGUE_PAGE)
            if row["type"] == LOCAL_TABLE
        }
        return {name: database.rows(pages[name.lower()]) for name in names if name.lower() in pages}
    except TooLargeError as error:
        raise FileError([FileFault(file, str(error))]) from None
    except Exception as error:  # The library answers damage with every kind of exception.
        cause = _(
            "The database is cut off, damaged or encrypted. Copy it again, or open it in Access "
            "and choose Compact and Repair."
        )
        raise FileError([FileFault(file, cause)]) from error


class _Database:
    def __init__(self, content: bytes) -> None:
        self.version, self.page_size = (4, 4096) if content[VERSION_OFFSET] else (3, 2048)
        if len(content) % self.page_size:
            raise DamagedError
        self.definitions, self.data, _all = categorize_pages(content, self.page_size)
        self.pages_of: dict[int, list[bytes]] = defaultdict(list)
        for page in self.data.values():
            self.pages_of[int.from_bytes(page[OWNER_PAGE], "little")].append(page)
        self.rows_left, self.values_left = MAX_ROWS, MAX_VALUES

    def rows(self, page: int) -> list[Row]:
        stored = TableObj(page * self.page_size, self._definition(page))
        table = AccessTable(stored, self.version, self.page_size, self.data, self.definitions)
        fields = [_field(column) for column in table.columns.values()]
        rows = []
        for row in self._records(page):
            self._count(rows=1, values=len(fields))
            values = zip(fields, split(row, fields, self.version), strict=True)
            rows.append({field.name: self._value(field, value) for field, value in values})
        if len(rows) < table.table_header.number_of_rows:
            raise DamagedError
        return rows

    def _records(self, table: int) -> Iterator[bytes]:
        for page in self.pages_of[table]:
            offsets = slots(page, self.version)
            self._count(values=len(offsets))
            for index, offset in enumerate(offsets):
                if not offset & DELETED:
                    row = record(page, offsets, index)
                    yield self._pointed_to(row[:4]) if offset & MOVED else row

    def _pointed_to(self, pointer: bytes) -> bytes:
        page = self.data[int.from_bytes(pointer[1:], "little") * self.page_size]
        return record(page, slots(page, self.version), pointer[0])

    def _value(self, field: Field, stored: bytes | bool | None) -> object:
        if not isinstance(stored, bytes):
            return stored
        if field.kind == Type.LONG_TEXT:
            if not stored[3] & (IN_ROW | ON_ONE_PAGE):
                return None  # Pages of text are no name.
            stored = stored[12:] if stored[3] & IN_ROW else self._pointed_to(stored[4:8])
        self._count(values=len(stored) // BYTES_OF_VALUE)
        return decoded(field.kind, stored, version=self.version, scale=field.scale)

    def _count(self, *, rows: int = 0, values: int = 0) -> None:
        self.rows_left -= rows
        self.values_left -= values
        if self.rows_left < 0:
            cause = _("The database has more than %(limit)s rows.")
            raise TooLargeError(cause % {"limit": MAX_ROWS})
        if self.values_left < 0:
            cause = _("The database holds more than %(limit)s values. Split it.")
            raise TooLargeError(cause % {"limit": formatting.number(MAX_VALUES)})

    def _definition(self, page: int) -> bytes:
        """The first page of a table's definition, if its chain of pages ends."""
        following = page
        for _page in range(MAX_DEFINITION_PAGES):
            definition = self.definitions[following * self.page_size]
            if not (following := int.from_bytes(definition[NEXT_PAGE], "little")):
                return bytes(self.definitions[page * self.page_size])
        raise DamagedError


def _field(column: Any) -> Field:
    is_fixed = column.column_flags.fixed_length
    return Field(
        name=column.col_name_str.lower(),
        kind=column.type,
        scale=column.various.scale if column.type == Type.DECIMAL else 0,
        number=column.column_id,
        is_fixed=is_fixed,
        position=column.fixed_offset if is_fixed else column.variable_column_number,
        length=column.length,
    )
