"""`python -m dikesite`, which is how the supervisor starts its workers."""

from dikesite.cli import main

main()
