"""The tables that a set of migrations gives, which need not be those of today's models."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from planning.backup.archive import BackupError

Models = dict[str, type[Model]]


def applied_migrations() -> list[str]:
    return sorted(".".join(key) for key in MigrationRecorder(connection).applied_migrations())


def models_after(migrations: Collection[str]) -> Models:
    """Every model with a table, by label, those of history and of many-to-many fields included."""
    loader = MigrationLoader(None)
    if unknown := [key for key in _keys(migrations) if key not in loader.graph.nodes]:
        raise BackupError(
            f"The data is of a newer release of Dikesite: this one lacks the migration "
            f"{'.'.join(unknown[0])}. Install that release."
        )
    state = loader.project_state(_keys(migrations))
    return {
        model._meta.label_lower: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
    }


def rebuild_to(migrations: Collection[str]) -> None:
    """Give a database whose rows are of no value the tables of just these migrations."""
    applied = applied_migrations()
    if not set(applied) <= set(migrations):
        # Dropping spares every future migration the duty of being reversible.
        with connection.schema_editor() as editor:
            for model in models_after(applied).values():
                if not model._meta.auto_created:
                    editor.delete_model(model)
        MigrationRecorder(connection).flush()
    executor = MigrationExecutor(connection)
    missing = set(_keys(migrations)) - executor.loader.applied_migrations.keys()
    leaves = executor.loader.graph.leaf_nodes()
    steps = executor.migration_plan(leaves, clean_start=True)
    plan = [(one, back) for one, back in steps if (one.app_label, one.name) in missing]
    executor.migrate(leaves, plan=plan)


def _keys(migrations: Collection[str]) -> list[tuple[str, str]]:
    return [(app, name) for app, _, name in (label.partition(".") for label in migrations)]
