"""Form fields for numbers, lists of numbers and tables pasted from a spreadsheet."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.formats import get_format
from django.utils.translation import gettext as _

import solver
from planning.parameters.numbers import NUMBER, Notation, read_number
from planning.parameters.tables import TableColumn


class NumberField(forms.Field):
    """A text box, since a browser's number box drops what it cannot read, such as 1/4,000."""

    def __init__(self, notation: Notation = NUMBER, **options: Any) -> None:
        super().__init__(**options)
        self.notation = notation
        self.widget.attrs["autocomplete"] = "off"

    def prepare_value(self, value: Any) -> Any:
        return self.notation.write(value) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> float | None:
        if isinstance(value, int | float):
            # A disabled field hands over what is stored.
            return value
        return self.notation.read(value) if value and value.strip() else None


class NumberListField(forms.Field):
    def __init__(self, notation: Notation = NUMBER, **options: Any) -> None:
        super().__init__(**options)
        self.notation = notation

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(map(self.notation.write, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[float]:
        items = [item for item in re.split(r",?[;\s]+", value or "") if item]
        # "0,25,50" is a list in any language; "0; 12,5" holds a decimal, as does a Dutch "12,5".
        if len(items) == 1 and not _has_decimal_comma(items[0]):
            items = [item for item in items[0].split(",") if item]
        return [self.notation.read(item) for item in items]


class IndexListField(NumberListField):
    """Reliability indices. None reaches a thousand, so a point and a comma are both decimal."""

    def to_python(self, value: Any) -> list[float]:
        return [_read_index(item) for item in re.split(r",?[;\s]+", value or "") if item]


def _read_index(text: str) -> float:
    one_mark = len(re.findall("[.,]", text)) == 1
    index = read_number(re.sub("[.,]", get_format("DECIMAL_SEPARATOR"), text) if one_mark else text)
    if abs(index) > solver.MAX_RELIABILITY_INDEX:
        message = _("“%(text)s” is too large for a reliability index, which is usually 2 to 8.")
        raise ValidationError(message % {"text": text})
    return index


class TableField(forms.Field):
    """One row a line. A first line without any number is a heading, and is skipped."""

    widget = forms.Textarea(attrs={"rows": 6, "class": "font-monospace", "spellcheck": "false"})

    def __init__(self, columns: Sequence[TableColumn], **options: Any) -> None:
        super().__init__(**options)
        self.columns = columns

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        return "\n".join(
            "; ".join(column.notation.write(row[column.key]) for column in self.columns)
            for row in value
        )

    def to_python(self, value: Any) -> list[dict[str, float]]:
        lines = enumerate((value or "").splitlines(), start=1)
        rows = [(number, _cells(line)) for number, line in lines if line.strip(" \t;")]
        if len(rows) > 1 and not any(re.match(r"[+-]?[.,]?\d", cell) for cell in rows[0][1]):
            del rows[0]
        return [self._read_row(number, cells) for number, cells in rows]

    def _read_row(self, number: int, cells: list[str]) -> dict[str, float]:
        if len(cells) != len(self.columns):
            names = "; ".join(str(column.label) for column in self.columns)
            message = _("Line %(line)s must hold exactly these values: %(columns)s.")
            raise ValidationError(message % {"line": number, "columns": names})
        row = {}
        for column, cell in zip(self.columns, cells, strict=True):
            try:
                row[column.key] = column.notation.read(cell)
            except ValidationError as error:
                place = {"line": number, "column": column.label, "cause": error.messages[0]}
                raise ValidationError(_("Line %(line)s, %(column)s: %(cause)s") % place) from error
        return row


def _has_decimal_comma(text: str) -> bool:
    return get_format("DECIMAL_SEPARATOR") == "," and text.count(",") == 1


def _cells(line: str) -> list[str]:
    line = line.strip(" \t;")
    for separator in (r"[\t;]", r",?\s+", ","):
        if len(cells := re.split(separator, line)) > 1:
            break
    return [cell.strip() for cell in cells]
