"""Storing the rings of some files: `plan` lists the changes, and `storing` makes them."""

from planning.operations.importing.storing import *  # noqa: F403
