"""A way to strengthen a segment other than raising it."""

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.audited import Audited
from planning.models.fields import number, optional_number
from planning.models.segment import Segment
from planning.models.visibility import VisibleQuerySet
from planning.parameters import described


class Measure(Audited):
    """Taken at most once, and it stays."""

    segment = models.ForeignKey(
        Segment, models.CASCADE, related_name="measures", verbose_name=_("segment")
    )
    name = models.CharField(
        _("name"), max_length=200, help_text=_("Such as anti-piping; unique within the segment.")
    )
    cost = number("cost", validators.not_negative)
    cost_with_heightening = optional_number("cost_with_heightening", validators.not_negative)
    probability_factor = number(
        "probability_factor", validators.not_negative, MaxValueValidator(1), default=1.0
    )
    equivalent_cm = number("equivalent_cm", validators.not_negative, default=0.0)
    required_by_heightening = models.BooleanField(
        default=False, **described("required_by_heightening")
    )
    after_heightening = models.BooleanField(default=False, **described("after_heightening"))

    ring_path = "segment__ring__"
    objects = VisibleQuerySet["Measure"].as_manager()

    class Meta:
        verbose_name = _("measure")
        verbose_name_plural = _("measures")
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("segment", "name"), name="measure_name_unique_in_segment"
            ),
            models.CheckConstraint(condition=Q(cost__gte=0), name="measure_cost_not_negative"),
        )

    def __str__(self) -> str:
        return self.name
