"""Works and names, short enough for a cell of a table or for a sentence."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

import solver
from planning.presentation.advice import what_is_built

MOST_NAMES = 6


def dated(works: Iterable[solver.Works]) -> list[str]:
    """Of one segment."""
    return [f"{one.year}: {what_is_built(one)}" for one in works]


def located(works: solver.Works) -> str:
    return f"{works.segment}: {what_is_built(works)}"


def some_of(names: Sequence[str]) -> str:
    """All of a few names, or else the first few and how many more there are."""
    if len(names) <= MOST_NAMES + 1:
        return ", ".join(names)
    values = {"names": ", ".join(names[:MOST_NAMES]), "count": len(names) - MOST_NAMES}
    return _("%(names)s and %(count)s more") % values
