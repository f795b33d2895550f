"""A folder for each release, with a database, a backup and a document. The data is invented."""

import gzip
from pathlib import Path

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/expected.json"))


def unpack_database(release, home):
    home.database.write_bytes(gzip.decompress((release / "dikesite.sqlite3.gz").read_bytes()))
