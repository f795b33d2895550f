"""The words of the table of routes. Each file in `tables/` holds a list named ROUTES."""

from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path

from django.urls import reverse

MEMBERS = frozenset({"viewer", "analyst", "reviewer", "manager", "superuser"})
# The guest manages a team that the ring is shared with, and the outsider an unrelated team.
READERS = MEMBERS | {"guest"}
USERS = READERS | {"outsider"}
VISITORS = USERS | {"signed out"}


@dataclass(frozen=True)
class Rule:
    """Who is let through, and who may know that the thing exists."""

    allowed: frozenset[str]
    aware: frozenset[str] = READERS

    def outcome_for(self, visitor):
        if visitor in self.allowed:
            return "allowed"
        if visitor == "signed out":
            return "sign in"
        return "forbidden" if visitor in self.aware else "not found"


def only(*visitors, aware=READERS):
    return Rule(frozenset(visitors), frozenset(aware))


PUBLIC = Rule(VISITORS)
SIGNED_IN = Rule(USERS)
READ = Rule(READERS)
EDIT = only("analyst", "manager", "superuser")
DECIDE = only("reviewer", "manager", "superuser")
COMMENT = only("analyst", "reviewer", "manager", "superuser")
# The analyst submitted the review.
WITHDRAW = EDIT
MANAGE_RING = only("manager", "superuser")
READ_TEAM = Rule(MEMBERS, aware=MEMBERS)
MANAGE_TEAM = only("manager", "superuser", aware=MEMBERS)
EDIT_IN_SOME_TEAM = Rule(USERS - {"viewer", "reviewer"}, aware=USERS)
SUPERUSER = only("superuser", aware=USERS)

FORM = ("GET", "POST")
POST = ("POST",)


@dataclass(frozen=True)
class Route:
    name: str
    """As `reverse` takes it. For a route without a name: its path, with {} for the id."""
    rule: Rule
    of: str | Callable | None = None
    """The row whose id is in the path: an attribute of the world, or a function of the world."""
    methods: tuple[str, ...] = ("GET",)
    body: dict | Callable = field(default_factory=dict)
    """May be a function of the world too."""
    query: str = ""
    """Formatted with the world as `w`."""
    before: tuple = ()
    """Arguments of the path that come before the id."""
    after: tuple = ()
    tag_from: Callable | None = None
    """Gives, from the path and the world, the path whose ETag a POST sends as If-Match."""

    def path(self, world):
        row = self.of(world) if callable(self.of) else self.of and getattr(world, self.of)
        args = [*self.before, *([row.pk] if row else []), *self.after]
        path = self.name.format(*args) if "/" in self.name else reverse(self.name, args=args)
        return f"{path}?{self.query.format(w=world)}" if self.query else path


TABLES = {
    file.stem: f"tests.planning.routes.tables.{file.stem}"
    for file in sorted((Path(__file__).parent / "tables").glob("*.py"))
}


def routes_of(table):
    return import_module(TABLES[table]).ROUTES


def all_routes():
    return [route for table in TABLES for route in routes_of(table)]
