"""Whose hands an account may be in.

Whoever creates an account, or sets its password, can sign in with it, and so with every account
that it made in turn. They are its keyholders, until somebody outside their reach confirms it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from planning.models import AccountStep, AccountStepKind, Team, User
from planning.operations.teams.permissions import may_manage

Links = Mapping[int, set[int]]


class Custody:
    """All accounts, as they stand when this is made."""

    def __init__(self) -> None:
        # From the history, where a step stays even if its row does not.
        added = AccountStep.history.filter(history_type="+").order_by("history_id")
        self._steps: list[tuple[int, str, int]] = list(
            added.values_list("account_id", "kind", "author_id")
        )
        self._givers: dict[int, set[int]] = defaultdict(set)
        for account, kind, author in self._steps:
            if kind != AccountStepKind.CONFIRMED:
                self._givers[account].add(author)
        self._reaches: dict[int, set[int]] = {}

    def keyholders(self, account: int) -> set[int]:
        """The others who may be able to act as this account."""
        givers = _closure(account, self._givers) - {account}
        return {user for user in givers if account in self.reach(user)}

    def reach(self, user: int) -> set[int]:
        """The accounts that this user may be able to act as, with their own."""
        if user not in self._reaches:
            keys: dict[int, set[int]] = defaultdict(set)
            for account, kind, author in self._steps:
                if kind != AccountStepKind.CONFIRMED:
                    keys[author].add(account)
                # Judged at its own moment, or two such accounts could vouch for each other.
                elif author not in _closure(user, keys):
                    for accounts in keys.values():
                        accounts.discard(account)
            self._reaches[user] = _closure(user, keys)
        return self._reaches[user]

    def can_vouch(self, user: int, account: int) -> bool:
        """Whether this user's word would take the account out of anybody's reach."""
        if user == account or account in self.reach(user):
            return False
        return any(user not in self.reach(holder) for holder in self.keyholders(account))


def note_key(account: User, kind: AccountStepKind, *, by: User, team: Team | None = None) -> None:
    """Record that `by` created the account or set its password."""
    if account != by:
        AccountStep(account=account, kind=kind, author=by, team=team).changed_by(by).save()


@transaction.atomic
def confirm_account(account: User, *, by: User, reason: str, team: Team | None = None) -> None:
    """Vouch that the account is a person of its own. Without a team, only a superuser can."""
    manages = team and may_manage(by, team) and team.memberships.filter(user=account).exists()
    if not (manages or (by.is_superuser and by.is_active)):
        raise PermissionDenied(_("Only the team's managers can do this."))
    if not reason.strip():
        raise ValidationError(_("Give a reason for this change."), code="no_reason")
    custody = Custody()
    if not custody.keyholders(account.pk):
        message = _("The account of %(user)s needs no confirmation.") % {"user": account}
        raise ValidationError(message, code="unchanged")
    if not custody.can_vouch(by.pk, account.pk):
        message = _(
            "Another manager or superuser must confirm this account: one who did not create it "
            "or set its password, and whose own account is not waiting for the same confirmation."
        )
        raise PermissionDenied(message)
    step = AccountStep(account=account, kind=AccountStepKind.CONFIRMED, author=by, team=team)
    step.changed_by(by, reason).save()


def usernames(ids: Iterable[int]) -> list[str]:
    return sorted(User.objects.filter(pk__in=ids).values_list("username", flat=True))


def _closure(start: int, links: Links) -> set[int]:
    found, waiting = {start}, [start]
    while waiting:
        new = links.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found
