"""The filter of the audit trail, and the moment at which to view a ring."""

from datetime import datetime, time
from typing import Any

from django import forms
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models import DikeRing, Membership, User, limits
from planning.models.acting import Source
from planning.models.visibility import Visitor
from planning.presentation.changes import field_choices

LARGEST_ID = 2**63 - 1


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    default_validators = [*limits.DAY]


class ChangeFilter(forms.Form):
    """Its fields are the arguments of `Change.objects.matching`."""

    ring = forms.IntegerField(
        label=_("Dike ring"), required=False, min_value=1, max_value=LARGEST_ID, widget=forms.Select
    )
    # Typed, with suggestions: those who have left a team are still in its trail.
    user = forms.CharField(
        label=_("User"),
        required=False,
        widget=forms.TextInput({"list": "usernames", "autocomplete": "off"}),
    )
    field = forms.ChoiceField(label=_("Field"), required=False)
    source = forms.ChoiceField(
        label=_("Entrance"), required=False, choices=[("", _("All")), *Source.choices]
    )
    since = DayField(label=_("From"), required=False)
    until = DayField(label=_("Up to and including"), required=False)

    def __init__(self, data: Any, visitor: Visitor) -> None:
        super().__init__(data)
        rings = DikeRing.objects.visible_to(visitor).only("code", "name")
        self.rings = {ring.pk: str(ring) for ring in rings}
        self.list_rings()
        self.fields["field"].choices = [("", _("All")), *field_choices()]  # type: ignore[attr-defined]
        members = Membership.objects.visible_to(visitor).values("user")
        known = User.objects.filter(Q(pk__in=members) | Q(pk=visitor.pk)).order_by("username")
        self.usernames = known.values_list("username", flat=True)

    def list_rings(self) -> None:
        self.fields["ring"].widget.choices = [("", _("All")), *self.rings.items()]

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", _("The last day lies before the first."))


class MomentForm(forms.Form):
    date = DayField(label=_("Date"))
    time = forms.TimeField(
        label=_("Time"),
        required=False,
        widget=forms.TimeInput({"type": "time", "step": 1}),
        help_text=_("Empty: the end of the day."),
    )

    def moment(self) -> datetime:
        """The end of the second that was asked for, since the trail shows whole seconds."""
        clock = self.cleaned_data["time"] or time.max
        day = self.cleaned_data["date"]
        return timezone.make_aware(datetime.combine(day, clock.replace(microsecond=999_999)))
