from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from planning.examples.loading import TEAM, load_examples, password_notice
from planning.models import Run, RunState
from planning.operations import jobs


class Command(BaseCommand):
    help = "Add the example accounts and rings that are missing, and solve them."
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("migrate", interactive=False, verbosity=0)
        try:
            passwords = load_examples()
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        if passwords:
            self.stdout.write(password_notice(passwords) + "\n")
            self.stdout.flush()
        runs = Run.objects.filter(version__scenario__ring__team__name=TEAM)
        # Here and now, since there may be no queue. Workers that do listen take their share.
        for run in runs.active().order_by("pk"):
            jobs.perform_here(run)
        finished = runs.filter(state=RunState.FINISHED).count()
        self.stdout.write(f"{finished} of the {runs.count()} runs of team {TEAM} are finished.")
