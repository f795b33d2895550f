import signal

import pytest
from django.urls import reverse
from django.utils import translation
from pytest_django.asserts import assertContains

from dikesite.worker import _cause_of_death
from planning.models import Run
from planning.operations import jobs
from planning.operations.documents import presets
from planning.operations.jobs import reconciler
from planning.presentation.causes import cause


def test_a_visitor_switches_language_before_signing_in_and_stays_on_the_page(client, db):
    here = reverse("login") + "?next=/runs/"
    assertContains(client.get(here), f'name="next" value="{here}"')
    page = client.post(reverse("set_language"), {"language": "nl", "next": here}, follow=True)
    assert page.redirect_chain == [(here, 302)]
    assertContains(page, 'lang="nl" aria-pressed="true">Nederlands')


def test_shipped_presets_are_stored_in_english_and_shown_in_dutch(db):
    with translation.override("nl"):
        schedule = presets.named_schedule("Constant 5.5%")
        assert schedule.name == "Constant 5.5%"
        assert "5,5%" in str(schedule)


@pytest.mark.parametrize("wait_status", [signal.SIGKILL, signal.SIGSEGV, 3 << 8, 0])
def test_a_stored_cause_of_failure_is_shown_in_the_readers_language(queued_run, wait_status):
    jobs.rows(Run).update(state="running", worker="one", attempts=3)
    reconciler.abandon("one", _cause_of_death(wait_status))
    stored = Run.objects.get().error
    with translation.override("en"):
        assert cause(stored) == stored
    with translation.override("nl"):
        assert "The solver" not in cause(stored) and "Gave up" not in cause(stored)
        assert "3" in cause(stored)
