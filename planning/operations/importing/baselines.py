"""The known plans and the norms for each section that a file brings beside its document."""

from typing import Any

from django.utils.translation import gettext as _

from planning import formatting
from planning.diffs import Change
from planning.files.contents import RingData
from planning.models import DikeRing
from planning.operations.importing.rows import Rows, same
from planning.parameters import PARAMETERS


def put_baselines(ring: DikeRing, data: RingData, rows: Rows, place: str) -> list[Change]:
    """They are no input of a plan, so those that are stored stay if the file gives none."""
    given: dict[str, Any] = {
        "known_plans": [plan.to_json() for plan in data.known_plans],
        "section_norms": data.section_norms and data.section_norms.to_json(),
    }
    changes = []
    for name, new in given.items():
        if new and not same(old := getattr(ring, name), new):
            rows.put(ring, {name: new}, place)
            before, after = _in_words(old), _in_words(new)
            if before == after:
                before, after = _("as stored"), _("as given")
            changes.append(Change((str(PARAMETERS[name].label),), before, after))
    return changes


def _in_words(value: Any) -> str | None:
    if not value:
        return None
    if isinstance(value, list):
        return ", ".join(plan["name"] for plan in value)
    return formatting.probability(value["max_probability"])
