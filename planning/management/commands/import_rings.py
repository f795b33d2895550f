from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from planning.diffs import Change
from planning.files.contents import FileError
from planning.management import reading_flags
from planning.management.reading_flags import BAD_INPUT
from planning.management.terminal import printable
from planning.models import Team, User
from planning.operations.importing import Delivery, import_rings, preview
from planning.operations.importing.if_exists import IfExists
from planning.operations.importing.plan import ImportPlan
from planning.operations.importing.remembered_columns import remember, with_remembered


class Command(BaseCommand):
    help = "Add the rings of some files to a team, or bring its rings in line with them."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", type=Path, metavar="FILE", help="workbook, CSV, database or JSON")
        add("--team", required=True, metavar="NAME", help="the team that owns the rings")
        add("--user", metavar="NAME", help="the analyst or manager whom the audit trail names")
        add("--dry-run", action="store_true", help="say what would change, and change nothing")
        add(
            "--if-exists",
            choices=IfExists.values,
            default=IfExists.REPLACE.value,
            help="for a ring whose code the team has: replace its figures (the default), merge "
            "to keep what a table says nothing about, or add a new ring beside it",
        )
        add(
            "--remember-columns",
            action="store_true",
            help="keep each --column for the team's later imports",
        )
        reading_flags.add_arguments(parser)

    def handle(self, *args: Any, **flags: Any) -> None:
        if not flags["dry_run"]:
            call_command("migrate", interactive=False, verbosity=0)
        team, by = _team(flags["team"]), _user(flags["user"])
        settings = reading_flags.settings_from(flags)
        try:
            reading = reading_flags.read_paths(flags["files"], with_remembered(settings, team))
            reading = replace(reading, rings=reading_flags.chosen_rings(reading, flags["ring"]))
            names = [path.name for path in flags["files"]]
            delivery = Delivery(names, settings, reading, IfExists(flags["if_exists"]))
            plan = (preview if flags["dry_run"] else import_rings)(delivery, team, by=by)
            if flags["remember_columns"] and not flags["dry_run"]:
                kept = [replace(choice, keep=True) for choice in settings.columns]
                remember(kept, team, by=by, reason=", ".join(names))
        except (FileError, PermissionDenied) as error:
            lines = "\n".join(map(printable, str(error).splitlines()))
            raise CommandError(f"Nothing was imported.\n{lines}", returncode=BAD_INPUT) from error
        for line in _lines(plan):
            self.stdout.write(printable(line))
        if flags["dry_run"]:
            self.stdout.write(f"Dry run, so nothing was stored: {plan.summary}.")
        elif plan.changes_anything:
            self.stdout.write(f"Imported: {plan.summary}.")
        else:
            self.stdout.write(f"Nothing to change: {plan.summary}.")


def _team(name: str) -> Team:
    if team := Team.objects.filter(name=name).first():
        return team
    known = ", ".join(Team.objects.values_list("name", flat=True))
    advice = f"The teams are: {known}." if known else "Make one on the Teams page first."
    raise CommandError(printable(f"There is no team {name}. {advice}"), returncode=BAD_INPUT)


def _user(name: str | None) -> User | None:
    user = User.objects.filter(username=name).first()
    if name is not None and user is None:
        raise CommandError(printable(f"There is no user {name}."), returncode=BAD_INPUT)
    return user


def _lines(plan: ImportPlan) -> Iterator[str]:
    if replaced := "; ".join(one.stored_label for one in plan.replaced):
        yield f"This import replaces the figures of: {replaced}."
        yield "With --if-exists new, it adds new rings instead."
    if plan.drops_anything:
        yield "With --if-exists merge, the values and measures that the files lack are kept."
    for one in plan.rings:
        if one.is_new:
            segments = len(one.data.document.segments)
            yield f"Ring {one.ring}: new, segments: {segments}; {one.assumptions}"
        else:
            yield f"Ring {one.ring}: {'changed' if one.is_changed else 'unchanged'}"
        yield from _indented(one.changes, "  ")
        if one.stored_scenario:
            yield f"  Scenario {one.stored_scenario} has the file's assumptions."
        yield from (f"  {sentence}" for sentence in one.kept)
    yield from (f"Note: {note}" for note in plan.notes)


def _indented(changes: Sequence[Change], margin: str) -> Iterator[str]:
    for change in changes:
        yield f"{margin}{change}"
        yield from _indented(change.details, f"{margin}  ")
