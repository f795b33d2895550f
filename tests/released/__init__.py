"""A folder for each release, with a database, a backup and a document. The data is invented."""

from pathlib import Path

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/expected.json"))
