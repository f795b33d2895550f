"""Teams, which their managers edit, and accounts, which only superusers see."""

from typing import Any, cast

from django import forms
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import UserChangeForm
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from planning.admin.access import ChildInline, EditableAdmin
from planning.admin.conflicts import NoticesOthers
from planning.admin.reasons import AsksWhy
from planning.models import AccountStepKind, Membership, Team, User
from planning.operations.teams.custody import Custody, confirm_account, note_key, usernames
from planning.operations.teams.permissions import MANAGERS


class MembershipInline(ChildInline):
    model = Membership
    editors = MANAGERS

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        # The form lists every account, which is for superusers' eyes only.
        return request.user.is_superuser


@admin.register(Team)
class TeamAdmin(EditableAdmin):
    team_path = "pk"
    editors = MANAGERS
    search_fields = ("name",)
    inlines = (MembershipInline,)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.is_superuser

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser


class AccountForm(UserChangeForm[User]):
    confirm = forms.BooleanField(
        label=_("Confirm account"),
        required=False,
        help_text=_("You have checked that one person, and nobody else, can sign in with it."),
    )


@admin.register(User)
class UserAdmin(NoticesOthers, AsksWhy, auth_admin.UserAdmin[User]):
    inlines = (MembershipInline,)
    form = AccountForm
    list_filter = ("is_active", "is_staff", "is_superuser")
    readonly_fields = ("last_login", "date_joined", "keyholders")
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email")}),
        (_("Access"), {"fields": ("is_active", "is_staff", "is_superuser")}),
        (_("Four eyes"), {"fields": ("keyholders", "confirm")}),
        (_("Dates"), {"fields": ("last_login", "date_joined")}),
    )

    @admin.display(description=_("Cannot approve the work of"))
    def keyholders(self, account: User) -> str:
        return ", ".join(usernames(Custody().keyholders(account.pk))) or "-"

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        by = cast(User, request.user)
        if not change:
            note_key(obj, AccountStepKind.CREATED, by=by)
        elif form.cleaned_data.get("confirm"):
            try:
                confirm_account(obj, by=by, reason=form.cleaned_data["reason"])
            except PermissionDenied as error:
                messages.error(request, str(error))
            except ValidationError as error:
                messages.warning(request, " ".join(error.messages))

    @transaction.atomic
    def user_change_password(
        self, request: HttpRequest, id: str, form_url: str = ""
    ) -> HttpResponse:
        before = self.get_object(request, id)
        response = super().user_change_password(request, id, form_url)
        after = self.get_object(request, id)
        if before and after and after.password != before.password and after.has_usable_password():
            note_key(after, AccountStepKind.PASSWORD_SET, by=cast(User, request.user))
        return response

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """The audit trail names its users for good: deactivate an account instead."""
        return False
