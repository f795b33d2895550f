"""All trajectories of a database, and an account of what is assumed and left out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.files.baselines import SectionNorms
from planning.files.columns.trajectories import LEGAL_CODE
from planning.files.contents import FileError, FileFault, Reading, ReadSettings, RingData
from planning.files.limits import MAX_INDICES
from planning.files.sqlite_files import UnreadableError, Value
from planning.files.vrtool import norms
from planning.files.vrtool.designs import Catalogue, size_of
from planning.files.vrtool.measures import MAX_COST, MILLION, Results
from planning.files.vrtool.plans import Run, known_plans, read_runs
from planning.files.vrtool.sections import RULES, Section, Sections
from planning.files.vrtool.tables import Row, Tables, damaged, listed, too_many

START_YEAR = 2025
HORIZON_YEARS = 100
PERIOD_YEARS = 5
DISCOUNT_RATE = 0.03
MAX_CODE_LENGTH = 50
MAX_TRAJECTORIES = 500
MAX_DESIGNS = 200_000  # In one file, combined ones included.


def read_trajectories(file: str, tables: Tables, settings: ReadSettings) -> Reading:
    """Raises UnreadableError or FileError."""
    rows = tables.by_id("DikeTrajectInfo", "traject_name", "flood_damage", optional=norms.COLUMNS)
    if len(rows) > MAX_TRAJECTORIES:
        raise too_many("DikeTrajectInfo")
    if not (tables.has("MeasureResult") and any(tables.stream("MeasureResult", "id"))):
        raise _without_measures()
    sections = Sections(tables, rows)
    if not sections.assessed:
        raise UnreadableError(
            _(
                "This database of VRTOOL has no assessed section that is in the analysis. Run "
                "VRTOOL's assessment and its measures first."
            )
        )
    results = Results(tables, sections)
    _check_size(results)
    runs = read_runs(tables, results)
    start_year = START_YEAR if settings.start_year is None else settings.start_year
    notes = [_assumed(start_year)]
    reader = _Reader(file, results, runs, start_year, settings.discount_rate, notes)
    along = {key: sections.along(key) for key in rows}
    rings = tuple(reader.ring(rows[key], own) for key, own in along.items() if own)
    return Reading(
        rings, (*notes, *sections.notes(), *results.notes(), *_unused(rows, along, runs))
    )


@dataclass(frozen=True)
class _Reader:
    file: str
    results: Results
    runs: Sequence[Run]
    start_year: int
    discount_rate: float | None
    notes: list[str]

    def ring(self, row: Row, sections: Sequence[Section]) -> RingData:
        name = _name(row)
        code = name[:MAX_CODE_LENGTH].strip()
        _check_names(sections)
        catalogues = {one: Catalogue(one, self.results.usable.get(one, ())) for one in sections}
        runs = [run for run in self.runs if any(s.result.section in catalogues for s in run.steps)]
        mechanisms = [one for one in RULES if any(one in section.today for section in sections)]
        content = {
            "format": 1,
            "name": code,
            "start_year": self.start_year,
            "horizon_years": HORIZON_YEARS,
            "risk_sampling": "year_start",
            "grid": {"years": [self.start_year + n for n in range(0, HORIZON_YEARS, PERIOD_YEARS)]},
            "discount": {"rates": [{"after_years": 0, "rate": self._rate(code, runs)}]},
            "damage": {"initial": row.number("flood_damage", 1, MAX_COST) / MILLION, "growth": 0},
            "mechanisms": [{"name": one, "rule": RULES[one]} for one in mechanisms],
            "segments": [self._segment(catalogue) for catalogue in catalogues.values()],
        }
        self.notes.extend(_about_designs(list(catalogues.values())))
        return RingData(
            code=code,
            name=name,
            document=self._parsed(code, content),
            source=PurePath(self.file).name,
            trajectories={one.name: code for one in sections if LEGAL_CODE.fullmatch(code)},
            known_plans=known_plans(runs, catalogues, self.start_year, self.notes),
            section_norms=self._norms(row, sections, mechanisms),
        )

    def _segment(self, catalogue: Catalogue) -> dict[str, Any]:
        return {
            "name": catalogue.section.name,
            "length_m": catalogue.section.row.optional("section_length", 0, 1e6) or None,
            "min_interval_years": 0,
            "reliability_years": [self.start_year + time for time in catalogue.times],
            "reliability_index": catalogue.today,
            "designs": list(catalogue.designs.values()),
        }

    def _parsed(self, code: str, content: dict[str, Any]) -> solver.Document:
        try:
            return solver.parse_document(content)
        except solver.DocumentError as error:
            raise FileError(
                FileFault(self.file, f"{code}, {fault.path}: {formatting.message(fault.message)}")
                for fault in error.faults
            ) from None

    def _rate(self, code: str, own_runs: Sequence[Run]) -> float:
        stated = [rate for run in own_runs or self.runs if (rate := run.discount_rate)]
        rate = self.discount_rate or (stated[0] if stated else DISCOUNT_RATE)
        if not stated and self.discount_rate is None:
            note = _("Trajectory %(name)s discounts by %(rate)s a year, since no run gives a rate.")
        elif any(one != rate for one in stated):
            note = _(
                "Trajectory %(name)s discounts by %(rate)s a year, and so do its stored plans. "
                "VRTOOL's runs used %(others)s."
            )
        else:
            note = _("Trajectory %(name)s discounts by %(rate)s a year.")
        others = listed(map(formatting.percent, stated))
        self.notes.append(note % {"name": code, "rate": formatting.percent(rate), "others": others})
        return rate

    def _norms(
        self, row: Row, sections: Sequence[Section], mechanisms: Sequence[str]
    ) -> SectionNorms | None:
        try:
            found = norms.section_norms(row, sections, mechanisms)
        except norms.LackingError as error:
            note = _(
                "Trajectory %(name)s gets no design by section, since %(column)s in "
                "DikeTrajectInfo has no usable value."
            )
            self.notes.append(note % {"name": _name(row), "column": error})
            return None
        note = _(
            "The standard of trajectory %(name)s, %(standard)s, serves the design by section. It "
            "does not limit the optimum: for that, add it to a scenario."
        )
        standard = formatting.probability(found.max_probability)
        self.notes.append(note % {"name": _name(row), "standard": standard})
        return found


def _name(trajectory: Row) -> str:
    return trajectory.text("traject_name") or trajectory.text("id")


def _without_measures() -> UnreadableError:
    return UnreadableError(
        _(
            "This database of VRTOOL has no computed measures, so there is nothing to choose "
            "from. Run VRTOOL's assessment and its measures first."
        )
    )


def _check_size(results: Results) -> None:
    if not results.usable:
        raise UnreadableError(" ".join([str(_without_measures()), *results.notes()]))
    sizes = [size_of(section, own) for section, own in results.usable.items()]
    designs, indices = sum(one.designs for one in sizes), sum(one.indices for one in sizes)
    if designs > MAX_DESIGNS or indices > MAX_INDICES:
        cause = _(
            "The measures and their combinations make %(designs)s designs with %(indices)s "
            "reliability indices. The limits are %(most_designs)s and %(most_indices)s. Take "
            "fewer sections into the analysis."
        )
        counts = {"designs": designs, "most_designs": MAX_DESIGNS}
        counts |= {"indices": indices, "most_indices": MAX_INDICES}
        raise UnreadableError(cause % {key: formatting.number(n) for key, n in counts.items()})


def _check_names(sections: Sequence[Section]) -> None:
    first: dict[str, Section] = {}
    for section in sections:
        if first.setdefault(section.name, section) is not section:
            cause = _("Another section of the trajectory has the same name.")
            raise damaged(section.row.table, section.row["id"], "section_name", cause)


def _assumed(start_year: int) -> str:
    return _(
        "A database of VRTOOL does not say which year is its time 0. It is taken as %(year)s. The "
        "plan spans %(horizon)s years, in periods of %(period)s years, and the damage "
        "does not grow."
    ) % {"year": start_year, "horizon": HORIZON_YEARS, "period": PERIOD_YEARS}


def _about_designs(catalogues: Sequence[Catalogue]) -> Iterator[str]:
    if bare := [one.section.name for one in catalogues if not one.designs]:
        yield _(
            "Sections %(sections)s have no computed measures. They stay as they are, and their "
            "risk is counted."
        ) % {"sections": listed(bare)}
    if mixed := [one.section.name for one in catalogues if one.overlaps]:
        yield _(
            "Left out, since the body and the revetment are chosen apart: the effect of a measure "
            "for one on the mechanisms of the other, in sections %(sections)s."
        ) % {"sections": listed(mixed)}


def _unused(
    rows: Mapping[Value, Row], along: Mapping[Value, Sequence[Section]], runs: Sequence[Run]
) -> Iterator[str]:
    if empty := [_name(row) for key, row in rows.items() if not along[key]]:
        note = _("Left out, for lack of assessed sections: trajectories %(names)s.")
        yield note % {"names": listed(empty)}
    if idle := [run.name for run in runs if not run.steps]:
        yield _("Left out, for lack of steps: VRTOOL's runs %(names)s.") % {"names": listed(idle)}
    yield _(
        "Left out, since Dikesite takes VRTOOL's results as they are: profiles, water levels, "
        "buildings and the other inputs behind them. Every design can be chosen in every period, "
        "whatever VRTOOL's runs were offered."
    )
