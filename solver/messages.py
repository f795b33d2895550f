"""Text for people that a page can still translate after it has been stored."""

import math
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any, Self

from pydantic_core import core_schema


def gettext_noop(template: str) -> str:
    """Marks a template, so that makemessages finds it without the solver importing Django."""
    return template


def readable(number: float) -> str:
    """Six significant digits, with thousands apart: 4,000 or 12.5."""
    return f"{number:,.0f}" if 1e5 <= abs(number) < 1e15 else f"{number:,.6g}"


class Message(str):
    """The English text, which remembers its template and the values that fill it.

    A value is text, a number, another message, or a list of those. An int is written as it is,
    which suits years and counts; a float is written as a quantity.
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: object) -> Self:
        plain = {name: _plain(value) for name, value in values.items()}
        message = super().__new__(cls, _fill(template, plain, str, readable))
        message.template = template
        message.values = plain
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values

    def render(
        self, translate: Callable[[str], str], format_number: Callable[[float], str] = readable
    ) -> str:
        """The text in another language, nested messages included."""
        return _fill(self.template, self.values, translate, format_number)

    def to_json(self) -> dict[str, Any]:
        values = {name: _stored(value) for name, value in self.values.items()}
        return {"template": self.template, "values": values}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any] | str) -> "Message":
        """Plain text is taken too, and stays as it is in every language."""
        if isinstance(stored, Message):
            return stored
        if isinstance(stored, str):
            return cls("%(text)s", text=stored)
        values = {name: _restored(value) for name, value in stored["values"].items()}
        return cls(stored["template"], **values)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            cls.from_json,
            serialization=core_schema.plain_serializer_function_ser_schema(
                lambda text: cls.from_json(text).to_json()
            ),
        )


def _plain(value: object) -> object:
    """Only what JSON can hold: no NumPy scalars, and no infinity."""
    if isinstance(value, Message):
        return value
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real) and math.isfinite(value):
        return float(value)
    return str(value)


def _fill(
    template: str,
    values: Mapping[str, object],
    translate: Callable[[str], str],
    format_number: Callable[[float], str],
) -> str:
    def text(value: object) -> str:
        if isinstance(value, Message):
            return value.render(translate, format_number)
        if isinstance(value, list):
            return ", ".join(map(text, value))
        return format_number(value) if isinstance(value, float) else str(value)

    return translate(template) % {name: text(value) for name, value in values.items()}


def _stored(value: object) -> object:
    if isinstance(value, list):
        return [_stored(item) for item in value]
    return value.to_json() if isinstance(value, Message) else value


def _restored(value: object) -> object:
    if isinstance(value, list):
        return [_restored(item) for item in value]
    return Message.from_json(value) if isinstance(value, Mapping) else value
