"""Which of a study's ranges are those that the form filled in, which nobody estimated.

Read from the values, so it holds for every stored study, whoever started it and however.
"""

import math

from django.utils.translation import gettext as _

from planning.studies.distributions import Range, ranges_of
from planning.studies.kind import Json, Subject
from planning.studies.parameters import parameter_of


def default_ends(one: Range, data: Json) -> int:
    """How many of its two ends are the default, to the digits that the form shows."""
    usual = parameter_of(one.parameter).usual_range(data)
    pairs = zip((one.low, one.high), usual, strict=True)
    return sum(math.isclose(end, default, rel_tol=1e-4, abs_tol=1e-9) for end, default in pairs)


def of_ranges(subject: Subject, settings: Json) -> list[str]:
    data, ranges = subject.document.to_json(), ranges_of(settings)
    ends = {one.parameter: default_ends(one, data) for one in ranges}
    if all(count == 2 for count in ends.values()):
        return [
            _(
                "Every range in this study is Dikesite’s default: an invented round number, not "
                "an estimate for this ring. The figures illustrate, and are no evidence."
            )
        ]
    half = _("%(parameter)s (one end)")
    names = [
        str(parameter_of(key).label)
        if count == 2
        else half % {"parameter": parameter_of(key).label}
        for key, count in ends.items()
        if count
    ]
    text = _(
        "These ranges are Dikesite’s defaults, invented round numbers and not estimates for this "
        "ring: %(names)s."
    )
    return [text % {"names": "; ".join(names)}] if names else []
