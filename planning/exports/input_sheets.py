"""The inputs of a version as sheets, exactly as the solver saw them."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from planning.diffs import vocabulary
from planning.diffs.values import Quantity, percentage
from planning.exports.spreadsheets import Cell, Sheet, Shown
from planning.models import RiskRule, ScenarioVersion, Segment
from planning.operations.scenarios.from_document import segment_fields
from planning.presentation.mechanisms import mechanism_name
from planning.presentation.version_inputs import filled_columns

Entry = Mapping[str, Any]
Rows = Iterator[list[Cell]]
RATE = "0.00##%"


def inputs_sheet(version: ScenarioVersion) -> Sheet:
    """Every value of the document, one to a row. Designs have a sheet of their own."""
    headings = [_("Segment"), _("Input"), _("Applies to"), _("Value"), _("Unit")]
    rows: list[list[Cell]] = [[None, *row] for row in _ring_rows(version)]
    for entry in version.packed["segments"]:
        rows += [[entry["name"], *row] for row in _segment_rows(entry)]
    return Sheet(headings, rows)


def segments_sheet(version: ScenarioVersion) -> Sheet:
    """The segments side by side, without their tables and measures."""
    rows = [segment_fields(entry) for entry in version.packed["segments"]]
    names = [name for name in filled_columns(rows) if name != "heights_cm"]
    fields: list[Any] = [Segment._meta.get_field(name) for name in names]
    choices = [{key: str(label) for key, label in field.flatchoices} for field in fields]
    return Sheet(
        [str(capfirst(field.verbose_name)) for field in fields],
        [
            [labels.get(v, v) for labels, v in zip(choices, map(row.get, names), strict=True)]
            for row in rows
        ],
    )


def _ring_rows(version: ScenarioVersion) -> Rows:
    document = version.packed
    discount = document["discount"]
    mechanisms = document.get("mechanisms", ())
    # Each mechanism has a rule of its own.
    yield from _values(document | ({"risk_rule": None} if mechanisms else {}), vocabulary.RING)
    for each in mechanisms:
        yield [
            _("Mechanism"),
            mechanism_name(each["name"]),
            str(RiskRule(each["rule"]).label),
            None,
        ]
    outlooks = {"climate_outlook": _("Climate outlook"), "economic_outlook": _("Economic outlook")}
    for key, name in outlooks.items():
        if outlook := version.choices.get(key):
            yield [name, None, outlook["name"], None]
    heights = any("probability" in entry for entry in document["segments"])
    yield from _values(
        document["damage"] | ({} if heights else {"per_cm": None}), vocabulary.DAMAGE
    )
    yield from _values(discount, vocabulary.DISCOUNT)
    bands = {"rates": _("Discount rate"), "investment_rates": _("Discount rate for investment")}
    for key, name in bands.items():
        for band in discount[key]:
            when = _("after %(after_years)s years") % band
            yield [name, when, Shown(band["rate"], RATE), _("per year")]
    for standard in document["standards"]:
        when = _("from %(from_year)s") % standard
        if names := standard.get("segments"):
            when += f" ({', '.join(names)})"
        yield [_("Legal standard"), when, standard["max_probability"], _("per year")]
    for budget in document["budgets"]:
        when = _("%(from_year)s to %(to_year)s") % budget
        yield [_("Budget"), when, budget["amount"], _("million")]
    for works in document.get("committed_works", ()):
        place = _("segment %(segment)s, in %(year)s") % works
        what = [works["design"], None] if "design" in works else [works["to_cm"], _("cm")]
        yield [_("Committed works"), place, *what]
    yield from (_row(vocabulary.PERIOD_STARTS, year) for year in document["grid"]["years"])
    yield from (_row(vocabulary.GRID_HEIGHTS, cm) for cm in document["grid"]["heights_cm"])


def _segment_rows(entry: Entry) -> Rows:
    if "probability" in entry:
        yield from _height_curve_rows(entry)
    unused = {} if "probability" in entry else {"upkeep_per_cm": None}
    yield from _values({**entry, **unused, "name": None}, vocabulary.SEGMENT)
    yield from (_row(vocabulary.OWN_HEIGHTS, cm) for cm in entry["heights_cm"])
    for measure in entry["measures"]:
        place = _("measure %(name)s") % measure
        yield from _values({**measure, "name": None}, vocabulary.MEASURE, place)
    for name, indices in entry.get("reliability_index", {}).items():
        for year, index in zip(entry["reliability_years"], indices, strict=True):
            yield [_("Reliability index β"), f"{mechanism_name(name)}, {year}", index, None]


def _height_curve_rows(entry: Entry) -> Rows:
    yield from _values(entry["probability"], vocabulary.PROBABILITY)
    for point in entry["probability"].get("points", ()):
        place = _("%(year)s, at %(height_cm)g cm") % point
        yield [_("Flood probability"), place, point["probability"], _("per year")]
    yield from _values(entry["cost"], vocabulary.COST)
    for step in entry["cost"].get("steps", ()):
        place = _("from %(from_cm)g to %(to_cm)g cm") % step
        yield [_("Cost"), place, step["cost"], _("million")]


def _values(entry: Entry, quantities: Mapping[str, Quantity], place: str | None = None) -> Rows:
    for key, quantity in quantities.items():
        if entry.get(key) is not None:
            yield _row(quantity, entry[key], place)


def _row(quantity: Quantity, value: Any, place: str | None = None) -> list[Cell]:
    if quantity.choices or isinstance(value, bool):
        value = quantity.texts([value])[value]
    elif quantity.write is percentage:
        value = Shown(value, RATE)
    return [capfirst(str(quantity.label)), place, value, str(quantity.unit) or None]
