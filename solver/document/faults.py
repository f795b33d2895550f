"""What is wrong with a document, said so that its author can mend it."""

import difflib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pydantic_core import ErrorDetails

from solver.messages import Message, gettext_noop

Location = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """`location` leads to the field, as in ("segments", 0, "cost", "fixed")."""

    location: Location
    message: Message

    @property
    def path(self) -> str:
        """The location as text, segments[0].cost.fixed, and empty for the whole document."""
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.location)
        return "".join(steps).removeprefix(".")

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.location else str(self.message)


class DocumentError(ValueError):
    """A document cannot be solved. `faults` holds every cause that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def whole_number(value: object) -> object:
    """Spreadsheets and some JSON writers give 2025.0 for 2025."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def fraction(value: float) -> float:
    if not -1 < value < 1:
        template = gettext_noop(
            "%(value)s is too large. Write a fraction: %(fraction)s for %(value)s percent."
        )
        raise ValueError(Message(template, value=value, fraction=value / 100))
    return value


def probability(value: float) -> float:
    if value > 1:
        raise ValueError(above_one(value))
    return value


def above_one(value: float) -> Message:
    template = gettext_noop(
        "%(value)s is above 1. Write a probability per year, such as 0.0005 for 1/2,000."
    )
    return Message(template, value=value)


def not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError(Message(gettext_noop("A name cannot be empty.")))
    return name


MISSING = gettext_noop("This field is required.")
_NOT_A_NUMBER = gettext_noop("%(value)s is not a number.")
_NOT_AN_OBJECT = gettext_noop("%(value)s is not an object with named fields.")
_NOT_A_CHOICE = gettext_noop("%(value)s is not known. Choose from: %(limit)s.")
_TEMPLATES = {
    "missing": MISSING,
    "union_tag_not_found": MISSING,
    "float_type": _NOT_A_NUMBER,
    "finite_number": gettext_noop("%(value)s is not a finite number."),
    "int_type": gettext_noop("%(value)s is not a whole number."),
    "int_parsing_size": gettext_noop("%(value)s is too large."),
    "string_unicode": gettext_noop("The text holds a broken character."),
    "bool_type": gettext_noop("%(value)s is neither true nor false."),
    "string_type": gettext_noop("%(value)s is not text. Put it between double quotes."),
    "string_too_long": gettext_noop("The text is longer than %(limit)s characters."),
    "tuple_type": gettext_noop("%(value)s is not a list."),
    "dict_type": _NOT_AN_OBJECT,
    "model_type": _NOT_AN_OBJECT,
    "model_attributes_type": _NOT_AN_OBJECT,
    "greater_than": gettext_noop("%(value)s is too small. It must be above %(limit)s."),
    "greater_than_equal": gettext_noop("%(value)s is too small. It must be %(limit)s or more."),
    "less_than_equal": gettext_noop("%(value)s is too large. It must be %(limit)s or less."),
    "literal_error": _NOT_A_CHOICE,
    "union_tag_invalid": _NOT_A_CHOICE,
}
_LIMIT_KEYS = ("gt", "ge", "le", "max_length", "expected", "expected_tags")


def from_pydantic(error: ErrorDetails, known_fields: Sequence[str]) -> Fault:
    """One of pydantic's errors in our own words, which can be translated."""
    location, value, context = _location(error), error["input"], error.get("ctx", {})
    if error["type"].startswith("union_tag"):
        location, value = (*location, "kind"), context.get("tag")
    if error["type"] == "value_error":
        return Fault(location, Message.from_json(context["error"].args[0]))
    if error["type"] == "extra_forbidden":
        return Fault(location, _unknown_field(str(location[-1]), known_fields))
    if error["type"] not in _TEMPLATES:
        return Fault(location, Message.from_json(error["msg"]))
    limit = next((context[key] for key in _LIMIT_KEYS if key in context), "")
    if isinstance(limit, str):
        limit = limit.replace(" or ", ", ").replace("'", '"')
    return Fault(location, Message(_TEMPLATES[error["type"]], value=_shown(value), limit=limit))


def _location(error: ErrorDetails) -> Location:
    """Without the curve's kind, which pydantic puts in after segments[n].cost, or its [key]."""
    steps = tuple(cut_short(step) if isinstance(step, str) else step for step in error["loc"])
    if len(steps) > 3 and steps[0] == "segments" and steps[2] in ("probability", "cost"):
        return (*steps[:3], *steps[4:])
    return steps[:-1] if steps[-1:] == ("[key]",) else steps


def _unknown_field(name: str, known_fields: Sequence[str]) -> Message:
    if name in known_fields:
        return Message(gettext_noop("This field does not belong here. Move or remove it."))
    if close := difflib.get_close_matches(name, known_fields, n=1, cutoff=0.7):
        template = gettext_noop("This field is unknown. Did you mean %(field)s?")
        return Message(template, field=close[0])
    return Message(gettext_noop("This field is unknown. Remove it."))


def _shown(value: object) -> str:
    """As it stands in the file, cut short."""
    if isinstance(value, dict):
        return "{…}"
    if isinstance(value, list | tuple):
        return "[…]"
    if isinstance(value, int) and value.bit_length() > 10_000:  # Python will not write it out.
        return "…"
    return cut_short(json.dumps(value, ensure_ascii=False, default=str))


def cut_short(text: str) -> str:
    """Half a character, which JSON can hold and UTF-8 cannot, becomes a question mark."""
    text = text[:41].encode(errors="replace").decode()
    return text if len(text) <= 40 else f"{text[:39]}…"
