"""Fills an installation with invented rows of every model."""

import json
from datetime import timedelta

from axes.models import AccessAttempt, AccessAttemptExpiration, AccessFailureLog
from django.apps import apps
from django.conf import settings
from django.contrib.admin.models import CHANGE, LogEntry
from django.contrib.auth.models import Group, Permission
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from planning import models
from planning.files.column_choices import ColumnChoice
from planning.models import Membership, Role, Run, Team, User
from planning.models.outline import Outline
from planning.models.standard import Regime
from planning.models.upload import Upload, UploadFile
from planning.operations import jobs
from planning.operations.documents import presets
from planning.operations.importing.remembered_columns import remember
from planning.operations.reviews import decisions
from planning.operations.runs import batches, solve_scenario
from planning.operations.runs.reproduction import reproduce
from planning.operations.scenarios.main import choose_main
from planning.operations.scenarios.versions import save_version
from planning.operations.standards.assessments import start_assessments
from planning.operations.standards.editing import save_regime
from planning.operations.teams import members
from planning.operations.teams.custody import confirm_account
from planning.operations.teams.tokens import issue_token
from planning.studies import kinds
from planning.studies.kind import Subject
from planning.studies.lifecycle import withdraw_study
from solver import parse_document
from tests.planning.adopting import adopt_document
from tests.planning.conftest import PASSWORD, small_document
from tests.planning.studies.starting import perform_parts, start

INVENTED = 'Invented for tests: één ‘dijk’ 🌊\nwith a "second" line'
SMALL_STUDIES = {
    "monte-carlo": {"draws": "100"},
    "sweep": {"parameter": "rise", "steps": "3"},
    "waiting": {"years": "1"},
}


def stored_models():
    every = apps.get_models(include_auto_created=True)
    return [model for model in every if model._meta.managed and not model._meta.proxy]


def fill():
    """Ends with a plan in force, a run that is waiting and one that a worker holds."""
    presets.install()
    team = Team.objects.create(name="Invented water board")
    analyst, reviewer, manager = (
        _member(team, role) for role in (Role.ANALYST, Role.REVIEWER, Role.MANAGER)
    )
    scenario = _ring(team, analyst)
    _trajectory(team, analyst)
    choose_main(scenario, by=analyst, reason=INVENTED)
    remember([ColumnChoice("Aanleg", "fixed_cost", "k€", keep=True)], team, by=analyst, reason="")
    ministry = Team.objects.create(name="Invented ministry")
    members.share_ring(scenario.ring, ministry, by=manager, reason=INVENTED)
    # The trail keeps this id, which no later team may get.
    Team.objects.create(name="Invented and deleted").delete()
    _accounts(manager, team)

    run = solve_scenario(scenario, by=analyst, message=INVENTED)
    jobs.perform_here(run)
    review = decisions.submit(run, by=analyst, comment=INVENTED)
    decisions.comment(review, by=reviewer, text=INVENTED)
    decisions.approve(review, by=reviewer, comment=INVENTED)
    reproduce(run, by=analyst)
    batches.gather_runs("Invented batch", [run], by=analyst)
    regime = Regime(team=team, name="Invented regime", definition=INVENTED, source="Invented")
    save_regime(regime, {("X1", ""): 2000}, by=analyst)
    for job in [*start_assessments(scenario, by=analyst), *Run.objects.active()]:
        jobs.perform_here(job)
    for key, kind in kinds().items():
        if not kind.obstacle(Subject.of(run)):
            perform_parts(start(run, key, analyst, **SMALL_STUDIES.get(key, {})))
    withdraw_study(run.studies.get(kind="sweep"), by=analyst, reason=INVENTED)

    for start_year in (2026, 2027):
        scenario.refresh_from_db()
        scenario.start_year = start_year
        scenario.changed_by(analyst, INVENTED).save()
        under_way = solve_scenario(scenario, by=analyst, message=INVENTED)
    jobs.claim(Run, under_way.pk, "an invented worker")

    empty = [model._meta.label for model in stored_models() if not model._base_manager.exists()]
    assert not empty, f"Add a row of {', '.join(empty)} to {__name__}."


def _member(team, role):
    user = User.objects.create_user(role.value, f"{role.value}@example.org", PASSWORD)
    Membership.objects.create(team=team, user=user, role=role)
    return user


def _trajectory(team, analyst):
    text = (settings.BASE_DIR / "tests/cases/designs/everything.json").read_text()
    scenario = adopt_document(parse_document(text), team=team, by=analyst, code="X2", invented=True)
    save_version(scenario, by=analyst, message=INVENTED)


def _ring(team, analyst):
    content = small_document()
    content["segments"][0]["measures"] = [{"name": "Invented screen", "cost": 1.0}]
    scenario = adopt_document(
        parse_document(content), team=team, by=analyst, code="X1", source="Invented", invented=True
    )
    ring, north = scenario.ring, scenario.ring.segments.first()
    climate = models.ClimateOutlook.objects.create(ring=ring, name="Invented climate")
    models.SegmentClimate.objects.create(outlook=climate, segment=north, rise_cm_per_year=0.1 + 0.7)
    economy = models.EconomicOutlook.objects.create(ring=ring, name="Invented growth", growth=0.02)
    scenario.climate_outlook, scenario.economic_outlook = climate, economy
    scenario.changed_by(analyst, INVENTED).save()
    models.Override.objects.create(scenario=scenario, parameter="upkeep_share", value=0.001)
    path = [[5.0, 52.0], [5.1, 52.0], [5.1, 52.1], [5.0, 52.0]]
    Outline.objects.create(ring=ring, lines=[path], file_name="invented.geojson", sha256="0" * 64)
    upload = Upload.objects.create(user=analyst, team=team)
    text = json.dumps(content).encode("utf-16")
    UploadFile.objects.create(upload=upload, name="invented.json", content=text)
    return scenario


def _accounts(user, team):
    newcomer = User(username="newcomer", password="!")
    members.add_member(team, newcomer, Role.MANAGER, by=user, reason=INVENTED)
    confirm_account(newcomer, by=User.objects.create_superuser("overseer"), reason=INVENTED)
    issue_token(user, name="Invented script", lifetime=timedelta(days=1))
    permission = Permission.objects.get(codename="view_team")
    group = Group.objects.create(name="Invented group")
    group.permissions.add(permission)
    user.groups.add(group)
    user.user_permissions.add(permission)
    LogEntry.objects.log_actions(user.pk, [team], CHANGE, INVENTED)
    for password in (PASSWORD, "mistyped"):
        typed = {"username": user.username, "password": password}
        Client(SERVER_NAME="localhost").post(reverse("login"), typed)
    attempt = AccessAttempt.objects.get()
    AccessAttemptExpiration.objects.create(access_attempt=attempt, expires_at=timezone.now())
    AccessFailureLog.objects.create(username=user.username, ip_address="::1")
