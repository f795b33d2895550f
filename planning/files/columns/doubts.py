"""Signs that words which were not understood may yet change what a number means."""

import re
from enum import Enum, auto


class Doubt(Enum):
    SCALE = auto()
    PERCENT = auto()
    LENGTH = auto()
    PERCENTAGE = auto()
    """A figure, such as a rate or a surcharge. No unit of a column settles it."""
    PER_DIKE_LENGTH = auto()
    """Amounts that still have to be multiplied. No unit of a column settles that either."""


_IN = r"(?:\bin|\bals|\bas|\ben|[(\[:=])(?: [^\W\d]+)? "
_SIGNS = {
    Doubt.PER_DIKE_LENGTH: r"(\bper|€/|eur/) ?(km|kilomet\w+|(strekkende|running|linear) m\w*|m')",
    Doubt.PERCENTAGE: r"\d (%|procent|percent|per cent|pct)",
    Doubt.PERCENT: rf"{_IN}(%|procent|percent|pct)|basis ?(punt|point)",
    Doubt.SCALE: (
        r"duizend|honderd(tal|en)|tientallen|hundreds|\btens of|millier|milliard|tausend|\btsd\b"
        r"|\b(lakh|crore|teur|eurocent)|\b000 ?'? ?s\b"
        rf"|{_IN}(k|ton|mia|cent(s|en)?|guldens?|[€£$]|eur|euro'?s?|dollars?|pounds)( |$)"
        r"|(\bx|×|\bmaal|\btimes|\bdoor|\bby|\bper|\bfactor) ?€? ?(10+([.,]000)*|0[.,]0*1)( |$)"
    ),
    Doubt.LENGTH: rf"({_IN}|\bper )(mm|dm|m|(milli|deci)?met(er|re)s?)(/\w+)?( |$)",
}
# What these measure is no input of a plan.
_BESIDE_THE_POINT = {
    Doubt.PERCENTAGE: r"\b(btw|vat)\b|betrouwbaar|confidence|interval|gereed|complete",
    Doubt.LENGTH: r"\b\w*(lengten?|lengths?|breedte|widths?|afstand|distances?|nap|coordina\w+)\b",
}


def doubts_in(text: str) -> list[Doubt]:
    """`text` is in lower case, with a space between its words and signs."""
    return [
        doubt
        for doubt, sign in _SIGNS.items()
        if re.search(sign, text)
        and not (doubt in _BESIDE_THE_POINT and re.search(_BESIDE_THE_POINT[doubt], text))
    ]
