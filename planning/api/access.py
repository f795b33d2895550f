"""Who is calling. A session does not count here, so no other site can call in a user's name."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest
from ninja import Field, Router, Schema
from ninja.security import HttpBearer

from planning.models import Role, User
from planning.operations.audit import Source, acting
from planning.operations.teams.tokens import holder_of

router = Router(tags=["account"])


class Call(HttpRequest):
    """A request whose token was accepted."""

    auth: User


class PersonalToken(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        return holder_of(token)


def audited(route: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(route)
    def as_caller(request: Call, **arguments: Any) -> Any:
        with acting(request.auth, source=Source.API):
            return route(request, **arguments)

    return as_caller


class TeamRole(Schema):
    id: int = Field(validation_alias="team_id")
    name: str = Field(validation_alias="team.name")
    role: Role


class Caller(Schema):
    username: str
    teams: list[TeamRole]


@router.get("/me", response=Caller)
def get_me(request: Call) -> dict[str, Any]:
    """Whose token this is, and their role in each team."""
    memberships = request.auth.memberships.select_related("team").order_by("team__name")
    return {"username": request.auth.username, "teams": memberships}
