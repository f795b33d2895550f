"""Starting a study as a user does: with the form's suggestions, and what they type over them."""

from planning.operations import jobs
from planning.studies import kinds, lifecycle
from planning.studies.kind import Subject
from planning.studies.report import StudyReport


def perform_parts(study):
    """Do the waiting parts in this process, with no queue, and read the outcome."""
    for part in study.parts.order_by("number"):
        jobs.perform_here(part)
    study.refresh_from_db()


def filled_in(run, key, **typed):
    context = {"run": run, "subject": Subject.of(run)}
    blank = kinds()[key].form(**context)
    suggested = {field.name: field.value() for field in blank if field.value() is not None}
    return kinds()[key].form(suggested | typed, **context)


def start(run, key, by, **typed):
    form = filled_in(run, key, **typed)
    assert form.is_valid(), form.errors
    return lifecycle.start_study(run, key, form.settings(), by=by)


def carry_out(run, key, **typed):
    study = start(run, key, run.started_by, **typed)
    perform_parts(study)
    assert study.state == "finished", study.error
    return study


def findings(run, key, **typed):
    return StudyReport(carry_out(run, key, **typed)).findings


def rows_of(found, key):
    return next(table.rows for table in found.tables if table.key == key)
