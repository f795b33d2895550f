"""Keeping files between the preview of an import and its confirmation."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from django.db import transaction

from planning.files.column_choices import ColumnChoice
from planning.files.contents import FileError, FileFault, ReadSettings, SeenColumn
from planning.files.reading import read_rings
from planning.files.tool_settings import ToolSettings
from planning.models import Team, Upload, UploadFile, User
from planning.operations.importing.if_exists import IfExists
from planning.operations.importing.plan import ImportPlan
from planning.operations.importing.remembered_columns import remember, with_remembered
from planning.operations.importing.storing import Delivery, import_rings, preview
from planning.operations.teams.permissions import require_editor

MOST_WAITING = 5


def keep_upload(
    files: Sequence[tuple[str, bytes]], settings: ReadSettings, team: Team, *, by: User
) -> Upload:
    """Raises FileError, and keeps nothing, if the files cannot be imported."""
    preview_or_beside(_delivery(files, settings, team), team, by=by)
    return keep_unread(files, settings, team, by=by)


def preview_or_beside(
    delivery: Delivery, team: Team, *, by: User
) -> tuple[ImportPlan, Sequence[FileFault]]:
    """Files that cannot replace a ring may still make a new one. The faults then say why."""
    try:
        return preview(delivery, team, by=by), ()
    except FileError as error:
        return preview(replace(delivery, if_exists=IfExists.NEW), team, by=by), error.faults


def keep_unread(
    files: Sequence[tuple[str, bytes]], settings: ReadSettings, team: Team, *, by: User
) -> Upload:
    """Also for files that were refused, which another choice of columns may mend."""
    require_editor(by, team.pk)
    with transaction.atomic():
        upload = Upload.objects.create(user=by, team=team, settings=asdict(settings))
        for name, content in files:
            UploadFile.objects.create(upload=upload, name=name, content=content)
        for earlier in Upload.objects.filter(user=by).order_by("-pk")[MOST_WAITING:]:
            earlier.delete()
        Upload.objects.discard_expired()
    return upload


def settings_of(upload: Upload) -> ReadSettings:
    stored = upload.settings
    columns = tuple(ColumnChoice(**choice) for choice in stored.get("columns", ()))
    return ReadSettings(**{**stored, "tool": ToolSettings(**stored["tool"]), "columns": columns})


def read_upload(upload: Upload) -> Delivery:
    files = [(file.name, bytes(file.content)) for file in upload.files.all()]
    return _delivery(files, settings_of(upload), upload.team)


def columns_seen(upload: Upload) -> tuple[SeenColumn, ...]:
    try:
        return read_upload(upload).reading.columns
    except FileError as error:
        return error.columns


def choose_columns(upload: Upload, choices: tuple[ColumnChoice, ...]) -> None:
    upload.settings |= {"columns": [asdict(choice) for choice in choices]}
    Upload.objects.filter(pk=upload.pk).update(settings=upload.settings)


@transaction.atomic
def confirm_upload(upload: Upload, delivery: Delivery, previewed: str) -> ImportPlan:
    """The files are read beforehand, so that no lock is held meanwhile."""
    plan = import_rings(delivery, upload.team, by=upload.user, previewed=previewed)
    reason = ", ".join(delivery.names)
    remember(delivery.settings.columns, upload.team, by=upload.user, reason=reason)
    upload.delete()
    return plan


def _delivery(files: Sequence[tuple[str, bytes]], settings: ReadSettings, team: Team) -> Delivery:
    reading = read_rings(files, with_remembered(settings, team))
    return Delivery([name for name, _content in files], settings, reading)
