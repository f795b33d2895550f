"""A regime, with its values as rows that are typed or pasted from a spreadsheet."""

import csv
import re
from collections.abc import Iterable
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning.forms.audit import DayField
from planning.forms.editor import Editor
from planning.forms.rows import Data
from planning.models import User
from planning.models.standard import Regime, Standard
from planning.models.visibility import Visitor
from planning.operations.standards.editing import Values, check_places, place_key, save_regime
from planning.operations.teams.permissions import editable_teams
from planning.parameters import numbers

MOST_FAULTS = 20


def write_values(standards: Iterable[Standard]) -> str:
    return "\n".join(
        "; ".join(filter(None, (s.ring_code, s.trajectory, numbers.write_number(s.return_period))))
        for s in standards
    )


def read_values(text: str) -> Values:
    """A first line without any digit is a heading."""
    lines = [row for row in enumerate(text.splitlines(), start=1) if row[1].strip(" \t;,")]
    if len(lines) > 1 and not re.search(r"\d", lines[0][1]):
        del lines[0]
    values, faults = {}, []
    seen: dict[tuple[str, str], int] = {}
    for number, line in lines:
        try:
            row = _read_row(line)
            first = seen.setdefault(place_key(row.ring_code, row.trajectory), number)
            if first != number:
                raise ValidationError(_("Line %(line)s gives this value too.") % {"line": first})
            values[row.ring_code, row.trajectory] = row.return_period
        except ValidationError as error:
            place = {"line": number, "cause": " ".join(error.messages)}
            faults.append(_("Line %(line)s: %(cause)s") % place)
    if faults:
        raise ValidationError(faults[:MOST_FAULTS])
    return values


def _read_row(line: str) -> Standard:
    cells = _cells(line)
    if len(cells) not in (2, 3) or not cells[0]:
        raise ValidationError(
            _("Give a ring, a trajectory if there is one, and a return period: 16; 16-1; 30000.")
        )
    probability = numbers.read_standard(cells[-1])
    if not 1e-9 <= probability <= 0.5:
        message = _("“%(text)s” is not a return period from 2 years to a billion.")
        raise ValidationError(message % {"text": cells[-1]})
    standard = Standard(
        ring_code=cells[0],
        trajectory=cells[1] if len(cells) == 3 else "",
        # Twice dividing leaves noise in the last digits.
        return_period=float(f"{1 / probability:.12g}"),
    )
    standard.clean_fields(exclude=["regime"])
    return standard


def _cells(line: str) -> list[str]:
    if re.search(r"[\t;]", line):
        return [cell.strip() for cell in re.split(r"[\t;]", line.rstrip(" \t;"))]
    if len(words := re.split(r",?\s+", line.strip())) > 1:
        return words
    cells = next(csv.reader([line.strip()[: csv.field_size_limit()]]))
    if len(cells) > 2 and re.fullmatch(r"(1/)?\d{1,3},\d{3}", ",".join(cells[-2:])):
        # Such as 16,1,250: a comma inside the number would make it a trajectory.
        raise ValidationError(_("Separate the values with semicolons or tabs."))
    return cells


class RegimeForm(forms.ModelForm[Regime]):
    values = forms.CharField(
        label=gettext_lazy("Values"),
        help_text=gettext_lazy(
            "One a line, typed or pasted from a spreadsheet: ring; trajectory; return period. "
            "Leave out the trajectory for a whole ring. Both 4000 and 1/4,000 are fine."
        ),
        strip=False,
        widget=forms.Textarea({"rows": 12, "class": "font-monospace", "spellcheck": "false"}),
    )

    class Meta:
        model = Regime
        fields = (
            *("team", "name", "quantity", "valid_from", "valid_until", "meet_by_year"),
            *("definition", "source"),
        )
        field_classes: ClassVar = {"valid_from": DayField, "valid_until": DayField}
        widgets: ClassVar = {
            "definition": forms.Textarea({"rows": 2}),
            "source": forms.Textarea({"rows": 2}),
        }

    def clean_values(self) -> Values:
        values = read_values(self.cleaned_data["values"])
        check_places(list(values))
        return values


class RegimeEditor(Editor):
    """`like` fills a new regime with the values of another."""

    form: RegimeForm

    def __init__(
        self, data: Data | None, user: Visitor, pk: int | None = None, like: Regime | None = None
    ) -> None:
        regime = Regime.objects.get(pk=pk) if pk else Regime()
        teams = editable_teams(user)
        initial: dict[str, Any] = {"team": regime.team_id or teams.first()}
        if like:
            initial |= forms.model_to_dict(
                like, ["quantity", "meet_by_year", "definition", "source"]
            )
        if given := (regime if pk else like):
            initial["values"] = write_values(given.standards.all())
        self.form = RegimeForm(data, instance=regime, initial=initial)
        team: Any = self.form.fields["team"]
        team.queryset, team.empty_label, team.disabled = teams, None, bool(pk)

    def histories(self) -> Iterable[Any]:
        return (self.form.instance.history.all(),)

    def save(self, by: User, reason: str) -> str:
        values = self.form.cleaned_data["values"]
        return save_regime(self.form.instance, values, by=by, reason=reason).get_absolute_url()


class DayForm(forms.Form):
    date = DayField(label=gettext_lazy("Date"))
