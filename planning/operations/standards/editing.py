"""A team's own regimes."""

from collections.abc import Mapping, Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from planning.models import Regime, Standard, User
from planning.models.visibility import Visitor
from planning.operations import audit
from planning.operations.teams.permissions import editable_teams, require_editor
from planning.standards import plain

Values = Mapping[tuple[str, str], float]
"""Return periods by ring code and trajectory."""


def may_edit_regime(user: Visitor, regime: Regime) -> bool:
    return editable_teams(user).filter(pk=regime.team_id or 0).exists()


def require_regime_editor(user: Visitor, regime: Regime) -> None:
    if regime.team_id is None:
        raise PermissionDenied(_("A shipped regime cannot be changed. Make a copy of it."))
    require_editor(user, regime.team_id)


def place_key(ring_code: str, trajectory: str) -> tuple[str, str]:
    """The same for all spellings of one place."""
    return plain(ring_code), plain(trajectory)


def check_places(places: Sequence[tuple[str, str]]) -> None:
    """Of a regime's values, by ring code and trajectory: there is one at least, and none twice."""
    if not places:
        raise ValidationError(_("Give at least one value."))
    seen = set()
    for place in places:
        if place_key(*place) in seen:
            message = _("There is more than one value for %(place)s.")
            raise ValidationError(message % {"place": ", ".join(filter(None, place))})
        seen.add(place_key(*place))


@transaction.atomic
def save_regime(regime: Regime, values: Values, *, by: User, reason: str = "") -> Regime:
    """`values` replace those that it had. Only what differs is written."""
    require_regime_editor(by, regime)
    regime.full_clean()
    check_places(list(values))
    regime.changed_by(by, reason).save()
    stored = {(one.ring_code, one.trajectory): one for one in regime.standards.all()}
    changed = []
    for (code, trajectory), period in values.items():
        standard = stored.pop((code, trajectory), None)
        standard = standard or Standard(regime=regime, ring_code=code, trajectory=trajectory)
        if standard.return_period != period:
            standard.return_period = period
            standard.clean_fields(exclude=["regime"])
            changed.append(standard)
    for standard in stored.values():
        standard.changed_by(by, reason).delete()
    audit.save_all(changed, by=by, reason=reason)
    return regime


def delete_regime(regime: Regime, *, by: User, reason: str) -> None:
    require_regime_editor(by, regime)
    regime.changed_by(by, reason).delete()
