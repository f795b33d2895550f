"""One study, for its page and for the pages that list it."""

from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

from planning.models import Study, StudyWithdrawal
from planning.studies import kinds
from planning.studies.findings import Findings
from planning.studies.kind import Kind, Subject


@dataclass(frozen=True)
class StudyReport:
    study: Study

    @property
    def kind(self) -> Kind:
        return kinds()[self.study.kind]

    @property
    def withdrawal(self) -> StudyWithdrawal | None:
        return getattr(self.study, "withdrawal", None)

    @cached_property
    def findings(self) -> Findings | None:
        study = self.study
        if study.result is None:
            return None
        subject = Subject.of(study.run)
        found = self.kind.present(subject, study.settings, study.result)
        # Several studies of one kind may share a page.
        charts = [replace(chart, key=f"study-{study.pk}-{chart.key}") for chart in found.charts]
        warnings = [*found.warnings, *self.kind.defaults(subject, study.settings)]
        headline = found.headline
        if self.withdrawal:
            headline = _("Withdrawn: %(finding)s") % {"finding": headline}
        return replace(found, headline=headline, warnings=warnings, charts=charts)
