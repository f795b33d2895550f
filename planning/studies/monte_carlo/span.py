"""The years over which a plan is held to the law."""

from collections.abc import Sequence

import solver
from planning.studies.kind import Json

# A plan is revised long before its horizon, so a breach in a later century decides nothing.
USUAL_YEARS = 25


def tested_years(document: solver.Document, law: Sequence[Json], until_year: int | None) -> range:
    """Without a last year, it runs for the usual time after the law's last standard starts."""
    starts = [max(one["from_year"], document.start_year) for one in law]
    last = until_year or max(starts) + USUAL_YEARS
    return range(min(starts), min(last + 1, document.end_year))
