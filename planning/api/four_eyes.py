"""Who set a plan's new values, and which accounts wait for confirmation."""

from datetime import datetime
from typing import Annotated, Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status
from pydantic import StringConstraints

from planning.api.access import Call
from planning.api.bodies import Body
from planning.api.errors import REFUSED, Refusal
from planning.api.paging import paged
from planning.models import Membership, Review, Role, Team
from planning.operations.teams.custody import Custody, confirm_account, usernames
from planning.presentation.new_values import Authorship

router = Router(tags=["reviews"])


class SetterOut(Schema):
    user: str | None = Field(description="Null: a command on the server.")
    at: datetime


class NewValueOut(Schema):
    path: str = Field(description="In the document, through lists: segments.cost.fixed.")
    within: list[str] = Field(description="The names around it: a segment, then a measure.")
    value: Any = Field(description="Null: removed. A segment or measure goes with its name.")
    set_by: list[SetterOut]


class MemberOut(Schema):
    id: int
    username: str
    role: Role
    keyholders: list[str] = Field(
        description="Those whose work this account cannot approve until it is confirmed."
    )


class Confirmation(Body):
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]


@router.get("/reviews/{int:id}/new-values", response={200: list[NewValueOut], REFUSED: Refusal})
@paged
def list_new_values(request: Call, id: int) -> list[dict[str, Any]]:
    """The plan's values that no approved plan has held. Whoever set one cannot approve it."""
    visible: QuerySet[Review] = Review.objects.visible_to(request.auth).for_lists()
    made = Authorship(get_object_or_404(visible, pk=id))
    return [
        {
            "path": new.path,
            "within": [name for _, name in new.within],
            "value": new.value,
            "set_by": [
                {"user": made.usernames.get(by), "at": at} for by, at in new.setters.items()
            ],
        }
        for new in made.values
    ]


@router.get(
    "/teams/{int:id}/members", response={200: list[MemberOut], REFUSED: Refusal}, tags=["account"]
)
@paged
def list_members(request: Call, id: int) -> list[dict[str, Any]]:
    team, custody = get_object_or_404(Team.objects.visible_to(request.auth), pk=id), Custody()
    members = team.memberships.select_related("user").order_by("user__username")
    return [_member(member, custody) for member in members]


@router.post(
    "/members/{int:id}/confirmations",
    response={201: MemberOut, REFUSED | {409}: Refusal},
    tags=["account"],
)
def confirm_member(request: Call, id: int, body: Confirmation) -> Status[dict[str, Any]]:
    """Vouch that the account is a person of its own, who alone knows its password."""
    member = get_object_or_404(Membership.objects.visible_to(request.auth), pk=id)
    confirm_account(member.user, by=request.auth, reason=body.reason, team=member.team)
    return Status(201, _member(member, Custody()))


def _member(member: Membership, custody: Custody) -> dict[str, Any]:
    return {
        "id": member.pk,
        "username": member.user.username,
        "role": member.role,
        "keyholders": usernames(custody.keyholders(member.user_id)),
    }
