import logging
from contextlib import suppress
from typing import Any

from django.core.management.base import BaseCommand

from dikesite import environment
from dikesite.worker import work


class Command(BaseCommand):
    help = "Solve queued runs, one at a time, until stopped."
    requires_system_checks = ()

    def handle(self, *args: Any, verbosity: int, **options: Any) -> None:
        if verbosity:
            logging.getLogger("planning").setLevel(environment.log_level(default="INFO"))
        with suppress(KeyboardInterrupt):
            work()
