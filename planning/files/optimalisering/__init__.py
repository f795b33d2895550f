"""The Access database of OptimaliseRing, the tool behind the Dutch standards.

Start with `rings`. `access` reads the file, with `records` and `fields`. `part` maps one ring part
to a document, and `units` checks that its numbers are plausible.
"""

from planning.files.contents import Reading, ReadSettings
from planning.files.optimalisering.access import read_tables
from planning.files.optimalisering.rings import read_parts
from planning.files.optimalisering.tables import TABLE_NAMES


def read_database(name: str, content: bytes, settings: ReadSettings) -> Reading:
    """Each ring part that has segments, as one ring. Raises FileError."""
    return read_parts(name, read_tables(name, content, TABLE_NAMES), settings)
