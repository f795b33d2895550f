"""What is known of one parameter."""

from dataclasses import dataclass, field

from django.utils.functional import Promise
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from planning.parameters.columns import Column
from planning.parameters.numbers import NUMBER, Notation


@dataclass(frozen=True)
class Parameter:
    name: str
    """Of its field in the database, in forms and in the API."""
    label: StrOrPromise
    unit: StrOrPromise
    help: StrOrPromise
    place: str | None
    """Its path in the document, through lists: `segments.cost.fixed`. None for an outlook's."""
    column: Column | None = None
    """Its headings in files and its plausible range. None if no single column holds it."""
    notation: Notation = NUMBER
    curves: tuple[str, ...] = ()
    """The kinds of curve that need it. No other kind may have it."""
    topic: str = ""
    """The group that shows it, where its place does not tell."""
    full_label: StrOrPromise = ""
    """For a list of changes, where the label alone says too little."""
    # A plain default would be translated on import, which must work without settings.
    unset: StrOrPromise = field(default_factory=lambda: _("none"))
    """What it means to leave it out."""
    typed_help: StrOrPromise = ""
    """For a form, where it is typed otherwise than it is stored."""
    hint: StrOrPromise = ""
    """What the template workbook says to fill in."""
    dutch_heading: str = ""
    """Of its column in the Dutch template."""

    @property
    def part(self) -> str | None:
        return self.place and self.place.rpartition(".")[0]

    @property
    def key(self) -> str:
        return (self.place or self.name).rpartition(".")[2]

    @property
    def title(self) -> StrOrPromise:
        # Asking whether a lazy text is empty would translate it while the models load.
        has_unit = isinstance(self.unit, Promise)
        return format_lazy("{} ({})", self.label, self.unit) if has_unit else self.label
