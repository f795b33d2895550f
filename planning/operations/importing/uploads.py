"""Keeping files between the preview of an import and its confirmation."""

from collections.abc import Sequence
from dataclasses import asdict

from django.db import transaction

from planning.files.column_choices import ColumnChoice
from planning.files.contents import ReadSettings
from planning.files.reading import read_rings
from planning.files.tool_settings import ToolSettings
from planning.models import Team, Upload, UploadFile, User
from planning.operations.importing.plan import ImportPlan
from planning.operations.importing.storing import Delivery, import_rings, preview

MOST_WAITING = 5


def keep_upload(
    files: Sequence[tuple[str, bytes]], settings: ReadSettings, team: Team, *, by: User
) -> Upload:
    """Raises FileError, and keeps nothing, if the files cannot be imported."""
    preview(_delivery(files, settings), team, by=by)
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
    return _delivery(files, settings_of(upload))


@transaction.atomic
def confirm_upload(upload: Upload, delivery: Delivery, previewed: str) -> ImportPlan:
    """The files are read beforehand, so that no lock is held meanwhile."""
    plan = import_rings(delivery, upload.team, by=upload.user, previewed=previewed)
    upload.delete()
    return plan


def _delivery(files: Sequence[tuple[str, bytes]], settings: ReadSettings) -> Delivery:
    return Delivery([name for name, _content in files], settings, read_rings(files, settings))
