"""Copying a whole installation to one file, and back into either kind of database.

Start with `saving` and `restoring`. `archive` is the format of the file.
"""

from planning.backup.archive import BackupError
from planning.backup.restoring import restore
from planning.backup.saving import save

__all__ = ["BackupError", "restore", "save"]
