"""A ring's main scenario, whose plan is its advice until a plan is in force."""

from collections.abc import Iterable
from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, OuterRef, Subquery
from django.utils.translation import gettext as _

from planning.models import DikeRing, MainScenario, Scenario, User
from planning.operations.scenarios.versions import create_scenario, own_scenarios
from planning.operations.teams.permissions import require_editor


def main_scenarios(rings: Iterable[DikeRing]) -> dict[int, Scenario]:
    """By ring id: the one that the team chose, or else the oldest. Never an archived one."""
    candidates = Scenario.objects.filter(ring=OuterRef("pk"), archived=False)
    best = candidates.order_by(F("chosen_as_main").asc(nulls_last=True), "pk").values("pk")[:1]
    wanted = DikeRing.objects.filter(pk__in=[ring.pk for ring in rings]).order_by()
    ids = wanted.annotate(main=Subquery(best)).values("main")
    return {scenario.ring_id: scenario for scenario in Scenario.objects.filter(pk__in=ids)}


def main_scenario(ring: DikeRing) -> Scenario | None:
    return main_scenarios([ring]).get(ring.pk)


@transaction.atomic
def choose_main(scenario: Scenario, *, by: User, reason: str = "") -> None:
    require_editor(by, scenario.ring.team_id)
    # Two who choose at once take turns.
    ring = DikeRing.objects.select_for_update().get(pk=scenario.ring_id)
    if ring.scenarios.filter(pk=scenario.pk, archived=True).exists():
        message = _("An archived scenario cannot be the main scenario. Unarchive it first.")
        raise ValidationError(message, code="archived")
    choice = MainScenario.objects.filter(ring=ring).first() or MainScenario(ring=ring)
    if choice.scenario_id != scenario.pk:
        choice.scenario = scenario
        choice.changed_by(by, reason.strip() or _("Chosen as the main scenario.")).save()


def add_base_case(ring: DikeRing, *, by: User) -> None:
    """Give a ring without a scenario of its own one with the default assumptions."""
    if not own_scenarios(ring).exists():
        # Segments that cannot be solved yet must still be saved. Their next edit tries again.
        with suppress(ValidationError):
            create_scenario(ring, by=by, name=_("Base case"))
