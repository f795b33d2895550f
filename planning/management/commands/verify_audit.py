import re
from argparse import ArgumentParser, ArgumentTypeError
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from planning.operations.audit import hash_chain


def sha256(text: str) -> str:
    if not re.fullmatch(r"[0-9a-fA-F]{64}", text.strip()):
        raise ArgumentTypeError("a head is 64 hexadecimal digits, as this command prints it")
    return text.strip().lower()


class Command(BaseCommand):
    help = "Check that versions, results, decisions, trail and history are as they were stored."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--head",
            type=sha256,
            action="append",
            help="a head from an earlier check, which must still be in the chain (repeatable)",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            checked = hash_chain.check(options["head"] or ())
        except hash_chain.BrokenChainError as error:
            raise CommandError(f"The chain is broken. {error}", returncode=1) from error
        except DatabaseError as error:
            raise CommandError(f"The chain cannot be read: {error}", returncode=2) from error
        last, trail = checked.last_link, checked.trail
        if last:
            self.stdout.write(f"The chain is intact. Records checked: {last.position}.")
            self.stdout.write(f"Head: {last.sha256}")
        else:
            self.stdout.write("The chain is empty: no version has been saved yet.")
        self.stdout.write(
            f"The trail is intact. Lines checked: {trail.lines}. "
            f"Rows of history checked: {trail.history_rows}."
        )
        if trail.head:
            self.stdout.write(f"Trail head: {trail.head}")
        if last or trail.head:
            self.stdout.write("Keep each head off this server, and give it to --head next time.")
