"""The team's choice of the scenario that speaks for a ring."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from planning.models.audited import Audited
from planning.models.ring import DikeRing
from planning.models.scenario import Scenario
from planning.models.visibility import VisibleQuerySet


class MainScenario(Audited):
    """A row of its own, since choosing changes no input: it is no edit of the ring.

    A ring need not have one. `planning.operations.scenarios.main` says what holds then.
    """

    ring = models.OneToOneField(
        DikeRing, models.CASCADE, related_name="+", verbose_name=_("dike ring")
    )
    scenario = models.OneToOneField(
        Scenario, models.CASCADE, related_name="chosen_as_main", verbose_name=_("scenario")
    )

    objects = VisibleQuerySet["MainScenario"].as_manager()

    class Meta:
        verbose_name = _("main scenario")
        verbose_name_plural = _("main scenarios")

    def __str__(self) -> str:
        return str(self.scenario)
