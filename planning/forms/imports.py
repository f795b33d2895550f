"""The files of an import, and how to read them."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.files.contents import ReadSettings
from planning.files.limits import (
    FIRST_YEAR,
    HIGHEST_TOP_CM,
    LAST_YEAR,
    LOWEST_TOP_CM,
    MAX_DATABASE_BYTES,
    MAX_FILE_BYTES,
    MEGABYTE,
)
from planning.files.sqlite_files import is_sqlite
from planning.files.tool_settings import TOOL_AMOUNTS, TOOL_OPTIONS, TOOL_SETTINGS, ToolSettings
from planning.forms.fields import NumberField
from planning.models import Team, User
from planning.operations.teams.permissions import editable_teams
from planning.parameters import numbers

# For all files together, with room for the other fields of the form.
MAX_UPLOAD_BYTES = MAX_DATABASE_BYTES + 2**16
SETTINGS = ("start_year", "discount_rate", "max_height_cm")


def too_large() -> str:
    message = gettext("The files are larger than %(size)s MB together. Import them in parts.")
    return message % {"size": MAX_DATABASE_BYTES // MEGABYTE}


def _discount_rate(rate: float) -> None:
    if not 0 < rate < 1:
        raise forms.ValidationError(_("Enter a rate above 0 and below 100%, such as 4% or 0.04."))


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.Field):
    """Empty files pass, since the readers say what is wrong with each file by its name."""

    widget = FilesInput

    def to_python(self, value: "list[UploadedFile[bytes]] | None") -> list[tuple[str, bytes]]:
        return [(str(file.name), file.read()) for file in value or ()]

    def validate(self, value: list[tuple[str, bytes]]) -> None:
        super().validate(value)
        if sum(len(content) for _name, content in value if not is_sqlite(content)) > MAX_FILE_BYTES:
            message = _(
                "The files are larger than %(size)s MB together, which only VRTOOL's databases "
                "may be. Import them in parts."
            )
            raise forms.ValidationError(message % {"size": MAX_FILE_BYTES // MEGABYTE})


class ImportForm(forms.Form):
    uploads = FilesField(
        label=_("Files"),
        error_messages={"required": _("Choose one or more files.")},
        help_text=_(
            "Tables of segments (xlsx, .xls, .xlsb, .ods, CSV or text), the database of VRTOOL "
            "(.db) or of OptimaliseRing (.mdb), or scenario documents (JSON)."
        ),
    )
    team = forms.ModelChoiceField(
        Team.objects.none(),
        label=_("Team"),
        empty_label=None,
        help_text=_("A ring whose code the team already has is updated. Others are added."),
    )
    start_year = NumberField(
        numbers.WHOLE,
        label=_("Start year"),
        required=False,
        validators=[MinValueValidator(FIRST_YEAR), MaxValueValidator(LAST_YEAR)],
        help_text=_("The year that the figures describe."),
    )
    discount_rate = NumberField(
        numbers.PERCENTAGE,
        label=_("Discount rate"),
        required=False,
        validators=[_discount_rate],
        help_text=_("Per year, such as 2.25%."),
    )
    max_height_cm = NumberField(
        label=_("Greatest heightening (cm)"),
        required=False,
        validators=[MinValueValidator(LOWEST_TOP_CM), MaxValueValidator(HIGHEST_TOP_CM)],
        help_text=_("By default as high as each ring needs."),
    )

    def __init__(self, user: User, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        teams: Any = self.fields["team"]
        teams.queryset = editable_teams(user)
        limit = {"data-most-bytes": MAX_DATABASE_BYTES, "data-too-large": too_large()}
        self.fields["uploads"].widget.attrs |= limit
        for option in TOOL_OPTIONS:
            self.fields[option.name] = forms.TypedChoiceField(
                label=option.label,
                choices=option.choices,
                coerce=int,
                initial=option.default,
                required=False,
            )
        for amount in TOOL_AMOUNTS:
            self.fields[amount.name] = NumberField(
                amount.notation,
                label=amount.label,
                help_text=amount.hint,
                validators=[amount.check],
                initial=amount.default,
                required=False,
            )

    @staticmethod
    def values_of(settings: ReadSettings) -> dict[str, Any]:
        return {name: getattr(settings, name) for name in SETTINGS} | asdict(settings.tool)

    @property
    def setting_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in SETTINGS]

    @property
    def tool_fields(self) -> list[forms.BoundField]:
        return [self[one.name] for one in TOOL_SETTINGS]

    @property
    def tool_is_set(self) -> bool:
        return any(
            bound.value() and str(bound.value()) != str(bound.field.prepare_value(one.default))
            for one, bound in zip(TOOL_SETTINGS, self.tool_fields, strict=True)
        )

    def settings(self) -> ReadSettings:
        typed = self.cleaned_data
        given = (one.name for one in TOOL_SETTINGS if typed[one.name] not in (None, ""))
        tool = ToolSettings(**{name: typed[name] for name in given})
        return ReadSettings(**{name: typed[name] for name in SETTINGS}, tool=tool)
