"""What a total over rings leaves out or takes in, in words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace

from django.utils.translation import gettext as _

from planning import formatting
from planning.models import DikeRing
from planning.operations.rings.coverage import Coverage, Inclusion

MOST_RINGS_NAMED = 30
GROUNDS = tuple(field.name for field in fields(Inclusion))


@dataclass(frozen=True)
class Note:
    """`switched` names the grounds that count once the reader has switched this one."""

    text: str
    is_included: bool
    switched: list[str]


def inclusion_of(grounds: Iterable[str]) -> Inclusion:
    return Inclusion(**{name: True for name in grounds if name in GROUNDS})


def grounds_of(inclusion: Inclusion) -> list[str]:
    return [name for name in GROUNDS if getattr(inclusion, name)]


def codes(rings: Sequence[DikeRing]) -> str:
    named = [ring.code for ring in rings[:MOST_RINGS_NAMED]]
    return ", ".join([*named, "…"] if len(rings) > len(named) else named)


def notes_on(coverage: Coverage) -> list[Note]:
    wordings = {
        "overlaps": (
            _("Left out of the totals, since other rings cover their area (%(count)s): %(rings)s."),
            _("As you chose, the totals count the area of these twice (%(count)s): %(rings)s."),
        ),
        "invented": (
            _("Left out of the totals, since they are invented (%(count)s): %(rings)s."),
            _("As you chose, the totals take in invented rings (%(count)s): %(rings)s."),
        ),
        "examples": (
            _(
                "Left out of the totals, as the rest of the examples that other data has "
                "replaced (%(count)s): %(rings)s. No other ring covers their area."
            ),
            _("As you chose, the totals take in example rings (%(count)s): %(rings)s."),
        ),
    }
    notes = []
    for ground in GROUNDS:
        if rings := list(getattr(coverage, ground)):
            chosen = getattr(coverage.inclusion, ground)
            values = {"count": formatting.number(len(rings)), "rings": codes(rings)}
            switched = grounds_of(replace(coverage.inclusion, **{ground: not chosen}))
            notes.append(Note(wordings[ground][chosen] % values, chosen, switched))
    return notes


def qualified(headline: str, coverage: Coverage) -> str:
    """A headline gets quoted without the notes under it, so it names what inflates it."""
    twice = coverage.inclusion.overlaps and coverage.overlaps
    invented = coverage.inclusion.invented and coverage.invented
    said = [
        *([_("with areas counted twice")] if twice else []),
        *([_("with invented rings")] if invented else []),
    ]
    return f"{headline} ({', '.join(said)})" if said else headline


def reasons_left_out(coverage: Coverage) -> dict[int, str]:
    """By the id of each ring that does not count."""
    covered = _("Not in the totals: its area is counted in %(rings)s.")
    reasons = {
        **dict.fromkeys(coverage.invented, _("Not in the totals: invented.")),
        **dict.fromkeys(coverage.examples, _("Not in the totals: an example.")),
        **{
            ring: covered % {"rings": codes(others)}
            for ring, others in coverage.overlaps.items()
            if not coverage.inclusion.overlaps
        },
    }
    counted = set(coverage.counted)
    return {ring.pk: reason for ring, reason in reasons.items() if ring not in counted}
