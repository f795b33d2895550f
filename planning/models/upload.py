"""Files that wait between the preview of an import and its confirmation."""

from datetime import timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models.team import Team
from planning.models.user import User
from planning.models.visibility import Visitor

KEPT_FOR = timedelta(days=1)


class UploadQuerySet(models.QuerySet["Upload"]):
    def discard_expired(self) -> None:
        # Workers call this often, and even a deletion of nothing waits for SQLite's write lock.
        if (expired := self.filter(created_at__lt=timezone.now() - KEPT_FOR)).exists():
            expired.delete()

    def visible_to(self, user: Visitor) -> "UploadQuerySet":
        """Until it is confirmed, an upload is its sender's alone."""
        if not isinstance(user, User):
            return self.none()
        return self.filter(user=user, created_at__gte=timezone.now() - KEPT_FOR)


class Upload(models.Model):
    """In the database, since the next request may reach another host. It is not audited."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", verbose_name=_("user"))
    team = models.ForeignKey(Team, models.CASCADE, related_name="+", verbose_name=_("team"))
    settings = models.JSONField(_("settings"), default=dict)
    created_at = models.DateTimeField(_("created"), default=timezone.now)

    objects = UploadQuerySet.as_manager()

    def __str__(self) -> str:
        return ", ".join(self.files.values_list("name", flat=True))

    def get_absolute_url(self) -> str:
        return reverse("import-preview", args=[self.pk])


class UploadFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(_("name"), max_length=255)
    content = models.BinaryField()

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.name
