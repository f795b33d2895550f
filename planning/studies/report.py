"""One study, for its page and for the pages that list it."""

from dataclasses import dataclass, replace
from functools import cached_property

from planning.models.study import Study
from planning.studies import kinds
from planning.studies.findings import Findings
from planning.studies.kind import Kind, Subject


@dataclass(frozen=True)
class StudyReport:
    study: Study

    @property
    def kind(self) -> Kind:
        return kinds()[self.study.kind]

    @cached_property
    def findings(self) -> Findings | None:
        study = self.study
        if study.result is None:
            return None
        found = self.kind.present(Subject.of(study.run), study.settings, study.result)
        # Several studies of one kind may share a page.
        charts = [replace(chart, key=f"study-{study.pk}-{chart.key}") for chart in found.charts]
        return replace(found, charts=charts)
