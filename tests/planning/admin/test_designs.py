"""Rings with mechanisms and designs in the admin."""

import pytest

from planning.operations.documents import build_document
from tests.planning.admin.test_admin import url
from tests.planning.fixtures.form_pages import FormPage


@pytest.fixture
def form(client, superuser):
    client.force_login(superuser)

    def send(row, **typed):
        page = FormPage(client, url(row, "change"), client.get(url(row, "change")))
        return page.send(typed, reason="New survey")

    return send


def test_saving_unchanged_keeps_everything(form, trajectory):
    before = build_document(trajectory)
    for row in (trajectory.ring, trajectory.ring.segments.first(), trajectory):
        assert form(row).response.status_code == 302
    trajectory.refresh_from_db()
    assert build_document(trajectory) == before


def test_what_does_not_fit_is_refused(form, trajectory):
    before, segment = build_document(trajectory), trajectory.ring.segments.first()
    other = '[{"name": "ice", "rule": "independent"}]'
    assert "No mechanism is named" in form(trajectory.ring, mechanisms=other).text
    assert "one index for each" in form(segment, reliability_years="[2025]").text
    works = f'[{{"segment": "{segment}", "year": 2025, "design": "wall"}}]'
    assert 'no design "wall"' in form(trajectory, committed_works=works).text
    trajectory.refresh_from_db()
    assert build_document(trajectory) == before
