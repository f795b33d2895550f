#!/usr/bin/env python
"""Dikesite's command line, for use in a checkout. Installed, it is the `dikesite` command."""

import shlex
import sys
from pathlib import Path

if __name__ == "__main__":
    try:
        from dikesite.cli import main

        main()
    except ImportError as error:
        checkout = Path(__file__).resolve().parent
        if (checkout / str(error.name).partition(".")[0]).is_dir():
            raise  # A fault in Dikesite itself, which installing does not mend.
        again = shlex.join([".venv/bin/python", "manage.py", *sys.argv[1:]])
        sys.exit(
            f"{sys.executable} lacks what Dikesite needs: {error}.\n"
            f"In {checkout}, run:\n\n    make install\n    {again}\n"
        )
