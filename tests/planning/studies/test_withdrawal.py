import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from planning.models import Change, Link, StudyWithdrawal
from planning.operations.audit import hash_chain
from planning.operations.reviews import decisions
from planning.studies.lifecycle import withdraw_study
from planning.studies.report import StudyReport
from tests.planning.studies.starting import carry_out, start


@pytest.fixture
def study(run):
    return carry_out(run, "waiting", years="1")


def test_the_reason_takes_the_place_of_the_findings(study, run, analyst, client):
    review = decisions.submit(run, by=analyst)
    client.force_login(analyst)
    pages = [review.get_absolute_url(), reverse("run-report", args=[run.pk])]
    headline = StudyReport(study).findings.headline[:20]
    assert all(headline in client.get(url).text for url in pages)
    url = reverse("study-withdraw", args=[study.pk])
    assert client.post(url, {"reason": " "}).context["form"].has_error("reason")
    own = client.post(url, {"reason": "<b>Wrong</b> delay"}, follow=True).text
    assert f"Withdrawn: {headline}" in own
    for text in (client.get(url).text for url in pages):
        assert headline not in text
        assert "&lt;b&gt;Wrong&lt;/b&gt; delay" in text
        assert "Withdrawn after submission" in text


def test_a_withdrawal_is_sealed_and_leaves_earlier_seals_valid(study, analyst):
    head = Link.objects.last().sha256
    withdraw_study(study, by=analyst, reason="Wrong delay")
    hash_chain.verify([head])
    line = Change.objects.get(kind="studywithdrawal")
    assert (line.user, line.reason) == (analyst, "Wrong delay")
    StudyWithdrawal._base_manager.update(reason="Something else")
    with pytest.raises(hash_chain.BrokenChainError, match="altered: reason"):
        hash_chain.verify()


def test_only_a_finished_study_is_withdrawn_once_and_with_a_reason(study, run, analyst):
    with pytest.raises(ValidationError, match="Only a finished"):
        withdraw_study(start(run, "waiting", analyst, years="2"), by=analyst, reason="Early")
    with pytest.raises(ValidationError, match="blank"):
        withdraw_study(study, by=analyst, reason="\n")
    withdraw_study(study, by=analyst, reason="First")
    with pytest.raises(ValidationError, match="already"):
        withdraw_study(study, by=analyst, reason="Second")
