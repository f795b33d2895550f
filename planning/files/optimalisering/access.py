"""Tables from the bytes of an Access file, which may be cut off or damaged.

access-parser's own entrance wants a path, follows chains of pages without end, and drops the rows
that it cannot read. So only its reader of single tables is used, with limits and a count.
"""

import logging
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from access_parser.access_parser import AccessTable, TableObj
from access_parser.utils import categorize_pages
from django.utils.translation import gettext as _

from planning.files.contents import FileError, FileFault

Row = dict[str, Any]
"""By column name in lower case, since Access ignores case."""

MAX_ROWS = 100_000  # Of all tables that are read. The tool's own database has under 8,000.
MAX_DEFINITION_PAGES = 100
SIGNATURES = (b"\0\1\0\0Standard Jet DB\0", b"\0\1\0\0Standard ACE DB\0")
VERSION_OFFSET, CATALOGUE_PAGE, LOCAL_TABLE = 0x14, 2, 1
NEXT_PAGE = OWNER_PAGE = slice(4, 8)

# It logs whole pages of bytes. What matters of that comes back as a fault.
logging.getLogger("access_parser").disabled = True


class DamagedError(Exception):
    pass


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
    except TooLargeError:
        cause = _("The database has more than %(limit)s rows.") % {"limit": MAX_ROWS}
        raise FileError([FileFault(file, cause)]) from None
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
        self.rows_left = MAX_ROWS

    def rows(self, page: int) -> list[Row]:
        stored = TableObj(page * self.page_size, self._definition(page))
        stored.linked_pages = self.pages_of[page]
        table = _Table(stored, self)
        columns = table.parse()
        names = [name.lower() for name in columns]
        rows = [dict(zip(names, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        if len(rows) < table.table_header.number_of_rows:
            raise DamagedError
        return rows

    def _definition(self, page: int) -> bytes:
        """The first page of a table's definition, if its chain of pages ends."""
        following = page
        for _page in range(MAX_DEFINITION_PAGES):
            definition = self.definitions[following * self.page_size]
            if not (following := int.from_bytes(definition[NEXT_PAGE], "little")):
                return bytes(self.definitions[page * self.page_size])
        raise DamagedError


class _Table(AccessTable):  # type: ignore[misc]
    def __init__(self, stored: TableObj, database: _Database) -> None:
        self.database = database
        super().__init__(
            stored, database.version, database.page_size, database.data, database.definitions
        )

    def _parse_row(self, record: bytes) -> None:
        self.database.rows_left -= 1
        if self.database.rows_left < 0:
            raise TooLargeError
        super()._parse_row(record)

    def _parse_memo(self, relative_obj_data: bytes, return_raw: bool = False) -> None:
        """The tool has no long texts, and a damaged one can loop for ever."""
