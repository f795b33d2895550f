#!/usr/bin/env python
"""Dikesite's command line, for use in a checkout. Installed, it is the `dikesite` command."""

from dikesite.cli import main

if __name__ == "__main__":
    main()
