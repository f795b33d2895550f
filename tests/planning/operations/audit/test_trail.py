from datetime import timedelta

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from planning.models import (
    Change,
    ImmutableError,
    Measure,
    Membership,
    Override,
    RingShare,
    Role,
    Segment,
)
from planning.operations import audit
from planning.operations.audit import Source, acting
from planning.operations.audit.revisions import Edit
from planning.operations.reviews import decisions
from planning.operations.rings.editing import update_segments
from planning.operations.runs import cancel_run
from planning.presentation.changes import wording


def told(change):
    words = wording(change)
    return change.object_name, words.field, words.old, words.new


def test_every_model_is_audited():
    """A new model derives from Audited, or gets a line in audit_values.EVENTS."""
    own = {
        model
        for model in apps.get_app_config("planning").get_models()
        if not hasattr(model, "instance_type")
    }
    unaudited = own - set(audit.audited_models())
    assert {model.__name__ for model in unaudited} == {
        "Catalogue",
        "Change",
        "Seal",
        "Link",
        "StudyPart",
        "Upload",
        "UploadFile",
    }


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("rise_cm_per_year", 0.7, ("Water level rise", "0.45 cm/year", "0.7 cm/year")),
        (
            "initial_probability",
            1 / 4000,
            ("Flood probability", "1/1,000 per year", "1/4,000 per year"),
        ),
        (
            "cost_steps",
            [{"from_cm": 0, "to_cm": 50, "cost": 42.5}, {"from_cm": 50, "to_cm": 80, "cost": 30}],
            ("Cost table", "–", "€42.5 million from 0 to 50 cm; €30 million from 50 to 80 cm"),
        ),
        (
            "probability_points",
            [{"year": 2050, "height_cm": 100, "probability": 0.00025}],
            ("Probability table", "–", "1/4,000 per year at 100 cm in 2050"),
        ),
        ("fixed_cost", 8.0000001, ("Fixed cost", "8 million", "8.0000001 million")),
        ("upkeep_share", 0.002, ("Upkeep", "0% per year", "0.2% per year")),
        ("renew_by_year", 2040, ("Renew by", "–", "2040")),
        ("heights_cm", [0, 12.5], ("Own heights", "–", "0; 12.5 cm")),
        ("cost_kind", "table", ("Cost curve", "Exponential", "Table")),
    ],
)
def test_a_change_reads_in_the_users_words(ring, analyst, field, value, words):
    north = ring.segments.first()
    setattr(north, field, value)
    north.changed_by(analyst, "Survey").save()
    change = Change.objects.first()
    assert told(change) == ("north", *words)
    assert (change.user, change.reason, change.ring_id) == (analyst, "Survey", ring.pk)


def test_what_is_not_stored_is_not_recorded(ring):
    north, count = ring.segments.first(), Change.objects.count()
    north.save()
    north.alpha = 0.9
    north.save(update_fields=["name"])
    assert Change.objects.count() == count


def test_a_reason_holds_for_one_save(ring, analyst):
    ring.changed_by(analyst, "First").save()
    ring.name = "Other"
    ring.save()
    change = Change.objects.first()
    assert (change.user, change.reason, change.source) == (None, "", Source.COMMAND)


def test_an_entrance_names_user_reason_and_source_for_trail_and_history(ring, analyst):
    with acting(analyst, source=Source.API), acting(reason="Script"):
        ring.name = "Other"
        ring.save()
    change, record = Change.objects.first(), ring.history.first()
    assert (change.user, change.reason, change.source) == (analyst, "Script", Source.API)
    assert (record.history_user, record.history_change_reason) == (analyst, "Script")


def test_swapped_names_are_two_plain_changes(ring, analyst):
    north, east = ring.segments.all()
    north.name, east.name = "east", "north"
    update_segments(ring, Edit([north, east]), by=analyst, reason="Mixed up")
    changes = Change.objects.filter(reason="Mixed up").values_list("old", "new")
    assert sorted(changes) == [("east", "north"), ("north", "east")]


def test_an_override_is_found_under_its_parameter(scenario):
    override = Override.objects.create(scenario=scenario, parameter="alpha", value=0.02)
    override.value = 0.03
    override.save()
    changed, added = Change.objects.matching(field="alpha").filter(kind="override")
    assert told(changed)[1:] == ("Alpha", "0.02 per cm", "0.03 per cm")
    assert wording(added, "alpha").new == "0.02 per cm"


def test_a_cascade_is_recorded_and_stays_with_the_team(ring, analyst, viewer, outsider):
    Measure.objects.create(segment=ring.segments.first(), name="berm", cost=3)
    pk = ring.pk
    ring.changed_by(analyst, "Merged").delete()
    gone = Change.objects.visible_to(viewer).filter(ring=pk, action="deleted")
    assert set(gone.values_list("user", "reason")) == {(analyst.pk, "Merged")}
    assert sorted(gone.values_list("kind", flat=True)) == [
        *("dikering", "measure", "scenario", "segment", "segment")
    ]
    assert gone.get(kind="measure").old["cost"] == 3
    assert not Change.objects.visible_to(outsider).filter(ring=pk)


def test_a_share_is_recorded_and_opens_the_ring_but_not_the_team(ring, outsider, other_team):
    ring.shared_with.add(other_team)
    assert Change.objects.first().new["team"] == other_team.name
    seen = Change.objects.visible_to(outsider).filter(team=ring.team_id)
    assert set(seen.values_list("ring", flat=True)) == {ring.pk}
    RingShare.objects.all().delete()
    assert (Change.objects.first().action, seen.exists()) == ("deleted", False)


def test_roles_and_accounts_are_recorded_but_never_a_password(viewer):
    member = Membership.objects.get(user=viewer)
    member.role = Role.MANAGER
    member.save()
    viewer.is_superuser = True
    viewer.set_password("another")
    viewer.save()
    assert {told(change)[1:] for change in Change.objects.all()[:3]} == {
        ("Role", "Viewer", "Manager"),
        ("Superuser status", "No", "Yes"),
        ("Password", "not kept", "not kept"),
    }
    assert "md5" not in str(list(Change.objects.values_list("old", "new")))


def test_states_of_runs_and_reviews_are_recorded(run, analyst, reviewer):
    decisions.send_back(decisions.submit(run, by=analyst), by=reviewer, comment="Check alpha")
    states = Change.objects.filter(field="state").order_by("pk")
    assert [(*told(one)[2:], one.user, one.reason) for one in states] == [
        ("Waiting", "Solving", None, ""),
        ("Solving", "Finished", None, ""),
        ("–", "In review", analyst, ""),
        ("In review", "Sent back", reviewer, "Check alpha"),
    ]


def test_a_cancel_names_who_cancelled(queued_run, manager):
    cancel_run(queued_run, by=manager)
    assert (Change.objects.first().new, Change.objects.first().user) == ("cancelled", manager)


def test_the_admin_asks_why(client, ring, superuser):
    client.force_login(superuser)
    measure = Measure.objects.create(segment=ring.segments.first(), name="berm", cost=3)
    form = {"name": "berm", "cost": 4, "probability_factor": 1, "equivalent_cm": 0}
    for page, data, action in (("change", form, "changed"), ("delete", {"post": "yes"}, "deleted")):
        url, count = (
            reverse(f"admin:planning_measure_{page}", args=[measure.pk]),
            Change.objects.count(),
        )
        assert 'name="reason"' in client.get(url).text
        client.post(url, data)
        assert Change.objects.count() == count
        client.post(url, {**data, "reason": "Tender"})
        change = Change.objects.first()
        assert (change.action, change.user, change.reason) == (action, superuser, "Tender")
        assert change.source == Source.ADMIN


def test_an_import_is_recorded_in_few_queries(ring, analyst):
    north, east = ring.segments.all()
    north.alpha = 0.05
    rows = [north, east, *(Segment(ring=ring, name=f"s{n}", alpha=0.04) for n in range(600))]
    with acting(source=Source.IMPORT), CaptureQueriesContext(connection) as queries:
        audit.save_all(rows, by=analyst, reason="survey.xlsx")
    assert len(queries) < 70
    lines = Change.objects.filter(source=Source.IMPORT, user=analyst, reason="survey.xlsx")
    assert lines.filter(action="created", ring=ring).count() == 600
    assert told(lines.get(action="changed")) == ("north", "Alpha", "0.035 per cm", "0.05 per cm")
    assert (
        Segment.history.filter(history_user=analyst, history_change_reason="survey.xlsx").count()
        == 601
    )
    assert (ring.segments.count(), ring.segments.get(name="north").alpha) == (602, 0.05)


def test_both_days_of_a_period_count_in_full(ring):
    today, day = timezone.localdate(Change.objects.first().at), timedelta(days=1)
    assert Change.objects.matching(since=today, until=today).first() == Change.objects.first()
    assert not Change.objects.matching(since=today + day)
    assert not Change.objects.matching(until=today - 2 * day)


def test_the_trail_cannot_be_edited(ring):
    line = Change.objects.first()
    for attempt in (line.save, line.delete, Change.objects.all().delete):
        with pytest.raises(ImmutableError):
            attempt()
    with pytest.raises(ImmutableError):
        Change.objects.update(reason="Other")
