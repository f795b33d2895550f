"""The forms of one's own account."""

from collections.abc import Mapping
from datetime import timedelta

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from planning.models import User


def attempted_username(request: HttpRequest, credentials: Mapping[str, str] | None) -> str:
    """The name that failed attempts count against: as the sign-in form reads it, spaces gone."""
    typed = (credentials or request.POST).get("username") or ""
    return User.normalize_username(typed.strip())


class AccountForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ("first_name", "last_name", "email")
        labels = {"email": _("E-mail address")}


class TokenForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=100, help_text=_("What it is for, such as a script's name.")
    )
    lifetime = forms.TypedChoiceField(
        label=_("Expires"),
        choices={
            7: _("After 7 days"),
            30: _("After 30 days"),
            90: _("After 90 days"),
            365: _("After a year"),
            "": _("Never"),
        },
        initial=90,
        required=False,
        coerce=lambda days: timedelta(days=int(days)),
        empty_value=None,
    )
