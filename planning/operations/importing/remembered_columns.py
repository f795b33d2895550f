"""The choices for columns that a team keeps from one import to the next."""

from collections.abc import Iterable
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from planning.files.column_choices import ColumnChoice, folded
from planning.files.columns.choosing import may_outlast, own_reading
from planning.files.contents import ReadSettings
from planning.models import RememberedColumn, Team, User
from planning.operations.teams.permissions import require_editor


def remembered(team_id: int) -> dict[ColumnChoice, RememberedColumn]:
    return {
        ColumnChoice(row.heading, row.column or None, row.unit, row.table, remembered=True): row
        for row in RememberedColumn.objects.filter(team=team_id)
    }


def with_remembered(settings: ReadSettings, team: Team) -> ReadSettings:
    """What is chosen for these files goes before what the team chose earlier."""
    return replace(settings, columns=(*remembered(team.pk), *settings.columns))


@transaction.atomic
def remember(choices: Iterable[ColumnChoice], team: Team, *, by: User | None, reason: str) -> None:
    """Keeps those that ask for it. A choice of what the reader does anyway undoes the earlier."""
    wanted = [choice for choice in choices if choice.keep and may_outlast(choice)]
    if not wanted:
        return
    if by:
        require_editor(by, team.pk)
    Team.objects.select_for_update(no_key=True).get(pk=team.pk)
    for choice in wanted:
        rows = [
            row
            for row in remembered(team.pk).values()
            if folded(row.heading) == folded(choice.heading)
            and (row.table == choice.table or not (row.table and choice.table))
        ]
        own = own_reading(choice.heading, choice.table)[0]
        needless = own and own.name == choice.column and not choice.unit
        for row in rows if needless else rows[1:]:
            row.changed_by(by, reason).delete()
        row = rows[0] if rows else RememberedColumn(team=team, heading=choice.heading)
        meaning = (choice.table, choice.column or "", choice.unit)
        if not needless and (not row.pk or (row.table, row.column, row.unit) != meaning):
            row.table, row.column, row.unit = meaning
            row.changed_by(by, reason).save()


def forget(row: RememberedColumn, *, by: User) -> None:
    """The rings that were imported with it stay as they are."""
    require_editor(by, row.team_id)
    row.changed_by(by, _("The choice for this column is forgotten.")).delete()
