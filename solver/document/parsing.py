"""From JSON to a checked document, or to the list of all that is wrong with it."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from pydantic import ValidationError

from solver.document.consistency import inconsistencies
from solver.document.counting import crowded, excesses, faults_in_long_lists, schema_fields
from solver.document.faults import DocumentError, Fault, Location, cut_short, from_pydantic
from solver.document.limits import MAX_FAULTS
from solver.document.schema import Document
from solver.messages import Message, gettext_noop


def parse_document(data: Mapping[str, Any] | str | bytes | Document) -> Document:
    """Check a document, given as data or as JSON text. Raises `DocumentError`."""
    raw: object = data
    repeated: Iterable[Fault] = ()
    if isinstance(data, Document):
        # `model_copy` checks nothing, so a Document is no proof of sound values.
        raw = data.model_dump(warnings=False)
    elif isinstance(data, str | bytes):
        raw, repeated = _load(data)
    if faults := _first(excesses(raw)):
        raise _refusal(faults)
    if len(faults := _first(faults_in_long_lists(raw))) > MAX_FAULTS:
        raise _refusal(faults)
    faults = _first(repeated)
    try:
        document = Document.model_validate(raw)
    except ValidationError as error:
        faults += faults_of(error)
        if len(faults) <= MAX_FAULTS:
            faults += _inconsistencies_of_the_rest(raw, faults)
        raise _refusal(faults) from None
    if faults := [*faults, *inconsistencies(document)]:
        raise _refusal(faults)
    return document


def faults_of(error: ValidationError) -> list[Fault]:
    """What the schema refuses of a document, or of a piece of one, in words for people."""
    errors = error.errors(include_url=False)
    return _first(from_pydantic(details, schema_fields()) for details in errors)


def _first(faults: Iterable[Fault]) -> list[Fault]:
    """One more than is listed, which shows that there are more."""
    return list(islice(faults, MAX_FAULTS + 1))


def _refusal(faults: list[Fault]) -> DocumentError:
    if len(faults) > MAX_FAULTS:
        more = Message(gettext_noop("There are more faults. Mend these first."))
        faults = [*faults[:MAX_FAULTS], Fault((), more)]
    return DocumentError(faults)


class _Repeating(dict[str, Any]):
    """Remembers the keys that stood twice, of which `json` silently keeps the last."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.repeated = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]


def _load(text: str | bytes) -> tuple[object, Iterable[Fault]]:
    """The data, and a fault for each key that stands twice."""
    repeating = 0

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal repeating
        fields = dict(pairs)
        if len(fields) == len(pairs) or repeating > MAX_FAULTS:
            return fields
        repeating += 1
        return _Repeating(pairs)

    try:
        if isinstance(text, bytes):
            text = text.decode(json.detect_encoding(text), "surrogatepass")
        if (message := crowded(text)) is None:
            raw = json.loads(text.removeprefix("\ufeff"), object_pairs_hook=as_object)
            return raw, _repeated_keys(raw, ()) if repeating else ()
    except json.JSONDecodeError as error:
        template = gettext_noop("This is not valid JSON: see line %(line)s, column %(column)s.")
        message = Message(template, line=error.lineno, column=error.colno)
    except UnicodeDecodeError:
        message = Message(gettext_noop("This is not JSON text. Save the document as UTF-8."))
    except (ValueError, RecursionError):
        message = Message(gettext_noop("This JSON is nested too deeply, or a number is too long."))
    raise DocumentError([Fault((), message)])


def _repeated_keys(value: object, location: Location) -> Iterator[Fault]:
    if len(location) > 8:  # No field lies deeper.
        return
    if isinstance(value, dict):
        for key in value.repeated if isinstance(value, _Repeating) else ():
            message = Message(gettext_noop("This field is given twice. Remove one."))
            yield Fault((*location, cut_short(key)), message)
        for key, item in value.items():
            if isinstance(item, dict | list):
                yield from _repeated_keys(item, (*location, cut_short(key)))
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
