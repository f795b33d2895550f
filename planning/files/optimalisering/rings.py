"""All ring parts of a database, and an account of what is left out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import TypeVar

from django.utils.translation import gettext as _

import solver
from planning.files.contents import FileError, FileFault, Reading, ReadSettings, RingData
from planning.files.fault_log import Findings, refusal
from planning.files.limits import MAX_FAULTS
from planning.files.optimalisering import tables as t
from planning.files.optimalisering.access import Row
from planning.files.optimalisering.part import MAX_NAME_LENGTH, Part
from planning.files.optimalisering.tables import Key, Tables, UnusableError, code_of
from planning.files.optimalisering.units import check_units
from planning.files.overrides import apply_settings
from planning.files.tool_settings import (
    EXPONENTIAL_COSTS,
    QUADRATIC_COSTS,
    TOOL_AMOUNTS,
    TOOL_OPTIONS,
    TOOL_SETTINGS,
)
from planning.formatting import number, percent

DISCOUNT_RATE = 0.055
TOOL_START_YEAR = 2020
MAX_OUTLOOKS = 200  # Of each kind.
MAX_PARTS = 500
MAX_COMBINATIONS = 50_000  # Of a segment and an outlook. The tool's own database has 4,400.

Outlook = TypeVar("Outlook")


def read_parts(file: str, rows: Mapping[str, Sequence[Row]], settings: ReadSettings) -> Reading:
    tables = Tables(file, rows)
    offered = _offered(tables)
    try:
        data_year = round(max(tables.number(t.YEARS, (), column) for column in t.YEARS.values))
    except UnusableError as error:
        raise FileError([FileFault(file, str(error))]) from error
    if causes := list(_refusals(offered, settings)):
        raise FileError(FileFault(file, cause) for cause in causes)
    start_year = data_year if settings.start_year is None else settings.start_year
    rate = DISCOUNT_RATE if settings.discount_rate is None else settings.discount_rate

    segments: dict[Key, list[Key]] = defaultdict(list)
    for key in tables.keys(t.SEGMENTS):
        segments[key[:-1]].append(key)
    _check_size(file, segments, offered)
    rings, dropped = [], list[str]()
    read: set[Key] = set()
    for key, own in segments.items():
        part = Part(tables, key, tuple(own), settings.tool, start_year)
        try:
            document = _with_heights(part.document(rate), settings)
        except (UnusableError, solver.DocumentError) as error:
            note = _("Part %(part)s is left out. %(cause)s")
            dropped.append(note % {"part": code_of(key), "cause": error})
            continue
        ring = RingData(
            code=document.name,
            name=tables.label(t.PARTS, key)[:MAX_NAME_LENGTH] or document.name,
            document=document,
            climate_outlooks=_usable(part, part.climate_outlook, offered["climate"], dropped),
            economic_outlooks=_usable(part, part.economic_outlook, offered["economy"], dropped),
            source=PurePath(file).name,
        )
        rings.append(ring)
        read.add(key)
    if not rings:
        raise FileError(FileFault(file, cause) for cause in dropped[:MAX_FAULTS])
    findings = Findings()
    check_units(file, tables, read, settings.tool, findings)
    if findings.faults:
        raise FileError(findings.faults)
    notes = (
        *_choices(tables, settings, start_year, data_year, rate),
        *_repeats(rings),
        *findings.notes,
        *dropped[:MAX_FAULTS],
        *_left_out(tables, segments),
    )
    return Reading(tuple(rings), notes)


def _check_size(
    file: str, segments: Mapping[Key, list[Key]], offered: Mapping[str, list[int]]
) -> None:
    outlooks = len(offered["climate"]) + len(offered["economy"])
    if len(segments) > MAX_PARTS or outlooks * sum(map(len, segments.values())) > MAX_COMBINATIONS:
        cause = _(
            "The database has more than %(parts)s parts, or more than %(combinations)s "
            "combinations of a segment and an outlook. Split it."
        )
        raise refusal(file, cause % {"parts": MAX_PARTS, "combinations": number(MAX_COMBINATIONS)})


def _repeats(rings: Iterable[RingData]) -> Iterator[str]:
    first: dict[str, str] = {}
    pairs = []
    for ring in rings:
        numbers = repr((ring.document.damage, ring.document.segments))
        if (original := first.setdefault(numbers, ring.code)) != ring.code:
            pairs.append(_("%(part)s repeats %(other)s") % {"part": ring.code, "other": original})
    if pairs:
        yield _(
            "Some parts have the very numbers of another: %(pairs)s. All are read, so a total over "
            "the parts counts these numbers twice."
        ) % {"pairs": ", ".join(pairs)}


def _with_heights(document: solver.Document, settings: ReadSettings) -> solver.Document:
    if settings.max_height_cm is None:
        return solver.fit_heights(document)
    return apply_settings(document, ReadSettings(max_height_cm=settings.max_height_cm))


def _offered(tables: Tables) -> dict[str, list[int]]:
    """For each setting, the choices for which this database has data."""
    return {
        "climate": tables.ids(t.PROBABILITIES),
        "economy": tables.ids(t.GROWTH),
        "damage_function": tables.ids(t.DAMAGE_FUNCTIONS),
        "damage_estimate": tables.ids(t.DAMAGE, position=-2),
        "casualty_estimate": tables.ids(t.CASUALTIES),
        "cost_set": tables.ids(t.COSTS),
        "ring_factor": tables.ids(t.RING_FACTORS),
        "cost_form": [EXPONENTIAL_COSTS, QUADRATIC_COSTS],
    }


def _refusals(offered: Mapping[str, list[int]], settings: ReadSettings) -> Iterator[str]:
    if max(len(offered["climate"]), len(offered["economy"])) > MAX_OUTLOOKS:
        yield _("The database has more than %(limit)s outlooks.") % {"limit": MAX_OUTLOOKS}
        return
    for amount in TOOL_AMOUNTS:
        if cause := amount.fault(getattr(settings.tool, amount.name)):
            yield f"{amount.label}: {cause}"
    for option in TOOL_OPTIONS:
        if (choice := getattr(settings.tool, option.name)) not in offered[option.name]:
            yield _(
                "%(setting)s: the database has no data for choice %(choice)s. "
                "Choose from: %(choices)s."
            ) % {
                "setting": option.label,
                "choice": choice,
                "choices": ", ".join(map(str, offered[option.name])),
            }


def _usable(
    part: Part, outlook: Callable[[int], Outlook], numbers: Iterable[int], dropped: list[str]
) -> tuple[Outlook, ...]:
    outlooks = []
    for choice in numbers:
        try:
            outlooks.append(outlook(choice))
        except UnusableError as error:
            note = _("Outlook %(number)s of part %(part)s is left out. %(cause)s")
            dropped.append(note % {"number": choice, "part": code_of(part.key), "cause": error})
    return tuple(outlooks)


def _choices(
    tables: Tables, settings: ReadSettings, start_year: int, data_year: int, rate: float
) -> Iterator[str]:
    described = (one.describe(settings.tool) for one in TOOL_SETTINGS)
    chosen = "; ".join(filter(None, described))
    yield _(
        "The plan starts in %(year)s and discounts by %(rate)s a year, with these settings of "
        "OptimaliseRing. %(settings)s."
    ) % {"year": start_year, "rate": percent(rate, 2), "settings": chosen}
    if settings.start_year is None and start_year != TOOL_START_YEAR:
        yield _(
            "OptimaliseRing itself starts in %(tool_year)s by default, and not in %(year)s, the "
            "year of the data. To compare with its results, set the start year to %(tool_year)s."
        ) % {"tool_year": TOOL_START_YEAR, "year": start_year}
    if start_year != data_year:
        yield _(
            "The database describes %(data_year)s. Flood probabilities and damage are moved to "
            "%(year)s along the chosen climate and economy, without works in between. Costs and "
            "the price level stay as they are."
        ) % {"data_year": data_year, "year": start_year}
    if settings.tool.damage_function not in tables.ids(t.DAMAGE):
        yield _(
            "Damage function %(number)s has no amounts of damage, so it takes those on which the "
            "other functions agree."
        ) % {"number": settings.tool.damage_function}


def _left_out(tables: Tables, segments: Mapping[Key, list[Key]]) -> Iterator[str]:
    if empty := [code_of(key) for key in tables.keys(t.PARTS) if key not in segments]:
        yield _(
            "Left out, for lack of segments in DijkringTrajecten (%(count)s parts): %(parts)s."
        ) % {"count": len(empty), "parts": ", ".join(empty)}
    described = (key[:-1] for layout in (t.PROBABILITIES, t.COSTS) for key in tables.keys(layout))
    if stray := [key for key in dict.fromkeys(described) if not tables.has(t.SEGMENTS, key)]:
        yield _(
            "Left out, since DijkringTrajecten does not list them: the probabilities and costs of "
            "segments %(segments)s."
        ) % {"segments": ", ".join(map(code_of, stray))}
    if tables.barriers:
        yield _(
            "Left out, since each protects two rings at once: the barriers in B-keringen "
            "(%(count)s)."
        ) % {"count": tables.barriers}
    yield _(
        "Left out, since the plan weighs the probability of a flood and sets no limit on it: "
        "exceedance probabilities, their minimum, Restrictie_pmin and the former standards."
    )
