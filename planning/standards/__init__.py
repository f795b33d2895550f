"""The Dutch legal standards that ship with the product.

Start with `SHIPPED`. `planning.operations.standards` stores and applies them.
"""

import csv
import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from importlib.resources import files
from typing import Any

from django.utils.translation import gettext_noop

OLD, SIGNAL, LIMIT = "before-2017", "signal-2017", "limit-2017"


@lru_cache(4096)
def plain(code: str) -> str:
    """One spelling of a code: "013-A" is 13a, "16 – 1" is 16-1, and a copy "16 (2)" is 16."""
    code = re.sub(r"\s+", "", code.casefold()).replace("–", "-")
    code = re.sub(r"(?<=.)\([0-9]+\)$", "", code)
    return re.sub(r"^0*([0-9]+)(?:-(?=[a-z]\b))?", r"\1", code)


@dataclass(frozen=True)
class ShippedRegime:
    key: str
    fields: dict[str, Any]
    table: str
    column: str

    def values(self) -> dict[tuple[str, str], float]:
        """Return periods by ring code and trajectory."""
        text = (files(__name__) / self.table).read_text(encoding="utf-8")
        return {
            (row["ring"], row.get("trajectory", "")): float(row[self.column])
            for row in csv.DictReader(text.splitlines())
        }


# The law is to be met by then, so it is the year that Dutch practice quotes.
STANDARD_YEAR = 2050
SINCE_2017 = {
    "quantity": "flood",
    "valid_from": date(2017, 1, 1),
    "meet_by_year": STANDARD_YEAR,
    "source": gettext_noop(
        "Annexes II and III of the Waterwet (Stb. 2016, 431). The values match the national "
        "register of December 2022. Barriers are not included, nor is the standard per event of "
        "trajectory 16-5. In 2024 the standards moved to the Besluit kwaliteit leefomgeving, "
        "which asks that they are met by 2050; these values were not checked against its table."
    ),
}
SHIPPED = (
    ShippedRegime(
        OLD,
        {
            "name": gettext_noop("Standards before 2017"),
            "quantity": "exceedance",
            "valid_until": date(2016, 12, 31),
            "definition": gettext_noop(
                "The yearly probability that the water exceeds the level for which a ring's dikes "
                "are designed. One value holds for the whole ring."
            ),
            "source": gettext_noop(
                "Wet op de waterkering, and the Waterwet from 22 December 2009, as quoted by "
                "OptimaliseRing (Rijkswaterstaat, Deltares and HKV). That source has only a "
                "placeholder for ring 33, which therefore has no value here. The year in which "
                "each ring got its standard is not known. The standards descend from the Delta "
                "Committee's 1/10,000 for Central Holland, ring 14."
            ),
        },
        "standards-before-2017.csv",
        "return_period",
    ),
    ShippedRegime(
        SIGNAL,
        {
            **SINCE_2017,
            "name": gettext_noop("Signal values since 2017"),
            "definition": gettext_noop(
                "The yearly flood probability of a trajectory at which it is time to prepare its "
                "strengthening. It is an early warning, at least as strict as the lower limit."
            ),
        },
        "standards-2017.csv",
        "signal_return_period",
    ),
    ShippedRegime(
        LIMIT,
        {
            **SINCE_2017,
            "name": gettext_noop("Lower limits since 2017"),
            "definition": gettext_noop(
                "The highest yearly flood probability that a trajectory may have."
            ),
        },
        "standards-2017.csv",
        "limit_return_period",
    ),
)
