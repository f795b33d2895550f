"""`backup` and `restore`. On PostgreSQL the suite also moves the data to SQLite and back."""

import gzip
import hashlib
import io
import json
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, connections

from planning.backup import tables
from planning.models import Run, Team, User
from planning.operations import jobs
from planning.operations.audit import hash_chain
from planning.operations.documents import presets
from planning.operations.jobs import reconciler
from tests.elsewhere import Installation
from tests.released.everything import fill, stored_models

pytestmark = pytest.mark.django_db(transaction=True)


def manage(*arguments):
    call_command(*arguments, stdout=io.StringIO())


def wipe():
    manage("flush", "--no-input")


def all_rows():
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values())
        for model in stored_models()
    }


@pytest.fixture
def file(tmp_path):
    return tmp_path / "dikesite.backup"


@pytest.fixture
def small_backup(file, analyst):
    """Of a team with one member. The installation is empty again."""
    manage("backup", file)
    wipe()
    return file


def rewrite(file, old, new, *, checksum):
    *lines, last = gzip.decompress(file.read_bytes()).splitlines(keepends=True)
    body = b"".join(lines)
    assert old in body
    body = body.replace(old, new, 1)
    if checksum:
        last = b'{"sha256":"%s"}\n' % hashlib.sha256(body).hexdigest().encode()
    file.write_bytes(gzip.compress(body + last))


def test_every_row_survives_a_journey_through_new_installations(file, tmp_path):
    fill()
    before, head = all_rows(), hash_chain.verify().sha256
    highest_team = max(row["id"] for row in before["planning.HistoricalTeam"])
    manage("backup", file)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    laptop = Installation(tmp_path / "laptop")
    laptop.manage("restore", file)
    laptop.manage("backup", file)
    wipe()
    presets.install()
    manage("restore", file)

    assert all_rows() == before
    assert hash_chain.verify().sha256 == head
    assert highest_team not in Team.objects.values_list("pk", flat=True)
    assert Team.objects.create(name="New").pk == highest_team + 1


def test_a_backup_from_before_an_upgrade_is_migrated_on(file, analyst):
    before = all_rows()
    manage("migrate", "sessions", "zero")
    try:
        manage("backup", file)
    finally:
        manage("migrate")
    assert b"sessions.0001" not in gzip.decompress(file.read_bytes())
    wipe()
    manage("restore", file)
    assert all_rows() == before


def test_a_backup_is_of_one_moment_and_keeps_no_writer_waiting(file, analyst, monkeypatch):
    before, rows_of = all_rows(), tables.rows_of

    def write(name):
        Team.objects.create(name=name)
        connections.close_all()

    def rows_while_another_writes(model):
        with ThreadPoolExecutor() as other:
            other.submit(write, model._meta.label).result()
        return rows_of(model)

    monkeypatch.setattr(tables, "rows_of", rows_while_another_writes)
    manage("backup", file)
    assert Team.objects.count() > len(stored_models())
    wipe()
    manage("restore", file)
    assert all_rows() == before


def test_a_run_on_its_last_attempt_is_solved_after_a_restore(file, queued_run, queue):
    jobs.claim(Run, queued_run.pk, "a worker")
    silent_since = queued_run.created_at - reconciler.LONGEST_SILENCE
    Run.objects.update(attempts=reconciler.MAX_ATTEMPTS, heartbeat_at=silent_since)
    manage("backup", file)
    wipe()
    manage("restore", file)
    reconciler.reconcile()
    jobs.perform_here(queued_run)
    assert queued_run.status == "optimal"


def test_an_installation_with_data_is_refused(small_backup):
    User.objects.create_user("first")
    before = all_rows()
    with pytest.raises(CommandError, match="holds data already"):
        manage("restore", small_backup)
    assert all_rows() == before


def test_a_bad_file_is_refused_with_the_cause(small_backup):
    sound, before = small_backup.read_bytes(), all_rows()

    def refused(cause):
        with pytest.raises(CommandError, match=cause):
            manage("restore", small_backup)
        small_backup.write_bytes(sound)

    for content, cause in [
        (b"", "not a file that `backup` wrote"),
        (json.dumps({"format": 1}).encode(), "not a file that `backup` wrote"),
        (sound[: len(sound) // 2], "cut off"),
        (sound[:-1], "cut off"),
        (gzip.compress(gzip.decompress(sound).rpartition(b'{"sha256"')[0]), "cut off"),
        (sound[:-99] + bytes([sound[-99] ^ 1]) + sound[-98:], "damaged|altered|cut off"),
        (sound + sound, "altered"),
    ]:
        small_backup.write_bytes(content)
        refused(cause)
    rewrite(small_backup, b"Water board", b"Other board", checksum=False)
    refused("altered")
    rewrite(small_backup, b'"dikesite_backup":1', b'"dikesite_backup":2', checksum=True)
    refused("newer release")
    rewrite(small_backup, b'"migrations":[', b'"migrations":["planning.9999_x",', checksum=True)
    refused("newer release.*planning.9999_x")
    small_backup.unlink()
    refused("No such file")
    assert all_rows() == before


def test_a_restore_that_fails_late_leaves_nothing(small_backup, new_installation, tmp_path):
    rewrite(small_backup, b'"analyst@example.org"', b"null", checksum=True)
    before = all_rows()
    with pytest.raises(CommandError, match=r"refuses row \d+ of planning_user"):
        manage("restore", small_backup)
    assert all_rows() == before
    assert connection.get_autocommit()

    assert "Nothing was changed" in new_installation.manage("restore", small_backup, status=1)
    assert "has no tables" in new_installation.manage("backup", tmp_path / "other", status=1)


def test_a_backup_that_fails_keeps_the_earlier_one(small_backup, monkeypatch):
    earlier = small_backup.read_bytes()

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(CommandError, match="No space left"):
        manage("backup", small_backup)
    assert list(small_backup.parent.iterdir()) == [small_backup]
    assert small_backup.read_bytes() == earlier


def test_a_backup_replaces_nothing_but_a_backup(file):
    file.write_text("notes")
    for path in (file, file.parent):
        with pytest.raises(CommandError, match="not an earlier backup"):
            manage("backup", path)
    assert file.read_text() == "notes"
    with pytest.raises(CommandError, match="No such file"):
        manage("backup", file.parent / "missing" / "file")
