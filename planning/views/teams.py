"""A team's page, and the decisions of its managers."""

from collections.abc import Callable
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from planning.forms.teams import (
    ApprovalsForm,
    DecisionForm,
    ExistingMemberForm,
    NewMemberForm,
    RoleForm,
    ShareForm,
)
from planning.models import DikeRing, Membership, RingShare, Team, User
from planning.operations.teams import members
from planning.operations.teams.custody import Custody, confirm_account, usernames
from planning.operations.teams.permissions import REVIEWERS, may_manage, require_manager
from planning.views.paging import page_of


@require_safe
def team_list(request: HttpRequest) -> HttpResponse:
    own = Prefetch("memberships", Membership.objects.filter(user=request.user.pk), to_attr="own")
    visible = Team.objects.visible_to(request.user).prefetch_related(own)
    page = page_of(request, visible.annotate(size=Count("memberships")).order_by("name"))
    return render(request, "teams/list.html", {"page": page})


@require_safe
def team_page(request: HttpRequest, pk: int) -> HttpResponse:
    team = _team(request, pk)
    memberships = list(team.memberships.select_related("user").order_by("user__username"))
    shares = RingShare.objects.filter(ring__team=team).select_related("ring", "team")
    custody, visitor = Custody(), cast(User, request.user).pk
    context = {
        "team": team,
        "members": memberships,
        "unconfirmed": [
            (one, usernames(holders), custody.can_vouch(visitor, one.user_id))
            for one in memberships
            if (one.role in REVIEWERS or one.user.is_superuser)
            and (holders := custody.keyholders(one.user_id))
        ],
        "deciders": sum(one.role in REVIEWERS and one.user.is_active for one in memberships),
        "shares": shares.order_by("ring__sort_key", "team__name"),
        "may_manage": may_manage(request.user, team),
    }
    return render(request, "teams/team.html", context)


def member_add(request: HttpRequest, pk: int) -> HttpResponse:
    team = _team(request, pk)
    return _decision(
        request,
        team,
        ExistingMemberForm(_posted(request)),
        lambda username, role, **why: members.add_member(team, username, role, **why),
        heading=_("Add a member"),
        explanation=_("For somebody who has an account already."),
        button=_("Add member"),
    )


def member_new(request: HttpRequest, pk: int) -> HttpResponse:
    team, form = _team(request, pk), NewMemberForm(_posted(request))

    def create(role: str, by: User, reason: str, **account: str) -> None:
        members.add_member(team, form.save(commit=False), role, by=by, reason=reason)

    return _decision(
        request,
        team,
        form,
        create,
        heading=_("Create an account"),
        explanation=_(
            "Hand over this first password yourself, and ask them to change it. They cannot "
            "approve your work until another manager or a superuser has confirmed the account."
        ),
        button=_("Create account"),
    )


def member_confirm(request: HttpRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(Membership.objects.visible_to(request.user), pk=pk)
    return _decision(
        request,
        member.team,
        DecisionForm(_posted(request)),
        lambda **why: confirm_account(member.user, team=member.team, **why),
        heading=_("Confirm the account of %(user)s") % {"user": member.user},
        explanation=_(
            "You vouch that this account is a person of its own, who has chosen a password that "
            "nobody else knows. Ask them yourself, and give as the reason how you checked."
        ),
        button=_("Confirm account"),
    )


def member_role(request: HttpRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(Membership.objects.visible_to(request.user), pk=pk)
    stored = member.role
    form = RoleForm(_posted(request), initial={"role": stored, "seen": stored})

    def change(seen: str, role: str, **why: Any) -> None:
        # After a refusal the manager has read of the other change, and may send the form again.
        form.data = {**request.POST.dict(), "seen": stored}
        member.role = seen
        members.change_role(member, role, **why)

    return _decision(
        request,
        member.team,
        form,
        change,
        heading=_("Change the role of %(user)s") % {"user": member.user},
        explanation=_("Present role: %(role)s.") % {"role": member.get_role_display()},
        button=_("Change role"),
    )


def member_remove(request: HttpRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(Membership.objects.visible_to(request.user), pk=pk)
    return _decision(
        request,
        member.team,
        DecisionForm(_posted(request)),
        lambda **why: members.remove_member(member, **why),
        heading=_("Remove %(user)s from the team") % {"user": member.user},
        explanation=_("They lose access to the team's rings. Their account and their work stay."),
        button=_("Remove member"),
    )


def approvals(request: HttpRequest, pk: int) -> HttpResponse:
    team = _team(request, pk)
    return _decision(
        request,
        team,
        ApprovalsForm(_posted(request), initial={"required_approvals": team.required_approvals}),
        lambda required_approvals, **why: members.set_required_approvals(
            team, required_approvals, **why
        ),
        heading=_("Required approvals"),
        explanation=_("Nobody approves a plan that they submitted or helped to make."),
        button=_("Save"),
    )


def share_add(request: HttpRequest, pk: int) -> HttpResponse:
    ring = get_object_or_404(DikeRing.objects.visible_to(request.user), pk=pk)
    return _decision(
        request,
        ring.team,
        ShareForm(_posted(request)),
        lambda team, **why: members.share_ring(ring, team, **why),
        heading=_("Share %(ring)s") % {"ring": ring},
        explanation=_(
            "Every member of the other team can then read this ring, with its scenarios, runs, "
            "reviews and audit trail. They cannot change, solve or approve anything."
        ),
        button=_("Share read-only"),
    )


def share_remove(request: HttpRequest, pk: int) -> HttpResponse:
    share = get_object_or_404(RingShare.objects.visible_to(request.user), pk=pk)
    return _decision(
        request,
        share.ring.team,
        DecisionForm(_posted(request)),
        lambda **why: members.stop_sharing(share, **why),
        heading=_("Stop sharing %(ring)s") % {"ring": share.ring},
        explanation=_("%(team)s can then no longer read it.") % {"team": share.team},
        button=_("Stop sharing"),
    )


def _team(request: HttpRequest, pk: int) -> Team:
    return get_object_or_404(Team.objects.visible_to(request.user), pk=pk)


def _posted(request: HttpRequest) -> dict[str, Any] | None:
    return request.POST.dict() if request.method == "POST" else None


def _decision(
    request: HttpRequest, team: Team, form: forms.BaseForm, act: Callable[..., None], **words: str
) -> HttpResponse:
    """Show the form, or call `act` with its fields and `by`. A refusal goes back to the form."""
    require_manager(request.user, team)
    if form.is_valid():
        try:
            act(by=cast(User, request.user), **form.cleaned_data)
        except ValidationError as error:
            for name, faults in error.update_error_dict({}).items():
                form.add_error(name if name in form.fields else None, ValidationError(faults))
        else:
            messages.success(request, _("Your changes are saved."))
            still_member = Team.objects.visible_to(request.user).filter(pk=team.pk).exists()
            return redirect("team", team.pk) if still_member else redirect("teams")
    return render(request, "teams/form.html", {"team": team, "form": form, **words})


urlpatterns = [
    path("teams/", team_list, name="teams"),
    path("teams/<int:pk>/", team_page, name="team"),
    path("teams/<int:pk>/approvals/", approvals, name="team-approvals"),
    path("teams/<int:pk>/members/add/", member_add, name="member-add"),
    path("teams/<int:pk>/members/new/", member_new, name="member-new"),
    path("members/<int:pk>/confirm/", member_confirm, name="member-confirm"),
    path("members/<int:pk>/role/", member_role, name="member-role"),
    path("members/<int:pk>/remove/", member_remove, name="member-remove"),
    path("rings/<int:pk>/share/", share_add, name="share-add"),
    path("shares/<int:pk>/remove/", share_remove, name="share-remove"),
]
