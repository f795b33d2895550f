from smtplib import SMTPException

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.utils import translation

from planning.models import Review
from planning.operations.reviews import decisions


@pytest.fixture
def committed(settings, django_capture_on_commit_callbacks):
    settings.EMAIL_ENABLED = True
    return lambda: django_capture_on_commit_callbacks(execute=True)


def test_reviewers_hear_of_a_plan_and_the_submitter_of_the_decision(
    run, ring, analyst, reviewer, viewer, outsider, change, committed, mailoutbox, settings
):
    change(ring, analyst, name="<script>a</script>\r\nBcc: b@example.org")
    with committed():
        review = decisions.submit(run, by=analyst, comment="North & east")
    with committed():
        decisions.send_back(review, by=reviewer, comment="Too dear")
    asked, answered = mailoutbox
    assert (asked.recipients(), answered.recipients()) == ([reviewer.email], [analyst.email])
    assert asked.subject == "Please review the plan for 13a <script>a</script> Bcc: b@example.org"
    assert asked.message().get_content_type() == "text/plain"
    assert "North & east" in asked.body
    assert settings.SITE_URL + review.get_absolute_url() in asked.body
    assert "Too dear" in answered.body


def test_no_mail_goes_out_without_smtp(review, reviewer, committed, mailoutbox, settings):
    settings.EMAIL_ENABLED = False
    with committed():
        decisions.approve(review, by=reviewer)
    assert mailoutbox == []


@pytest.mark.parametrize("step", ["open", "send_messages"])
def test_a_mail_failure_loses_no_decision(step, review, reviewer, committed, monkeypatch, caplog):
    def fail(*arguments):
        raise SMTPException("The server is down.")

    monkeypatch.setattr(EmailBackend, step, fail)
    with committed():
        decisions.approve(review, by=reviewer)
    assert Review.objects.in_force().get() == review
    assert "The server is down." in caplog.text


def test_mail_is_in_the_language_of_the_colleague_who_acted(
    run, analyst, reviewer, committed, mailoutbox
):
    with translation.override("nl"), committed():
        decisions.submit(run, by=analyst, comment="Klaar")
    assert "miljoen" in mailoutbox[0].body
    assert "Please review" not in mailoutbox[0].subject
