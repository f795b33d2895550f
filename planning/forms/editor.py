"""The forms of one page, which are checked and saved as one."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from planning.forms.rows import Rows
from planning.models import User
from planning.operations.audit.revisions import Edit


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason for this change"),
        max_length=2000,
        help_text=_("Kept in the history, with your name. Name the source of new figures."),
    )


@dataclass(frozen=True)
class RowFault:
    input_id: str
    place: str
    cause: str


def place_of(row_title: str, bound: forms.BoundField) -> str:
    """Such as "Segment north, water level rise (cm/year)"."""
    label = str(bound.label)
    return f"{row_title.strip()}, {label[:1].lower()}{label[1:]}"


class Sheet:
    """A form and its tables of rows."""

    form: forms.BaseForm
    tables: tuple[Rows, ...] = ()

    def is_valid(self) -> bool:
        self.check_rows()
        return self.form.is_valid() and not any(table.faulty for table in self.tables)

    @property
    def has_faults(self) -> bool:
        return bool(self.form.errors or self.row_faults)

    @property
    def row_faults(self) -> list[RowFault]:
        """Listed above the form, since a wide table may have scrolled them out of sight."""
        return [
            RowFault(bound.auto_id, place_of(table.title(row), bound), cause)
            for table in self.tables
            for row in table.faulty
            for bound in row
            for cause in map(str, bound.errors)
        ]

    def check_rows(self) -> None:
        """Add the faults that only show when rows are compared."""


class Editor(Sheet, ABC):
    """Subclasses read their rows afresh, since a ModelForm changes the instance that it gets."""

    def histories(self) -> Iterable[Any]:
        """Querysets of the history of all that this page edits."""
        return ()

    @abstractmethod
    def save(self, by: User, reason: str) -> str:
        """Call the operation, and return the address of the page to show next."""


def edit_of(rows: Rows) -> Edit[Any]:
    """What a table of model forms asks for. Rows that were left alone are not written."""
    return Edit(
        saved=[form.instance for form in rows.kept if form.has_changed()],
        removed=[form.instance for form in rows.removed],
    )
