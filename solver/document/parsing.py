"""From JSON to a checked document, or to the list of all that is wrong with it."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from solver.document.consistency import inconsistencies
from solver.document.faults import DocumentError, Fault, Location, from_pydantic
from solver.document.schema import Document, Part
from solver.messages import Message, gettext_noop

_FIELD_NAMES = sorted(
    {
        field.alias or name
        for part in Part.__subclasses__()
        for name, field in part.model_fields.items()
    }
)


def parse_document(data: Mapping[str, Any] | str | bytes | Document) -> Document:
    """Check a document, given as data or as JSON text. Raises `DocumentError`."""
    faults: list[Fault] = []
    raw: object = data
    if isinstance(data, Document):
        # `model_copy` checks nothing, so a Document is no proof of sound values.
        raw = data.model_dump(warnings=False)
    elif isinstance(data, str | bytes):
        raw = _load(data)
        faults += _repeated_keys(raw, ())
    try:
        document = Document.model_validate(raw)
    except ValidationError as error:
        faults += (from_pydantic(details, _FIELD_NAMES) for details in error.errors())
        faults += _inconsistencies_of_the_rest(raw, faults)
        raise DocumentError(faults) from None
    if faults := [*faults, *inconsistencies(document)]:
        raise DocumentError(faults)
    return document


class _JsonObject(dict[str, Any]):
    """Remembers the keys that stood twice, of which `json` silently keeps the last."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.repeated = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]


def _load(text: str | bytes) -> object:
    try:
        if isinstance(text, str):
            text = text.removeprefix("\ufeff")
        return json.loads(text, object_pairs_hook=_JsonObject)
    except json.JSONDecodeError as error:
        template = gettext_noop("This is not valid JSON: see line %(line)s, column %(column)s.")
        message = Message(template, line=error.lineno, column=error.colno)
    except UnicodeDecodeError:
        message = Message(gettext_noop("This is not JSON text. Save the document as UTF-8."))
    except (ValueError, RecursionError):
        message = Message(gettext_noop("This JSON is nested too deeply, or a number is too long."))
    raise DocumentError([Fault((), message)])


def _repeated_keys(value: object, location: Location) -> Iterator[Fault]:
    if len(location) > 5:  # No field lies deeper.
        return
    if isinstance(value, _JsonObject):
        for key in value.repeated:
            message = Message(gettext_noop("This field is given twice. Remove one."))
            yield Fault((*location, key), message)
        for key, item in value.items():
            yield from _repeated_keys(item, (*location, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _repeated_keys(item, (*location, index))


# Sound values that take the place of faulty ones, so that the rest can still be checked.
_STAND_INS: dict[str, Any] = {
    "format": 1,
    "name": "",
    "start_year": 0,
    "horizon_years": 1,
    "grid": {"years": [0], "heights_cm": [0]},
    "discount": {"rates": [{"after_years": 0, "rate": 0.05}]},
    "damage": {"initial": 1, "growth": 0},
    "segments": [],
}
_STAND_IN_SEGMENT = {
    "name": "?",
    "probability": {"kind": "exponential", "initial": 1, "alpha": 0, "rise_cm_per_year": 0},
    "cost": {"kind": "exponential", "fixed": 0, "per_cm": 0, "lambda": 0},
}


def _inconsistencies_of_the_rest(raw: object, faults: list[Fault]) -> list[Fault]:
    """One bad value must not hide, say, unsorted years until the next try."""
    if not isinstance(raw, Mapping):
        return []
    unknown = {
        fault.location[:2]
        if fault.location[0] == "segments" and len(fault.location) > 1
        else fault.location[:1]
        for fault in faults
        if fault.location
    }
    rest = _STAND_INS | {key: value for key, value in raw.items() if (key,) not in unknown}
    rest["segments"] = [
        _STAND_IN_SEGMENT if ("segments", index) in unknown else segment
        for index, segment in enumerate(rest["segments"])
    ]
    try:
        return list(inconsistencies(Document.model_validate(rest), unknown))
    except ValidationError:
        return []
