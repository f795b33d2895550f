"""The entry point of `manage.py` and of the `dikesite` command."""

import gc
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import DatabaseError

from dikesite.home import Home

# These must work where the data folder is missing or read-only.
COMMANDS_WITHOUT_DATA = {"solve", "help", "--help", "-h", "version", "--version"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dikesite.settings")
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    try:
        if command not in COMMANDS_WITHOUT_DATA:
            Home.from_environment().create()
        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except DatabaseError as error:
        if "--traceback" in sys.argv:
            raise
        advice = "" if command == "migrate" else "If it is new, run the command `migrate` first.\n"
        sys.stderr.write(f"Cannot use the database: {error}\n{advice}")
        sys.exit(2)
    finally:
        # Python would spend its last quarter of a second looking for garbage.
        gc.freeze()
