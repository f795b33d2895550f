"""Each parameter, described once: its words, unit, notation, headings, range and place.

Start with `parameter` for what an entry holds, and `segment` for the entries themselves. The
models add only how a value is stored and what they refuse.
"""

from collections.abc import Iterable
from typing import TypedDict

from django_stubs_ext import StrOrPromise

from planning.parameters.columns import Column
from planning.parameters.measure import MEASURE_PARAMETERS
from planning.parameters.parameter import Parameter
from planning.parameters.reliability import (
    BASELINE_PARAMETERS,
    DESIGN_PARAMETERS,
    MECHANISMS,
    RELIABILITY_PARAMETERS,
)
from planning.parameters.ring import RING_PARAMETERS, SCENARIO_PARAMETERS
from planning.parameters.segment import SEGMENT_PARAMETERS

PARAMETERS = {
    each.name: each
    for each in (
        *RING_PARAMETERS,
        *SEGMENT_PARAMETERS,
        *MEASURE_PARAMETERS,
        *SCENARIO_PARAMETERS,
        MECHANISMS,
        *RELIABILITY_PARAMETERS,
        *DESIGN_PARAMETERS,
        *BASELINE_PARAMETERS,
    )
}


class Wording(TypedDict):
    verbose_name: StrOrPromise
    help_text: StrOrPromise


def in_part(part: str) -> list[Parameter]:
    """Those directly under a path of the document, such as `segments.cost`. The top is ""."""
    return [each for each in PARAMETERS.values() if each.part == part]


def curve_fields(part: str, kinds: Iterable[str]) -> dict[str, dict[str, str]]:
    """For each kind of curve: its keys in the document, and the fields that hold them."""
    return {
        kind: {each.key: each.name for each in in_part(part) if kind in each.curves}
        for kind in kinds
    }


def described(name: str, own_help: StrOrPromise | None = None) -> Wording:
    """The arguments that give a model's field its label and help."""
    each = PARAMETERS[name]
    return {"verbose_name": each.title, "help_text": each.help if own_help is None else own_help}


def file_columns(parameters: Iterable[Parameter]) -> list[Column]:
    return [each.column for each in parameters if each.column]


def file_column(name: str) -> Column:
    return file_columns([PARAMETERS[name]])[0]


def headings(parameters: Iterable[Parameter]) -> dict[str, str]:
    """The column for each key in the document."""
    return {each.key: each.column.name for each in parameters if each.column}
