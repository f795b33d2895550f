"""Reads a release's data in an installation of its own, with today's code."""

import json
from pathlib import Path

import pytest
from django.apps import apps
from django.test import Client
from django.urls import reverse

from planning.models import Review, Run, User
from planning.operations import jobs
from planning.operations.reviews.contributors import new_values
from planning.operations.runs import result_of, start_run
from planning.operations.teams.custody import Custody
from tests.planning.conftest import PASSWORD

PAGES = {
    "dikering": ["ring", "ring-edit", "segments-edit", "ring-standards", "ring-as-of"],
    "scenario": ["scenario", "scenario-edit"],
    "scenarioversion": ["version", "version-diff", "version-document"],
    "run": ["run"],
    "review": ["review"],
    "reproduction": ["reproduction"],
    "batch": ["batch"],
    "regime": ["regime"],
    "assessment": ["assessment"],
    "study": ["study", "study-export"],
}


def read_everything(folder):
    expected = json.loads((Path(folder) / "expected.json").read_text())
    for label, count in expected["rows"].items():
        assert apps.get_model(label)._base_manager.count() >= count, f"rows of {label} are lost"

    client = Client(SERVER_NAME="localhost")
    signed_in = client.post(reverse("login"), {"username": "analyst", "password": PASSWORD})
    assert signed_in.status_code == 302
    paths = [reverse(name) for name in ("rings", "runs", "reviews", "batches", "audit")]
    paths.append(reverse("audit-export") + "?format=csv")
    for model, names in PAGES.items():
        rows = apps.get_model("planning", model)._base_manager.all()
        paths += [reverse(name, args=[row.pk]) for row in rows for name in names]
    for path in paths:
        assert client.get(path).status_code == 200, path

    first = Review.objects.earliest("pk")
    found = {new.path: set(new.setters) for new in new_values(first.version, first.submitted_at)}
    assert found["damage.initial"] == found["segments.cost.fixed"] == {first.submitted_by_id}
    assert not any(Custody().keyholders(user.pk) for user in User.objects.all())

    stored = Run.objects.get(pk=expected["run"])
    assert result_of(stored).objective == expected["objective"]
    again = start_run(stored.version, by=User.objects.get(username="analyst"), reuse=False)
    jobs.perform_here(again)
    assert again.objective == pytest.approx(expected["objective"], rel=1e-6)
    assert 0 < stored.flood_probability == pytest.approx(again.flood_probability)
