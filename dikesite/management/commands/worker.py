from contextlib import suppress
from typing import Any

from django.core.management.base import BaseCommand

from dikesite.worker import work


class Command(BaseCommand):
    help = "Solve queued runs, one at a time, until stopped."

    def handle(self, *args: Any, **options: Any) -> None:
        with suppress(KeyboardInterrupt):
            work()
