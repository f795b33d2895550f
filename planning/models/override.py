"""One parameter that a scenario sets differently from its ring."""

from typing import Any, cast

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from planning.models import limits
from planning.models.audited import Audited
from planning.models.catalogue import DesignsField
from planning.models.ring import DikeRing
from planning.models.scenario import Scenario
from planning.models.segment import Segment
from planning.models.visibility import VisibleQuerySet
from planning.parameters import reliability, ring, segment

RING_PARAMETERS = tuple(each.name for each in ring.RING_PARAMETERS)
SEGMENT_PARAMETERS = tuple(each.name for each in segment.SEGMENT_PARAMETERS)
RELIABILITY_PARAMETERS = tuple(each.name for each in reliability.RELIABILITY_PARAMETERS)
# All that an override can set.
OF_RING = (*RING_PARAMETERS, reliability.MECHANISMS.name)
OF_SEGMENT = (*SEGMENT_PARAMETERS, *RELIABILITY_PARAMETERS)


def parameter_field(parameter: str) -> "models.Field[Any, Any]":
    """The field of the ring or segment that a parameter names: its label, help and checks."""
    owner = DikeRing if parameter in OF_RING else Segment
    return cast("models.Field[Any, Any]", owner._meta.get_field(parameter))


def parameter_choices() -> list[tuple[str, str]]:
    names = (*OF_RING, *OF_SEGMENT)
    return [(name, str(parameter_field(name).verbose_name)) for name in names]


class Override(Audited):
    """Wins over the ring and the outlooks. One for a named segment wins over one for all."""

    scenario = models.ForeignKey(
        Scenario, models.CASCADE, related_name="overrides", verbose_name=_("scenario")
    )
    segment = models.ForeignKey(
        Segment,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="overrides",
        verbose_name=_("segment"),
        help_text=_("Empty: the ring as a whole, or every segment."),
    )
    parameter = models.CharField(_("parameter"), max_length=50, choices=parameter_choices)
    value = DesignsField(
        _("value"),
        null=True,
        blank=True,
        help_text=_("In the parameter's unit. For the reference segment: its name."),
    )

    ring_path = "scenario__ring__"
    objects = VisibleQuerySet["Override"].as_manager()

    class Meta:
        verbose_name = _("override")
        verbose_name_plural = _("overrides")
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(
                fields=("scenario", "segment", "parameter"), name="one_override_per_segment"
            ),
            models.UniqueConstraint(
                fields=("scenario", "parameter"),
                condition=Q(segment=None),
                name="one_override_per_ring",
            ),
        )

    def __str__(self) -> str:
        label = dict(parameter_choices()).get(self.parameter, self.parameter)
        return f"{self.segment}, {label}" if self.segment else label

    def clean(self) -> None:
        if self.segment and self.parameter in OF_RING:
            raise ValidationError({"segment": _("This parameter belongs to the ring as a whole.")})
        if self.segment and self.scenario_id and self.segment.ring_id != self.scenario.ring_id:
            raise ValidationError({"segment": _("Choose a segment of this ring.")})
        if self.parameter in (*OF_RING, *OF_SEGMENT):
            try:
                self.value = self._clean_value()
            except ValidationError as error:
                raise ValidationError({"value": error.messages}) from error

    def _clean_value(self) -> object:
        if self.parameter == "reference_segment":
            return None if self.value is None else str(self.value)
        field = parameter_field(self.parameter)
        if isinstance(field, models.IntegerField) and isinstance(self.value, float):
            # Django would cut 7.5 down to 7 without a word.
            if not self.value.is_integer():
                raise ValidationError(_("Enter a whole number."))
        elif self.value is None and field.blank and not field.null:
            return field.get_default()
        value = field.clean(self.value, None)
        limits.check_value(field, value)
        return value
