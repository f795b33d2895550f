"""The pages behind the table of routes, as a server sends them."""

import re
from dataclasses import dataclass

from django.conf import settings
from django.http import HttpResponse
from django.test import Client, RequestFactory
from django.urls import reverse
from django.views.defaults import server_error

from tests.planning.routes.table import all_routes
from tests.planning.routes.test_every_route import undone


@dataclass(frozen=True)
class Page:
    name: str
    path: str
    response: HttpResponse


def client_of(world, visitor, language="en"):
    client = Client(headers={"Accept-Language": language})
    client.force_login(world.users[visitor])
    return client


def pages(world, language="en", named=".*"):
    """Each whole page, for the most powerful who may open it."""
    clients = {name: client_of(world, name, language) for name in ("superuser", "analyst")}
    for route in all_routes():
        visitor = next((name for name in clients if name in route.rule.allowed), None)
        if not visitor or "GET" not in route.methods or not re.fullmatch(named, route.name):
            continue
        with undone():
            path = route.path(world)
            response = clients[visitor].get(path)
        if response.status_code == 200 and not response.streaming and b"<html" in response.content:
            yield Page(route.name, path, response)


def pages_of_trouble(world):
    sign_in, wrong = reverse("login"), {"username": "nobody", "password": "wrong"}
    yield Page("signed out", sign_in, Client().get(sign_in))
    yield Page("admin signed out", "/admin/login/", Client().get("/admin/login/"))
    attempts = [Client().post(sign_in, wrong) for _ in range(settings.AXES_FAILURE_LIMIT)]
    yield Page("wrong password", sign_in, attempts[0])
    yield Page("locked out", sign_in, attempts[-1])
    yield Page("expired", sign_in, Client(enforce_csrf_checks=True).post(sign_in))
    edit = reverse("ring-edit", args=[world.ring.pk])
    yield Page("403", edit, client_of(world, "viewer").get(edit))
    yield Page("404", edit, client_of(world, "outsider").get(edit))
    yield Page("500", edit, server_error(RequestFactory().get(edit)))
    new = reverse("ring-new")
    yield Page("faulty form", new, client_of(world, "analyst").post(new))
