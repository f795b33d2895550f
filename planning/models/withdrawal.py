"""That a study no longer counts, and why. A row of its own, since a study's columns are sealed."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.models.append_only import AppendOnly, RecordQuerySet
from planning.models.study import Study
from planning.models.user import User


class StudyWithdrawal(AppendOnly):
    study = models.OneToOneField(
        Study, models.PROTECT, related_name="withdrawal", verbose_name=_("study")
    )
    reason = models.TextField(_("reason"), max_length=2000)
    withdrawn_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("withdrawn by")
    )
    created_at = models.DateTimeField(_("withdrawn on"), default=timezone.now)

    ring_path = "study__version__scenario__ring__"
    objects = RecordQuerySet["StudyWithdrawal"].as_manager()

    class Meta:
        verbose_name = _("withdrawal of a study")
        verbose_name_plural = _("withdrawals of studies")
        ordering = ("pk",)

    def __str__(self) -> str:
        return _("Study %(number)s, withdrawn") % {"number": self.study_id}
