"""The values that the form for many futures suggests, and the warning that names them."""

import re

from django.utils.translation import gettext as _

from planning.studies.kind import Json, Subject
from planning.studies.parameter import USUAL_SHIFT

# Mild, since they hold for centuries in which no plan is adjusted.
FACTORS = (0.8, 1.2)
SHIFTS = (-USUAL_SHIFT, USUAL_SHIFT)


def default_factors(_subject: Subject, settings: Json) -> list[str]:
    """A stored future keeps its factors only in its name, in the language of who started it."""
    names = (future["document"]["name"] for future in settings["futures"])
    choices = dict.fromkeys(choice for name in names for choice in name.split(" · "))
    factors = _(
        "These factors are Dikesite’s defaults, invented round numbers and not forecasts: "
        "%(names)s."
    )
    shifts = _(
        "These shifts are Dikesite’s defaults, invented round numbers and not estimates for this "
        "ring: %(names)s."
    )
    said = []
    for text, before, values in ((factors, "× ", FACTORS), (shifts, "β.* [+−]", SHIFTS)):
        usual = [
            choice
            for choice in choices
            if (value := re.search(before + r"([0-9]+[.,][0-9]+)$", choice))
            and float(value[1].replace(",", ".")) in values
        ]
        said += [text % {"names": "; ".join(usual)}] if usual else []
    return said
