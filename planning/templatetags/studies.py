"""What the pages of versions, runs and reviews say about studies."""

from django import template

from planning.models import Run, RunState, ScenarioVersion
from planning.studies.report import StudyReport

register = template.Library()


@register.filter
def listed_studies(version: ScenarioVersion) -> list[StudyReport]:
    rows = version.studies.select_related("started_by", "withdrawal").defer("settings", "result")
    return [StudyReport(study) for study in rows]


@register.filter
def finished_studies(version: ScenarioVersion) -> list[StudyReport]:
    """Oldest first, so that what a reviewer has seen keeps its place."""
    related = ("started_by", "run", "withdrawal__withdrawn_by")
    rows = version.studies.filter(state=RunState.FINISHED).select_related(*related)
    studies = list(rows.order_by("finished_at", "pk"))
    for study in studies:
        study.run.version = version
    return [StudyReport(study) for study in studies]


@register.filter
def run_to_study(version: ScenarioVersion) -> Run | None:
    return version.runs.answers().filter(objective__isnull=False).only("version").first()
