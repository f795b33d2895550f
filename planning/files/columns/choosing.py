"""What may be chosen for a column, in words, and a choice as a flag or a program writes it."""

import re
from collections.abc import Mapping

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.files.column_choices import ColumnChoice, folded, in_force
from planning.files.columns.definitions import LAYOUTS, SEGMENTS
from planning.files.columns.dutch_headings import DUTCH_HEADINGS
from planning.files.columns.headings import LONGEST_HEADING, NUMERIC, fits, read_heading
from planning.files.columns.reliability import year_of
from planning.files.columns.unit_names import units_of
from planning.files.columns.units import Unit, read_unit
from planning.files.fault_log import quoted
from planning.parameters import PARAMETERS
from planning.parameters.columns import Column

PASS_OVER = "-"
LONGEST_UNIT = 50
_LABELS = {
    "cost_kind": PARAMETERS["cost_kind"].label,
    "ring": _("ring code"),
    "ring_name": _("ring name"),
    "segment": _("segment"),
    "trajectory": _("trajectory"),
    "return_period": _("return period"),
    "reliability_index": _("reliability index"),
    "discount_rate": _("discount rate"),
    "rate": _("discount rate"),
    "investment_rate": _("discount rate for investments"),
    "after_years": _("after years"),
    "grid_years": _("years of the grid"),
    "grid_heights_cm": _("heights of the grid"),
    "source": _("source"),
    "measure": _("measure"),
    "year": _("year"),
    "height_cm": _("height"),
    "from_cm": _("from height"),
    "to_cm": _("to height"),
    "from_year": _("from year"),
    "to_year": _("to year"),
    "max_probability": _("greatest probability"),
    "for_segments": _("for segments"),
    "amount": _("budget"),
    "climate_outlook": _("climate outlook"),
    "economic_outlook": _("economic outlook"),
    "length_m": PARAMETERS["length_m"].title,
    "height_mechanism": PARAMETERS["height_mechanism"].label,
    "mechanism": _("failure mechanism"),
    "rule": _("rule of the mechanism"),
    "design": _("design"),
    "part": PARAMETERS["design_part"].label,
    "builds_on": PARAMETERS["builds_on"].label,
    "committed_year": _("year of the committed works"),
}


def label_of(column: str) -> str:
    if year := year_of(column):
        return gettext("reliability index in %(year)s") % {"year": year}
    described = (p for p in PARAMETERS.values() if p.column and p.column.name == column)
    return str(_LABELS.get(column) or next((p.full_label or p.label for p in described), column))


def columns_of(table: str) -> dict[str, Column]:
    """By name. Without a table's title: those of all tables, the segments' first."""
    layouts = [each for each in (SEGMENTS, *LAYOUTS) if table in ("", each.title)]
    return {column.name: column for layout in layouts for column in layout.columns}


def check_unit(unit: str, column: Column) -> None:
    """Raises ValueError with the cause."""
    read = read_unit(unit) if len(unit) <= LONGEST_UNIT else None
    if not unit or (read and column.holds in NUMERIC and fits(read, column)):
        return
    cause = gettext("%(unit)s is not a unit of %(column)s.")
    if units := units_of(column):
        cause += " " + gettext("Choose from: %(units)s.")
    filled = {"unit": quoted(unit), "column": label_of(column.name), "units": ", ".join(units)}
    raise ValueError(cause % filled)


def written_choice(heading: object, meaning: object, *, keep: bool = False) -> ColumnChoice:
    """From `fixed_cost`, `fixed_cost [k€]`, `[k€]`, or `-` or None. Raises ValueError."""
    if not isinstance(heading, str) or not 0 < len(heading.strip()) <= LONGEST_HEADING:
        raise ValueError(gettext("%(value)s is not a heading.") % {"value": quoted(heading)})
    heading = " ".join(heading.split())
    if meaning is None or meaning == PASS_OVER:
        return ColumnChoice(heading, None, insists=True, keep=keep)
    parts = re.fullmatch(r"([^\[\]]*)(?:\[([^\[\]]*)\])?", str(meaning).strip())
    name, unit = (parts[1].strip() or heading, (parts[2] or "").strip()) if parts else ("", "")
    column = columns_of("").get(name) or own_reading(name, "")[0]
    if not column:
        cause = gettext(
            "%(value)s names no column. Write - to pass one over, or one of: %(names)s."
        )
        raise ValueError(cause % {"value": quoted(meaning), "names": ", ".join(columns_of(""))})
    if parts and parts[1].strip() and own_reading(name, "")[1] != Unit():
        cause = gettext("Write the unit of %(value)s in square brackets, as fixed_cost [k€].")
        raise ValueError(cause % {"value": quoted(meaning)})
    check_unit(unit, column)
    return ColumnChoice(heading, column.name, unit, insists=True, keep=keep)


def written_choices(given: Mapping[str, object], *, keep: bool = False) -> tuple[ColumnChoice, ...]:
    return tuple(written_choice(*pair, keep=keep) for pair in given.items())


def own_reading(heading: str, table: str) -> tuple[Column | None, Unit]:
    """What the reader makes of a heading when nothing is chosen."""
    layouts = (each for each in (SEGMENTS, *LAYOUTS) if table in ("", each.title))
    with in_force(()):
        read = next(filter(None, (read_heading(heading, each) for each in layouts)), None)
    return (read.column, read.unit) if read else (None, Unit())


def may_outlast(choice: ColumnChoice) -> bool:
    """Whether a choice can hold for later files too.

    One that contradicts the template's own heading, or a unit that the heading states, mends a
    slip in one file. It would have every sound file misread.
    """
    column, unit = own_reading(choice.heading, choice.table)
    if not column:
        return True
    of_template = (column.name, folded(DUTCH_HEADINGS.get(column.name, "")))
    return folded(choice.heading) not in of_template and not (choice.unit and unit != Unit())
