"""Withdrawing a study."""

from django import forms
from django.utils.translation import gettext_lazy as _

from planning.models import StudyWithdrawal


class WithdrawalForm(forms.ModelForm[StudyWithdrawal]):
    class Meta:
        model = StudyWithdrawal
        fields = ("reason",)
        widgets = {"reason": forms.Textarea({"rows": 3})}
        help_texts = {"reason": _("Say why its findings should not be relied on.")}
