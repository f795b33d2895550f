"""Teams, which their managers edit, and accounts, which only superusers see."""

from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from planning.admin.access import ChildInline, EditableAdmin
from planning.admin.conflicts import NoticesOthers
from planning.admin.reasons import AsksWhy
from planning.models import Membership, Team, User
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


@admin.register(User)
class UserAdmin(NoticesOthers, AsksWhy, auth_admin.UserAdmin[User]):
    inlines = (MembershipInline,)
    list_filter = ("is_active", "is_staff", "is_superuser")
    readonly_fields = ("last_login", "date_joined")
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email")}),
        (_("Access"), {"fields": ("is_active", "is_staff", "is_superuser")}),
        (_("Dates"), {"fields": ("last_login", "date_joined")}),
    )

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """The audit trail names its users for good: deactivate an account instead."""
        return False
