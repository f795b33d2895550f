"""The options of a run."""

from django import forms
from django.utils.translation import gettext_lazy as _

import solver
from planning.forms.fields import NumberField
from planning.models import validators
from planning.parameters import numbers

MODELS = {
    "c": _("C: any ring (D where damage depends on height)"),
    "a": _("A: a linear programme, for one segment"),
    "b": _("B: for one damage for all segments"),
    "dp": _("Dynamic programming, for few segments"),
}
PREPROCESSING = {
    "full": _("Full (fastest)"),
    "paper": _("The paper's three techniques alone"),
    "none": _("None (can take many minutes)"),
}
DEFAULTS = solver.Options()


def below_one(gap: float) -> None:
    if not 0 <= gap < 1:
        raise forms.ValidationError(_("Enter a gap from 0 to below 100%, such as 0.1%."))


class SolveForm(forms.Form):
    """An empty option keeps the solver's default."""

    message = forms.CharField(
        label=_("Message for the new version"),
        required=False,
        max_length=2000,
        help_text=_("Solving saves the inputs as a version. Say what changed, and why."),
    )
    model = forms.ChoiceField(
        label=_("Model"),
        choices=MODELS,
        required=False,
        initial=DEFAULTS.model,
        help_text=_("Every model that applies finds the same optimum."),
    )
    preprocess = forms.ChoiceField(
        label=_("Preprocessing"),
        choices=PREPROCESSING,
        required=False,
        initial=DEFAULTS.preprocess,
        help_text=_("How much is ruled out before the model is built."),
    )
    gap = NumberField(
        numbers.PERCENTAGE,
        label=_("Gap"),
        required=False,
        initial=DEFAULTS.gap,
        validators=[below_one],
        help_text=_("Stop once no plan can be cheaper by more than this share, such as 0.1%."),
    )
    time_limit = NumberField(
        label=_("Time limit (seconds)"),
        required=False,
        validators=[validators.positive],
        help_text=_("Then keep the best plan so far, with its lower bound."),
    )

    def options(self) -> solver.Options:
        typed = self.cleaned_data.items()
        return solver.Options(**{k: v for k, v in typed if k != "message" and v not in (None, "")})
