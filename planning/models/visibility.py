"""The one rule for who sees what.

A user sees the rings of their teams, the rings shared with those teams, and all that belongs to
those rings. Superusers see everything, and anyone signed out or deactivated sees nothing.
"""

from typing import Self, TypeAlias, TypeVar

from django.apps import apps
from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.db.models import Q

from planning.models.user import User

Visitor: TypeAlias = User | AnonymousUser
Row = TypeVar("Row", bound=models.Model)


def team_ids(user: User) -> models.QuerySet[models.Model, object]:
    """A subquery of the teams that the user is a member of."""
    ids: models.QuerySet[models.Model, object]
    ids = apps.get_model("planning", "Membership").objects.filter(user=user).values("team")
    return ids


def ring_is_visible(user: User, path: str) -> Q:
    """The rule, for the ring at `path`. Subqueries, unlike joins, repeat no rows."""
    teams = team_ids(user)
    shared = apps.get_model("planning", "RingShare").objects.filter(team__in=teams).values("ring")
    return Q((f"{path}team__in", teams)) | Q((f"{path}pk__in", shared))


class VisibleQuerySet(models.QuerySet[Row]):
    """Rows that are visible when their ring is."""

    @property
    def ring_path(self) -> str:
        """A model states its own where it does not point at its ring itself."""
        return getattr(self.model, "ring_path", "ring__")

    def visible_to(self, user: Visitor) -> Self:
        if not isinstance(user, User) or not user.is_active:
            return self.none()
        return self.all() if user.is_superuser else self.filter(self._seen_by(user))

    def _seen_by(self, user: User) -> Q:
        return ring_is_visible(user, self.ring_path)


class PresetQuerySet(VisibleQuerySet[Row]):
    """Reusable settings: those that ship with the product, and those of the user's teams."""

    def _seen_by(self, user: User) -> Q:
        return Q(team=None) | Q(team__in=team_ids(user))

    def usable_by(self, team_id: int) -> Self:
        """What a scenario on a ring of this team may choose from."""
        return self.filter(Q(team=None) | Q(team=team_id))
