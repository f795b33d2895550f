"""Saving, branching and restoring a version."""

from django import forms
from django.utils.translation import gettext_lazy as _


class SaveVersionForm(forms.Form):
    message = forms.CharField(
        label=_("Message"), max_length=2000, help_text=_("Say what changed, and why.")
    )


class BranchForm(forms.Form):
    name = forms.CharField(label=_("Name of the new scenario"), max_length=200)
    message = forms.CharField(
        label=_("Message"),
        required=False,
        max_length=2000,
        help_text=_("For its first version. Say what the branch is for."),
    )


class RestoreForm(forms.Form):
    message = forms.CharField(
        label=_("Message"), max_length=2000, help_text=_("Say why you go back to these inputs.")
    )
    revision = forms.IntegerField(min_value=0, max_value=2**31 - 1, widget=forms.HiddenInput)
