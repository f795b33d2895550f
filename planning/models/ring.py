"""A dike ring: the area that floods when any of its segments fails."""

import re
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from planning.models import validators
from planning.models.audited import Audited, Revised
from planning.models.fields import number, optional_list
from planning.models.shapes import Shape
from planning.models.team import Team
from planning.models.visibility import VisibleQuerySet
from planning.parameters import described


def natural_key(code: str) -> str:
    """Text that sorts codes as people do: 2, 13, 13a, 16/1, 16/10, 100.

    It holds letters and digits only, on whose order all database collations agree.
    """
    parts = re.findall(r"[0-9]+|[^\W0-9_]+", code.casefold())
    return "".join(part.zfill(8) if part.isdigit() else part for part in parts)[:255]


class DikeRing(Revised):
    team = models.ForeignKey(Team, models.PROTECT, related_name="rings", verbose_name=_("team"))
    code = models.CharField(
        _("code"), max_length=50, help_text=_("Such as 13a or 16/1; unique within the team.")
    )
    sort_key = models.CharField(max_length=255, editable=False, db_index=True)
    name = models.CharField(_("name"), max_length=200)
    source = models.TextField(
        _("source"), blank=True, help_text=_("Where the figures come from, and their caveats.")
    )
    invented = models.BooleanField(
        _("invented"), default=False, help_text=_("The figures describe no real dike.")
    )
    archived = models.BooleanField(
        _("archived"),
        default=False,
        help_text=_("Left out of the list of rings and of new batches. Nothing is deleted."),
    )
    shared_with: "models.ManyToManyField[Team, RingShare]" = models.ManyToManyField(
        Team, through="RingShare", related_name="shared_rings", verbose_name=_("shared with")
    )

    damage_initial = number("damage_initial", validators.not_negative)
    damage_growth = number("damage_growth", validators.yearly_rate, default=0.0)
    damage_per_cm = number("damage_per_cm", validators.not_negative, default=0.0)
    reference_segment = models.ForeignKey(
        "Segment",
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        **described("reference_segment"),
    )
    mechanisms = optional_list("mechanisms", Shape("mechanisms"))
    # As `planning.files.baselines` writes them. Only an import sets these two.
    known_plans = models.JSONField(
        default=list, blank=True, editable=False, **described("known_plans")
    )
    section_norms = models.JSONField(
        null=True, blank=True, editable=False, **described("section_norms")
    )

    ring_path = ""
    objects = VisibleQuerySet["DikeRing"].as_manager()

    class Meta:
        verbose_name = _("dike ring")
        verbose_name_plural = _("dike rings")
        ordering = ("sort_key", "pk")
        constraints = (
            models.UniqueConstraint(fields=("team", "code"), name="ring_code_unique_in_team"),
            models.CheckConstraint(
                condition=Q(damage_initial__gte=0), name="ring_damage_not_negative"
            ),
        )

    def __str__(self) -> str:
        return self.name if self.name == self.code else f"{self.code} {self.name}"

    def save(self, **options: Any) -> None:
        self.sort_key = natural_key(self.code)
        if "code" in (options.get("update_fields") or ()):
            options["update_fields"] = [*options["update_fields"], "sort_key"]
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("ring", args=[self.pk])

    def clean(self) -> None:
        if self.reference_segment and self.reference_segment.ring_id != self.pk:
            raise ValidationError({"reference_segment": _("Choose a segment of this ring.")})


class RingShare(Audited):
    """Lets another team read a ring, with its scenarios and runs."""

    ring = models.ForeignKey(
        DikeRing, models.CASCADE, related_name="shares", verbose_name=_("dike ring")
    )
    team = models.ForeignKey(Team, models.CASCADE, related_name="+", verbose_name=_("team"))

    objects = VisibleQuerySet["RingShare"].as_manager()

    class Meta:
        verbose_name = _("read-only share")
        verbose_name_plural = _("read-only shares")
        constraints = (models.UniqueConstraint(fields=("ring", "team"), name="ring_shared_once"),)

    def __str__(self) -> str:
        return f"{self.ring}, {self.team}"
