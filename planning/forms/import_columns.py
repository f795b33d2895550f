"""How each column of an upload was understood, and the user's changes to that."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning.files.column_choices import ColumnChoice, folded
from planning.files.columns import choosing
from planning.files.columns.choosing import PASS_OVER
from planning.files.columns.definitions import ASSESSMENTS, DESIGNS, RINGS, SEGMENTS
from planning.files.columns.headings import LONGEST_HEADING
from planning.files.columns.unit_names import unit_name, units_of
from planning.files.columns.units import Unit
from planning.files.contents import FileFault, SeenColumn
from planning.files.tables.side_columns import is_switch
from planning.formatting import probability
from planning.models import Upload
from planning.operations.importing.remembered_columns import remembered
from planning.operations.importing.uploads import settings_of
from planning.parameters.numbers import write_number, write_percentage

MOST_SHOWN = 150
_OF_INDICES = (ASSESSMENTS.title, DESIGNS.title)


@dataclass(frozen=True)
class Line:
    seen: SeenColumn
    table: str
    """That for which a new choice holds."""
    choice: ColumnChoice | None
    column: forms.BoundField
    unit: forms.BoundField
    remembered_id: int | None

    @property
    def is_unknown(self) -> bool:
        seen = self.seen
        return not (seen.column or self.choice or seen.gives_units or _switches_rows(seen))

    @property
    def for_once(self) -> bool:
        return bool(self.choice and not (self.choice.keep and choosing.may_outlast(self.choice)))

    @property
    def first_value(self) -> str:
        value, column = self.seen.first_value, choosing.columns_of("").get(self.seen.column or "")
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        if value is None or not column or isinstance(value, str):
            return str(value or "")
        numbers: list[Any] = [
            one for one in (value if isinstance(value, list) else [value]) if one is not None
        ]
        as_chance = column.name == "reliability_index" and self.seen.table not in _OF_INDICES
        if column.holds == "probability" or column.name == "return_period" or as_chance:
            return probability(numbers[0])
        if column.holds == "fraction" and not column.name.endswith("factor"):
            return write_percentage(numbers[0])
        unit = unit_name(Unit(), column) if column.holds != "fraction" else ""
        written = "; ".join(write_number(float(f"{one:.10g}")) for one in numbers[:8])
        return (
            f"{written}{'; …' * (len(numbers) > 8)} {_in_words(unit).replace('1/', 'per ')}".strip()
        )


@dataclass(frozen=True)
class Group:
    """The columns of one table."""

    place: str
    lines: list[Line] = field(default_factory=list)

    @property
    def unknown(self) -> int:
        return sum(line.is_unknown for line in self.lines)

    @property
    def needs_a_look(self) -> bool:
        return any(
            line.choice
            or line.seen.table == SEGMENTS.title
            or (line.seen.table and not line.seen.column)
            for line in self.lines
        )


class ColumnsForm(forms.Form):
    remember = forms.BooleanField(
        label=gettext_lazy("Remember my choices for the team, once this import is confirmed"),
        required=False,
    )

    def __init__(
        self, upload: Upload, seen: Sequence[SeenColumn], data: Mapping[str, Any] | None = None
    ) -> None:
        self.upload = upload
        self.own = {choice.key: choice for choice in settings_of(upload).columns}
        super().__init__(data, initial={"remember": all(one.keep for one in self.own.values())})
        self._ids = {choice: row.pk for choice, row in remembered(upload.team_id).items()}
        self.has_segments = any(column.table == SEGMENTS.title for column in seen)
        distinct: dict[tuple[str, str], SeenColumn] = {}
        for column in seen:
            # Without its names, a table of segments passes for one of rings.
            mistaken = column.table == RINGS.title and not self.has_segments
            if len(column.text) <= LONGEST_HEADING:
                distinct.setdefault(("" if mistaken else column.table, folded(column.text)), column)
        shown = set(sorted(distinct, key=lambda key: not distinct[key].column)[:MOST_SHOWN])
        self.not_shown = len(distinct) - len(shown)
        groups: dict[str, Group] = {}
        for key, column in distinct.items():
            if key in shown:
                place = FileFault(column.file, "", column.sheet).place
                groups.setdefault(place, Group(place)).lines.append(self._line(key, column))
        self.groups = list(groups.values())

    @property
    def lines(self) -> Iterator[Line]:
        return (line for group in self.groups for line in group.lines)

    @property
    def recalled(self) -> dict[int, str]:
        """The headings that are read as the team chose before, by the id of that choice."""
        return {line.remembered_id: line.seen.text for line in self.lines if line.remembered_id}

    @property
    def units(self) -> dict[str, list[str]]:
        return {name: units_of(column) for name, column in choosing.columns_of("").items()}

    def _line(self, key: tuple[str, str], seen: SeenColumn) -> Line:
        table, choice = key[0], seen.choice or self.own.get(key)
        name = sha256(repr(key).encode()).hexdigest()[:12]
        columns = choosing.columns_of(table)
        # The column of one year's reliability indices is in no list.
        offered = dict.fromkeys(filter(None, [*columns, seen.column]))
        options = [(one, capfirst(choosing.label_of(one)) or one) for one in offered]
        options = [(PASS_OVER, _("Pass over")), *options]
        if not seen.column and not choice:
            role = _("Says which rows count") if _switches_rows(seen) else _("Not recognised")
            options.insert(0, ("", _("Gives the unit of each row") if seen.gives_units else role))
        chosen = choice.unit if choice and choice.is_for(seen.text) else ""
        units = dict.fromkeys([*(u for one in columns.values() for u in units_of(one)), chosen])
        as_read = _("%(unit)s (as read)") % {"unit": _in_words(seen.unit)}
        self.fields[f"column-{name}"] = _select(
            options,
            (choice.column or PASS_OVER) if choice else seen.column or "",
            _("Read %(heading)s as") % {"heading": seen.text},
        )
        self.fields[f"unit-{name}"] = _select(
            [
                ("", as_read if seen.unit and not chosen else _("As in the file")),
                *((unit, _in_words(unit)) for unit in units if unit),
            ],
            chosen,
            _("Unit of %(heading)s") % {"heading": seen.text},
        )
        fields = self[f"column-{name}"], self[f"unit-{name}"]
        return Line(seen, table, choice, *fields, self._ids.get(choice) if choice else None)

    def clean(self) -> None:
        for line in self.lines:
            column = choosing.columns_of("").get(self.cleaned_data.get(line.column.name, ""))
            try:
                if column:
                    choosing.check_unit(self.cleaned_data.get(line.unit.name, ""), column)
            except ValueError as error:
                self.add_error(line.unit.name, str(error))

    def choices(self) -> tuple[ColumnChoice, ...]:
        """The upload's own, with what was changed here."""
        own = dict(self.own)
        for line in self.lines:
            name, unit = self.cleaned_data[line.column.name], self.cleaned_data[line.unit.name]
            if not name or (name, unit) == (line.column.initial, line.unit.initial):
                continue
            if line.choice:
                own.pop(line.choice.key, None)
            column, unit = (None, "") if name == PASS_OVER else (name, unit)
            choice = ColumnChoice(line.seen.text, column, unit, line.table)
            own[choice.key] = choice
        return tuple(replace(one, keep=self.cleaned_data["remember"]) for one in own.values())


def _switches_rows(seen: SeenColumn) -> bool:
    return bool(seen.table and is_switch(seen.text))


def _select(options: list[tuple[str, str]], initial: str, label: str) -> forms.ChoiceField:
    widget = forms.Select({"class": "form-select form-select-sm", "aria-label": label})
    return forms.ChoiceField(choices=options, initial=initial, required=False, widget=widget)


def _in_words(unit: str) -> str:
    words = {"year": _("year"), "century": _("century"), "fraction": _("fraction")}
    return "/".join(words.get(part, part) for part in unit.split("/"))
