from django.urls import reverse

from planning.operations.audit import hash_chain
from planning.presentation.runs import RunReport


def test_an_approval_keeps_its_warnings_when_the_plan_no_longer_has_them(
    client, review, reviewer, monkeypatch
):
    client.force_login(reviewer)
    client.post(reverse("review-approve", args=[review.pk]))
    kept = review.decisions.get(kind="approve").warnings
    assert kept[0].startswith("The plan has works in the past")
    assert "warnings" in hash_chain.verify().digests

    monkeypatch.setattr(RunReport, "warnings_to_sign_for", [])
    page = client.get(review.get_absolute_url()).text
    assert kept[0] in page.partition("Approved with these warnings:")[2]
