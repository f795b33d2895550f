"""Every route, as each kind of visitor. A new route needs a line in a file of `tables/`."""

import re
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass

import pytest
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from tests.planning.routes.table import READ, TABLES, VISITORS, Route, all_routes, routes_of

SIGN_IN = re.compile(r"/(sign-in|admin/login)/\?next=")
WRITE = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "planning_(?!token)')


@dataclass(frozen=True)
class Visit:
    path: str
    outcome: str
    content: bytes
    is_page: bool
    wrote: bool


def patterns(resolver, namespace=""):
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            yield from patterns(entry, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            yield (entry.name and namespace + entry.name), entry


def outcome_of(response):
    status = response.status_code
    if response.exc_info:
        return f"a crash, {response.exc_info[1]!r}"
    if status == 401 or SIGN_IN.match(response.get("Location", "")):
        return "sign in"
    # The API tells of a team that one may not see as of one that does not exist, by its field.
    if status == 404 or (status == 422 and response.json()["errors"][0]["field"] == "team"):
        return "not found"
    # 409 judges the state, and 503 the services, after the visitor was let through.
    if status in (200, 201, 204, 302, 409, 503):
        return "allowed"
    return "forbidden" if status == 403 else f"status {status}"


@contextmanager
def undone():
    """Gives the statements that are run inside, and takes their effect back."""
    statements = []

    def note(execute, sql, *rest):
        statements.append(sql)
        return execute(sql, *rest)

    with transaction.atomic(), connection.execute_wrapper(note):
        yield statements
        transaction.set_rollback(True)


def visitor_of(world, name):
    """Gives a function that makes one request, and leaves all as it was."""
    client = Client(raise_request_exception=False)
    if name in world.users:
        client.force_login(world.users[name])
    cookies = client.cookies
    token = {"Authorization": f"Bearer {world.secrets[name]}"} if name in world.secrets else {}

    def visit(route, method):
        client.cookies = deepcopy(cookies)
        with undone() as statements:
            path = route.path(world)
            body = route.body(world) if callable(route.body) else route.body
            options = {} if method == "GET" else {"data": body}
            statements.clear()
            if path.startswith("/api/"):
                options |= {"headers": dict(token), "content_type": "application/json"}
                if "files" in body:
                    del options["content_type"]
            if method == "PATCH" or route.tag_from:
                read = route.tag_from(path, world) if route.tag_from else path
                options["headers"]["If-Match"] = client.get(read, headers=token).get("ETag", "")
            response = getattr(client, method.lower())(path, **options)
            content = response.getvalue()
        is_page = response.get("Content-Type", "").startswith("text/html")
        wrote = any(map(WRITE.match, statements))
        return Visit(path, outcome_of(response), content, is_page, wrote)

    return visit


def test_every_route_is_in_the_table(world):
    routes = all_routes()
    names = {route.name for route in routes}
    views = {resolve(route.path(world)).func for route in routes if "/" in route.name}
    missing = [
        name or str(entry.pattern)
        for name, entry in patterns(get_resolver())
        if (name not in names if name else entry.callback not in views)
    ]
    assert missing == [], "Add these to a file in tests/planning/routes/tables/."


def test_a_page_that_takes_a_post_says_so_in_the_table(world):
    visit = visitor_of(world, "superuser")
    pages = [route for route in all_routes() if not re.match("/|api:|admin:", route.name)]
    posted = {route.name for route in pages if "POST" in route.methods}
    unlisted = [route for route in pages if route.name not in posted]
    assert [one.name for one in unlisted if visit(one, "POST").outcome != "status 405"] == []


def faults_of(seen, visitor, method, expected):
    if seen.outcome != expected:
        yield f"is {seen.outcome}, not {expected}"
    if seen.wrote and (expected != "allowed" or method == "GET"):
        yield "writes"
    if seen.is_page and b"<script>alert" in seen.content:
        yield "runs a name as a script"
    if visitor in ("outsider", "signed out") and b"alert(" in seen.content:
        yield "shows what belongs to another team"


@pytest.mark.parametrize("table", TABLES)
def test_each_route_lets_through_whom_it_should_and_keeps_names_as_text(world, table):
    faults = []
    for visitor in sorted(VISITORS):
        visit = visitor_of(world, visitor)
        for route in routes_of(table):
            for method in route.methods:
                seen, expected = visit(route, method), route.rule.outcome_for(visitor)
                place = f"{visitor}: {method} {seen.path}"
                faults += [f"{place} {why}" for why in faults_of(seen, visitor, method, expected)]
    assert not faults, "\n".join(faults)


def test_the_walk_has_scripts_to_find(world):
    page = visitor_of(world, "guest")(Route("ring", READ, "ring"), "GET")
    assert page.is_page and b"&lt;script&gt;alert(" in page.content


def test_admin_is_closed_to_a_manager_who_is_not_staff(world):
    world.users["manager"].is_staff = False
    world.users["manager"].save()
    visit = visitor_of(world, "manager")
    routes = [route for route in all_routes() if re.match("/?admin[:/]", route.name)]
    opened = {route.name for route in routes if visit(route, route.methods[0]).outcome != "sign in"}
    assert opened == {"admin:login", "admin:logout"}
