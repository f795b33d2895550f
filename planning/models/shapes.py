"""Fields that hold a piece of a document, checked by the document's own schema."""

from functools import cache
from typing import Annotated, Any

import pydantic
from django.core.exceptions import ValidationError
from django.utils.deconstruct import deconstructible
from django.utils.translation import gettext as _

import solver

MOST_FAULTS = 5


@cache
def _adapter(place: str) -> pydantic.TypeAdapter[Any]:
    part, _dot, key = place.rpartition(".")
    field = (solver.Segment if part else solver.Document).model_fields[key]
    shape: Any = field.annotation
    return pydantic.TypeAdapter(Annotated[shape, *field.metadata] if field.metadata else shape)


@deconstructible
class Shape:
    """What a document allows at one place, such as `segments.designs`, whatever is around it."""

    def __init__(self, place: str) -> None:
        self.place = place

    def __call__(self, value: object) -> None:
        try:
            _adapter(self.place).validate_python(value)
        except pydantic.ValidationError as error:
            faults = solver.faults_of(error)[:MOST_FAULTS]
            raise ValidationError([_worded(fault) for fault in faults]) from error

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shape) and other.place == self.place

    def __hash__(self) -> int:
        return hash(self.place)


def _worded(fault: solver.Fault) -> str:
    cause = fault.message.render(_)
    match fault.location:
        case (int(index), *inside):
            if inside:
                cause = f"{solver.Fault(tuple(inside), fault.message).path}: {cause}"
            return _("Row %(row)s: %(cause)s") % {"row": index + 1, "cause": cause}
        case _:
            return f"{fault.path}: {cause}" if fault.path else cause
