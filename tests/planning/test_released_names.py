"""The dotted names that release 0.1.0 gave in its manual, and left in queues."""

from importlib import import_module

import pytest
from django.apps import apps
from django.utils.module_loading import import_string

from planning.models import Job


@pytest.mark.parametrize(
    ("then", "now"),
    [
        ("files.reading.read_rings", "files.reading"),
        ("operations.jobs.enqueue", "operations.jobs.lifecycle"),
        ("operations.audit.acting", "operations.audit.trail"),
        ("operations.audit.save_all", "operations.audit.trail"),
        ("operations.audit_values.EVENTS", "operations.audit.row_values"),
        ("operations.attempts.move", "operations.jobs.attempts"),
        ("operations.documents.build_document", "operations.documents.building"),
        ("operations.runs.solve_scenario", "operations.runs.starting"),
        ("operations.importing.import_rings", "operations.importing.storing"),
        ("charts.Chart", "presentation.charts"),
        ("charts.chart.Chart", "presentation.charts.chart"),
    ],
)
def test_a_released_name_is_the_same_object(then, now):
    today = getattr(import_module(f"planning.{now}"), then.rpartition(".")[2])
    assert import_string(f"planning.{then}") is today


@pytest.mark.parametrize("function", ["perform", "give_way_or_perform"])
def test_a_job_that_was_queued_before_the_upgrade_runs(
    transactional_db, queue, queued_run, function
):
    job = queue.enqueue_call(
        f"planning.operations.jobs.{function}", ["planning.run", queued_run.pk]
    )
    queue.fetch_job(job.id).perform()
    queued_run.refresh_from_db()
    assert queued_run.status == "optimal"


def test_every_kind_of_job_names_a_function_that_exists():
    kinds = [model for model in apps.get_models() if issubclass(model, Job)]
    assert kinds and all(callable(import_string(kind.task)) for kind in kinds)
