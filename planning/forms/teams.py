"""The forms of a team's managers."""

from django import forms
from django.contrib.auth.forms import UserCreationForm, UsernameField
from django.utils.translation import gettext_lazy as _

from planning.models import Membership, Role, Team, User


class DecisionForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"), max_length=2000, help_text=_("Kept in the audit trail, with your name.")
    )


def _role_field() -> forms.ChoiceField:
    help_text = Membership._meta.get_field("role").help_text
    return forms.ChoiceField(label=_("Role"), choices=Role.choices, help_text=help_text)


class ExistingMemberForm(DecisionForm):
    """Names are typed, not chosen, since a list would show every team's people."""

    username = UsernameField(label=_("Username"), help_text=_("The name that they sign in with."))
    role = _role_field()
    field_order = ("username", "role")

    def clean_username(self) -> User:
        if user := User.objects.filter(username=self.cleaned_data["username"]).first():
            return user
        raise forms.ValidationError(
            _("No account has this name. Check its spelling and capitals, or create an account.")
        )


class NewMemberForm(UserCreationForm[User]):
    role = _role_field()
    reason = DecisionForm.base_fields["reason"]

    class Meta:
        model = User
        fields = ("username", "first_name", "last_name", "email")
        labels = {"email": _("E-mail address")}


class RoleForm(DecisionForm):
    seen = forms.ChoiceField(choices=Role.choices, widget=forms.HiddenInput)
    role = _role_field()
    field_order = ("role",)


class ApprovalsForm(DecisionForm):
    required_approvals = forms.TypedChoiceField(
        label=_("A plan comes into force after"),
        coerce=int,
        choices={1: _("One approval"), 2: _("Two approvals, by different people")},
        widget=forms.RadioSelect,
    )
    field_order = ("required_approvals",)


class ShareForm(DecisionForm):
    team = forms.CharField(label=_("Team"), help_text=_("Its full name, as its members see it."))
    field_order = ("team",)

    def clean_team(self) -> Team:
        name = self.cleaned_data["team"]
        if team := Team.objects.filter(name=name).first():
            return team
        raise forms.ValidationError(_("No team has this name. Check its spelling and capitals."))
