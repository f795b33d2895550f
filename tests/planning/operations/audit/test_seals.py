"""The trail and the history under the chain."""

import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.state import ProjectState

from planning.models import Change, DikeRing, Override, Segment, Team, User
from planning.models.audited import Audited
from planning.models.ledger import Seal
from planning.operations import audit
from planning.operations.audit import hash_chain, row_digests, seal_check, sealing
from planning.operations.scenarios.versions import save_version
from tests.planning.many_rows import repeat
from tests.planning.operations.audit.test_hash_chain import fault, sql, verify

# Seals take their place in PostgreSQL's chain at a commit.
committing = pytest.mark.django_db(transaction=True)
on_postgresql = pytest.mark.skipif(
    connection.vendor != "postgresql", reason="SQLite has one writer at a time"
)


@pytest.fixture
def edited(ring, analyst):
    ring.damage_initial = 600
    ring.changed_by(analyst, "Één nul minder").save()
    return ring


def trail_head():
    return hash_chain.check().trail.head


def in_own_connection(work, *arguments):
    try:
        return work(*arguments)
    finally:
        connection.close()


def test_every_history_is_sealed():
    kept = {model.history.model for model in apps.get_models() if issubclass(model, Audited)}
    assert set(row_digests.sealed_tables(apps).values()) == {Change, *kept}


@pytest.mark.parametrize("newest", [True, False])
@pytest.mark.parametrize(
    ("model", "name", "edits"),
    [
        (
            Change,
            "Line {} of the trail",
            ["user_id = {other}", "reason = 'x'", "new = '6000'", "at = '2001-01-01 12:00'"],
        ),
        (
            DikeRing.history.model,
            "Row {} of the dikering history",
            [
                *("history_user_id = {other}", "history_type = '-'", "id = id + 1"),
                *("history_date = '2001-01-01 12:00'", "damage_initial = damage_initial + 1e-9"),
            ],
        ),
    ],
)
def test_a_row_that_is_edited_deleted_or_inserted_is_named(
    edited, manager, model, name, edits, newest
):
    table, key = model._meta.db_table, model._meta.pk.column
    ids = sorted(model.objects.values_list("pk", flat=True))
    pk = ids[-1 if newest else 0]
    told = {f"UPDATE {table} SET {edit}": "was altered." for edit in edits}
    for statement, words in (told | {f"DELETE FROM {table}": "is missing."}).items():
        with transaction.atomic():
            sql(f"{statement.format(other=User.objects.create_user('x').pk)} WHERE {key} = {pk}")
            assert f"{name.format(pk)} {words}" in fault()
            transaction.set_rollback(True)
    assert "The trail is intact" in verify()

    forged = model.objects.get(pk=pk)
    forged.pk = None if newest else 0
    model.objects.bulk_create([forged])
    assert f"{name.format(forged.pk)} is not in the chain." in fault()


def test_neither_later_work_nor_a_migration_blesses_what_was_slipped_in(edited):
    last = Change.objects.first().pk
    repeat(Change, last, last, times=3)
    forged = Change.objects.filter(pk__gt=last).last().pk
    edited.name = "Renamed"
    edited.save()
    call_command("migrate", verbosity=0)
    assert f"Line {forged} of the trail is not in the chain, nor are 2 more" in fault()


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL refuses such values")
@pytest.mark.parametrize("edit", ["at = '2020-13-45 12:00'", "reason = x'00'"])
def test_a_line_that_cannot_be_read_is_named(edited, edit):
    pk = Change.objects.first().pk
    sql(f"UPDATE planning_change SET {edit} WHERE id = {pk}")
    assert f"Line {pk} of the trail was altered" in fault()


@committing
def test_a_seal_that_is_tampered_with_is_named(edited):
    for statement, named in [
        ("DELETE FROM planning_seal", "Seal 2 of the trail is missing."),
        ("UPDATE planning_seal SET digests = '[]'", "Seal 2 of the trail was altered."),
        ("UPDATE planning_seal SET position = NULL", "Seal 2 of the trail is missing."),
    ]:
        with transaction.atomic():
            sql(f"{statement} WHERE position = 2")
            assert named in fault()
            transaction.set_rollback(True)
    second = Seal.objects.get(position=2)
    second.previous = "0" * 64
    stored = Seal._base_manager.filter(position=2)
    stored.update(previous=second.previous, sha256=sealing.hash_of(second))
    assert "does not fit its neighbour" in fault()


@committing
def test_a_kept_trail_head_shows_that_lines_went_with_their_seal(edited):
    head = trail_head()
    assert f"Trail head: {head}" in verify("--head", head)
    sql(f"DELETE FROM planning_change WHERE id = {Change.objects.first().pk}")
    sql(f"DELETE FROM planning_seal WHERE sha256 = '{head}'")
    assert "intact" in verify()
    assert "cut short" in fault("--head", head)


@committing
def test_a_link_holds_the_trail_before_it(edited, scenario, analyst):
    save_version(scenario, by=analyst, message="First")
    sql("UPDATE planning_historicaldikering SET history_user_id = NULL")
    sql("DELETE FROM planning_seal")
    sealing.seal_all(apps)
    assert "it lacks the head that link 1 holds" in fault()


def test_deleting_segments_teams_and_accounts_breaks_nothing(edited, analyst):
    passer_by = User.objects.create_user("passer-by")
    # It changes nothing, so the history names them and the trail does not.
    edited.changed_by(passer_by).save()
    passer_by.delete()
    assert edited.history.first().history_user is None
    edited.segments.last().delete()
    team = edited.team
    edited.delete()
    team.delete()
    assert "The trail is intact" in verify()
    sql("UPDATE planning_historicaldikering SET history_user_id = NULL")
    assert "of the dikering history was altered" in fault()


def test_a_column_that_a_migration_adds_is_sealed_too(scenario, monkeypatch):
    with monkeypatch.context() as earlier:
        columns_of = row_digests.columns_of
        earlier.setattr(sealing, "columns_of", lambda t: sorted({*columns_of(t)} - {"name"}))
        sql("DELETE FROM planning_seal")
        sealing.seal_all(apps)
    head = trail_head()
    call_command("migrate", verbosity=0)
    seals = Seal.objects.count()
    sealing.seal_new_columns(ProjectState.from_apps(apps).apps)
    assert Seal.objects.count() == seals
    assert "The trail is intact" in verify("--head", head)
    sql("UPDATE planning_historicalsegment SET name = 'x'")
    assert "of the segment history was altered" in fault()


def test_rows_are_spelled_alike_in_either_database_and_in_every_release(scenario):
    value = {"b": [1e22, -0.0, 1, 1e-7, 0.1 + 0.2], "aa": "één"}
    override = Override.objects.create(scenario=scenario, parameter="upkeep_share", value=value)
    override.history.update(history_date="2030-07-01 14:00:00.123999+02:00")
    ids = [override.history.get().pk]
    [(_, values)] = row_digests.stored_rows(Override.history.model, ["history_date", "value"], ids)
    text = (
        r'["2030-07-01T12:00:00.123",'
        r'{"aa":"\u00e9\u00e9n","b":[1e+22,0.0,1.0,1e-07,0.30000000000000004]}]'
    )
    assert row_digests.digest(values) == hashlib.sha256(text.encode()).hexdigest()


def test_work_in_bulk_shares_seals_and_leaves_out_what_was_undone(ring, monkeypatch):
    monkeypatch.setattr(sealing, "ROWS_A_SEAL", 2)
    before, rows = Seal.objects.count(), list(ring.segments.all())
    with sealing.together():
        for rise in (0.1, 0.2, 0.3):
            rows[0].rise_cm_per_year = rise
            audit.save_all(rows, by=None, reason="Survey")
        with transaction.atomic():
            Team.objects.create(name="Undone")
            transaction.set_rollback(True)
    assert Seal.objects.count() == before + 4
    assert "The trail is intact" in verify()


@committing
def test_the_check_raises_no_alarm_while_others_write(ring, monkeypatch):
    chain, writers = seal_check._chain, 4

    def write(number):
        for turn in range(5):
            Team.objects.create(name=f"{number}, {turn}")

    def chain_amid_writers():
        with ThreadPoolExecutor(writers) as pool:
            list(pool.map(in_own_connection, [write] * writers, range(writers)))
        yield from chain()
        Team.objects.create(name="Last")

    with monkeypatch.context() as patch:
        patch.setattr(seal_check, "_chain", chain_amid_writers)
        head = trail_head()
    assert "The trail is intact" in verify("--head", head)
    assert not Seal.objects.filter(position=None)


@on_postgresql
@committing
def test_an_open_transaction_keeps_no_other_writer_waiting(ring):
    """With the chain's lock held until the commit, these two would wait for each other."""
    north, south = ring.segments.all()[:2]
    locked = threading.Event()

    def other():
        with transaction.atomic():
            Segment.objects.select_for_update().get(pk=south.pk)
            locked.set()
            south.changed_by(None, "Other").save()

    with ThreadPoolExecutor() as pool, transaction.atomic():
        north.save()
        done = pool.submit(in_own_connection, other)
        locked.wait(30)
        south.save()
    done.result()
    assert "The trail is intact" in verify()


@on_postgresql
@committing
def test_the_seals_of_a_writer_who_died_hold_and_are_placed_by_the_next(ring, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sealing, "_place_waiting", lambda: None)
        ring.save()
    with transaction.atomic():
        ring.history.first().delete()
        assert "of the dikering history is missing" in fault()
        transaction.set_rollback(True)
    assert Seal.objects.filter(position=None)
    Team.objects.create(name="Next")
    assert not Seal.objects.filter(position=None)
    assert "The trail is intact" in verify()
