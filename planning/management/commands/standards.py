"""`manage.py standards RING [--json]`"""

import json
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from planning import formatting
from planning.models import DikeRing
from planning.models.standard import Standard
from planning.operations.standards.register import Register

DIFFERENT_THINGS = (
    "These measure different things: the probability that a water level is exceeded, for a whole "
    "ring,\nand the probability of a flood, for a trajectory."
)


class Command(BaseCommand):
    help = "List the standards of a dike ring under every regime."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("ring", metavar="RING", help="a ring's code, such as 16, 13a or 16/1")
        parser.add_argument("--json", action="store_true", help="print one JSON array")

    def handle(self, *args: Any, **options: Any) -> None:
        code = options["ring"]
        stored = DikeRing.objects.filter(code__iexact=code.strip())
        named = list(stored.values_list("segments__trajectory", flat=True))
        found = Register(Standard.objects.all()).of(code, list(filter(None, named)))
        if not found and not named:
            message = f'No ring and no regime has the code "{code}". Codes look like 16 or 13a.'
            raise CommandError(message, returncode=2)
        if options["json"]:
            items = [_item(one) for standards in found.values() for one in standards]
            self.stdout.write(json.dumps(items, indent=2))
            return
        if not found:
            self.stdout.write(f"No regime has a value for ring {code}.")
        for regime, standards in found.items():
            owner = f", of {regime.team}" if regime.team else ""
            self.stdout.write(f"{regime}{owner} ({regime.get_quantity_display().lower()})")
            for one in standards:
                period = formatting.significant(one.return_period, 10)
                self.stdout.write(f"  {one.trajectory or 'whole ring':<12} 1/{period}")
        if len({regime.quantity for regime in found}) > 1:
            self.stdout.write(f"\n{DIFFERENT_THINGS}")


def _item(standard: Standard) -> dict[str, Any]:
    regime, period = standard.regime, standard.return_period
    return {
        "regime": regime.name,
        "trajectory": standard.trajectory or None,
        "return_period": int(period) if period.is_integer() else period,
        "ring": standard.ring_code,
        "quantity": regime.quantity,
        "valid_from": regime.valid_from and regime.valid_from.isoformat(),
        "valid_until": regime.valid_until and regime.valid_until.isoformat(),
        "team": regime.team and regime.team.name,
    }
