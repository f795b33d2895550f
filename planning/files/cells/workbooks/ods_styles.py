"""The styles of an OpenDocument spreadsheet, with their number formats in Excel's notation."""

import re
from collections.abc import Iterator

from planning.files.cells.workbooks.archive import Attributes, Event, unprefixed
from planning.files.cells.workbooks.book import Book, Style

_NUMBER_STYLES = ("number-style", "currency-style", "percentage-style")
_MOST_DIGITS = 30
_MOST_SECTIONS = 4
_MOST_ANCESTORS = 20


class Styles:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._declared: dict[str, Attributes] = {}
        self._codes: dict[str, str] = {}
        self._conditions: dict[str, list[Attributes]] = {}
        self._known: dict[str, Style] = {}

    def read(self, events: Iterator[Event]) -> None:
        """Up to the body of the document, if it has one."""
        name = ""
        for tag, prefixed, _text in events:
            attributes = unprefixed(prefixed)
            if tag == "body":
                return
            if tag == "style" or tag in _NUMBER_STYLES:
                self._book.count("styles")
                name = attributes.get("name", "")
            if tag == "style":
                self._declared[name] = attributes
            elif tag in _NUMBER_STYLES:
                self._read_code(events, name, tag)
            elif tag == "/style":
                name = ""
            elif tag == "map" and name:
                self._add_condition(name, attributes)
            elif tag in ("text-properties", "table-properties") and name in self._declared:
                self._book.count("styles")
                for key in attributes.keys() & {"text-line-through-style", "display"}:
                    self._declared[name][key] = attributes[key]

    def of(self, name: str) -> Style:
        if name not in self._known:
            self._book.count("styles")
            struck = self._inherited(name, "text-line-through-style") not in ("", "none")
            self._known[name] = Style(self._code(self._inherited(name, "data-style-name")), struck)
        return self._known[name]

    def hides_sheet(self, name: str) -> bool:
        return self._inherited(name, "display") == "false"

    def may_strike(self, name: str) -> bool:
        rules = self._conditions.get(name, ())
        return any(self.of(rule.get("apply-style-name", "")).struck for rule in rules)

    def _inherited(self, name: str, key: str) -> str:
        for _step in range(_MOST_ANCESTORS):
            if not (style := self._declared.get(name)):
                break
            if key in style:
                return style[key]
            name = style.get("parent-style-name", "")
        return ""

    def _add_condition(self, name: str, attributes: Attributes) -> None:
        self._book.count("styles")
        if len(rules := self._conditions.setdefault(name, [])) < _MOST_SECTIONS:
            rules.append(attributes)

    def _code(self, name: str) -> str:
        sections = []
        for rule in self._conditions.get(name, ()):
            condition = rule.get("condition", "").removeprefix("value()")
            by_sign = re.fullmatch(r"[<>=]+0", condition)
            code = self._codes.get(rule.get("apply-style-name", ""), "General")
            sections.append(code if by_sign else f"[{condition[:_MOST_DIGITS]}]{code}")
        return ";".join([*sections, self._codes.get(name) or "General"])

    def _read_code(self, events: Iterator[Event], name: str, kind: str) -> None:
        code = ""
        for tag, prefixed, text in events:
            if tag == f"/{kind}":
                break
            if tag in ("number", "scientific-number", "fraction"):
                code += _digits(unprefixed(prefixed)) if tag == "number" else "General"
            elif tag in ("/text", "/currency-symbol", "/embedded-text"):
                literal = '"' + text.replace('"', "") + '"'
                code += literal.replace("%", '"%"') if kind == "percentage-style" else literal
            elif tag == "map":
                self._add_condition(name, unprefixed(prefixed))
            if len(code) > 255:  # As in Excel.
                raise ValueError(name)
        self._codes[name] = code.replace('""', "")


def _digits(attributes: Attributes) -> str:
    whole = min(int(attributes.get("min-integer-digits", 1)), _MOST_DIGITS)
    decimals = min(int(attributes.get("decimal-places", 0)), _MOST_DIGITS)
    factor = str(int(float(attributes.get("display-factor", 1))))
    if not re.fullmatch("1(000)*", factor):
        return f'0" × {factor}"'  # No comma says this, so the cell is refused.
    if whole <= 1 and factor == "1" and "decimal-places" not in attributes:
        return "General"
    return ("0" * whole or "#") + ("." + "0" * decimals) * bool(decimals) + "," * (len(factor) // 3)
