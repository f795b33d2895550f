"""What every page has around its content, and every form around its fields."""

import re

from django.urls import reverse

from planning.operations.reviews import decisions
from planning.operations.runs.batches import outlook_names


def test_the_inbox_link_counts_what_waits_for_this_user(client, review, reviewer, analyst):
    def count(user):
        client.force_login(user)
        return re.findall(r'Inbox <span class="count">(\d+)', client.get(reverse("rings")).text)

    assert (count(reviewer), count(analyst)) == (["1"], [])
    decisions.approve(review, by=reviewer, comment="")
    assert count(reviewer) == []


def test_a_required_reason_is_marked(client, ring, analyst):
    client.force_login(analyst)
    page = client.get(reverse("ring-edit", args=[ring.pk])).text
    assert re.findall(r'for="(\w+)">[^<]*</label> <span class="required"', page) == ["id_reason"]


def test_outlooks_are_offered_in_natural_order(ring, team):
    for name in ("10 Wet", "2 Dry", "1 Mild"):
        ring.climate_outlooks.create(name=name)
    assert outlook_names(team, "climate_outlook") == ["1 Mild", "2 Dry", "10 Wet"]
