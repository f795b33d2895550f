"""The SQLite database of VRTOOL, in which water boards keep assessments and computed measures.

Start with `rings`. `tables` checks the values, `sections` and `measures` gather them, `designs` and
`names` turn measures into designs, and `plans` finds the plans that VRTOOL stored.
"""

from planning.files import sqlite_files
from planning.files.contents import Reading, ReadSettings
from planning.files.fault_log import refusal
from planning.files.limits import MAX_DATABASE_BYTES
from planning.files.vrtool.rings import read_trajectories
from planning.files.vrtool.tables import Tables

# A file of the greatest size that holds nothing but results has about 30 million values.
LIMITS = sqlite_files.Limits(size=MAX_DATABASE_BYTES, values=40_000_000, seconds=90)


def read_vrtool(name: str, content: bytes, settings: ReadSettings) -> Reading:
    """Each trajectory that has assessed sections, as one ring. Raises FileError."""
    try:
        with sqlite_files.opened(content, LIMITS) as database:
            return read_trajectories(name, Tables(database), settings)
    except sqlite_files.UnreadableError as error:
        raise refusal(name, str(error)) from error
