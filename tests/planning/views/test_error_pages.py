from django.test import Client
from django.urls import reverse
from django.views.defaults import server_error
from pytest_django.asserts import assertContains


def test_a_missing_page_says_whom_to_ask(client, viewer):
    client.force_login(viewer)
    assertContains(client.get("/rings/0/"), "ask that team’s manager", status_code=404)


def test_a_refusal_gives_its_reason(client, viewer, queued_run):
    client.force_login(viewer)
    response = client.post(reverse("run-cancel", args=[queued_run.pk]))
    assertContains(response, "analysts and managers can do this", status_code=403)


def test_an_expired_form_says_that_nothing_was_saved(db):
    response = Client(enforce_csrf_checks=True).post(reverse("login"))
    assertContains(response, "Nothing was saved.", status_code=403)


def test_the_page_for_a_fault_needs_no_database(rf):
    assertContains(server_error(rf.get("/")), "tell your administrator", status_code=500)
