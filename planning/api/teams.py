"""The team in which a route adds something."""

from django.shortcuts import get_object_or_404

from planning.api.access import Call
from planning.models import Team
from planning.operations.teams.permissions import require_editor


def editable_team(request: Call, pk: int) -> Team:
    team = get_object_or_404(Team.objects.visible_to(request.auth), pk=pk)
    require_editor(request.auth, team.pk)
    return team
