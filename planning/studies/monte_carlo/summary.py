"""What a Monte Carlo study found, in words, figures and tables."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.studies import defaults, effects
from planning.studies.distributions import Range, Shape, ranges_of
from planning.studies.findings import Column, DataTable, Findings, KeyFigure, Value
from planning.studies.kind import Json, Subject
from planning.studies.monte_carlo import charts
from planning.studies.monte_carlo.charts import MEDIAN, year_or_never
from planning.studies.monte_carlo.span import tested_years
from planning.studies.trials import Chosen, Trial, read_plan, standard_year, trials_of

Z_95 = 1.96


def law_of(settings: Json) -> list[solver.Standard]:
    return [solver.Standard(**standard) for standard in settings["law"]]


def chance_interval(hits: int, count: int) -> tuple[float, float]:
    """Wilson's 95% interval, which is honest also where no draw hits, or all do."""
    centre = hits + Z_95**2 / 2
    spread = Z_95 * math.sqrt(hits * (count - hits) / count + Z_95**2 / 4)
    low, high = ((centre + side) / (count + Z_95**2) for side in (-spread, spread))
    return low if hits else 0.0, high if hits < count else 1.0


def present(subject: Subject, settings: Json, result: Json) -> Findings:
    document, trials, law = subject.document, trials_of(result), law_of(settings)
    base = read_plan(document, subject.result)
    tested = [trial for trial in trials if trial.status != "impossible"]
    sentences, figures, drawn, tables = [], [], [], []
    span = tested_years(document, settings["law"], settings.get("until_year")) if law else range(0)
    breaches = [year for trial in tested if (year := trial.breach_year) and year in span]
    if span and tested:
        sentences += _breaches(subject, settings, span, breaches, len(tested))
        figures.append(_chance(span, len(breaches), len(tested)))
    if any(trial.status == "solved" for trial in trials):
        sentences.append(_first_works(result["first_year"]))
        cost, first_year, _first_cost, standard = effects.effects(document)
        figures += [
            _band(first_year.title, result["first_year"], year_or_never),
            _band(standard.title, result["standard"], formatting.probability),
            _band(cost.title, result["cost"], formatting.money),
        ]
        drawn += [
            charts.standard_chart(document, result, base),
            charts.first_works_chart(document, result, base),
        ]
        tables.append(_segments(document, result))
    else:
        sentences.append(_("No draw has a plan."))
    if breaches:
        drawn.append(charts.breach_chart(span, breaches, len(tested)))
    if not law:
        sentences.append(_("No law was chosen to test the plan against."))
    data = document.to_json()
    ends = {one: defaults.default_ends(one, data) for one in ranges_of(settings)}
    # A headline gets quoted without the warning under it.
    basis = _("This rests on invented default ranges.") if any(ends.values()) else ""
    return Findings(
        f"{sentences[0]} {basis}".strip(),
        " ".join(sentences[1:]),
        figures,
        _warnings(document, trials),
        [chart for chart in drawn if chart],
        [*tables, _draws(document, settings, result, trials)],
        [
            (_("Draws"), formatting.number(settings["draws"])),
            (_("Seed"), str(settings["seed"])),
            *([(_("Law"), _law(settings))] if law else []),
            *([(_("Years tested"), f"{span[0]} – {span[-1]}")] if span else []),
            *((one.name, _distribution(one, count)) for one, count in ends.items()),
            *effects.solving_assumptions(settings),
        ],
        note=effects.note(document, settings),
    )


def _law(settings: Json) -> str:
    limits = "; ".join(
        _("%(standard)s from %(year)s")
        % {"standard": formatting.probability(one.max_probability), "year": one.from_year}
        + (f" ({', '.join(one.segments)})" if one.segments else "")
        for one in law_of(settings)
    )
    source = _("this version’s own") if settings["law_is_own"] else _("entered for this study")
    return f"{limits}, {settings['regime'] or source}"


def _breaches(
    subject: Subject, settings: Json, span: range, years: Sequence[int], draws: int
) -> list[str]:
    at_once = years.count(span[0])
    if not years:
        text = _("This plan keeps the law up to and including %(last)s in all %(count)s draws.")
    elif at_once == len(years):
        text = _("This plan breaks the law in %(ever)s of the draws, as early as %(year)s.")
    else:
        text = _(
            "This plan breaks the law in %(ever)s of the draws by %(last)s, "
            "and in %(at_once)s as early as %(year)s."
        )
    values = {
        "count": formatting.number(draws),
        "ever": formatting.percent(len(years) / draws, 2),
        "at_once": formatting.percent(at_once / draws, 2),
        "year": span[0],
        "last": span[-1],
    }
    said = [text % values, _("The law tested is %(law)s.") % {"law": _law(settings)}]
    if year := Chosen(subject.result.works, law_of(settings)).breach_year(subject.document):
        text = _("Even with this version’s own values, the plan misses it in %(year)s.")
        said.append(text % {"year": year})
    return said


def _chance(span: range, hits: int, draws: int) -> KeyFigure:
    low, high = (formatting.percent(end, 2) for end in chance_interval(hits, draws))
    return KeyFigure(
        _("Chance of breaking the law by %(year)s") % {"year": span[-1]},
        formatting.percent(hits / draws, 2),
        _("With this many draws: %(low)s to %(high)s, at 95%% confidence")
        % {"low": low, "high": high},
    )


def _first_works(band: Sequence[int | None]) -> str:
    first, last = band[0], band[-1]
    if first is None:
        return _("In at least 9 in 10 draws, carrying out no works is best.")
    if last is None:
        text = _("The first works are best in %(first)s or later, and in some draws never.")
    elif first == last:
        text = _("In at least 9 in 10 draws, the first works are best in %(first)s.")
    else:
        text = _("In 9 in 10 draws, the first works are best between %(first)s and %(last)s.")
    return text % {"first": first, "last": last}


def _span(band: Sequence[Any], write: Callable[[Any], str]) -> str:
    return " – ".join(dict.fromkeys((write(band[0]), write(band[-1]))))


def _band(name: str, band: Sequence[Any], write: Callable[[Any], str]) -> KeyFigure:
    note = _("Median. 9 in 10 draws: %(span)s") % {"span": _span(band, write)}
    return KeyFigure(name, write(band[MEDIAN]), note)


def _warnings(document: solver.Document, trials: Sequence[Trial]) -> list[str]:
    texts = [
        (
            sum(trial.status == "impossible" for trial in trials),
            _("Draws with impossible values: %(count)s of %(all)s. No figure includes them."),
        ),
        (
            sum(trial.status == "infeasible" for trial in trials),
            _(
                "Draws in which no plan obeys the rules: %(count)s of %(all)s. They count in the "
                "chance of breaking the law, but not in the bands, which so look too favourable."
            ),
        ),
        (
            sum(trial.status == "stopped" for trial in trials),
            _(
                "Draws in which no plan was found in time: %(count)s of %(all)s. They count in the "
                "chance of breaking the law, but not in the bands."
            ),
        ),
        (
            sum(trial.status == "solved" and trial.standard is None for trial in trials),
            _(
                "Draws whose plan implies no standard for %(year)s: %(count)s of %(all)s. "
                "The standard’s bands leave them out."
            ),
        ),
    ]
    fixed = {"all": formatting.number(len(trials)), "year": standard_year(document)}
    said = [text % {"count": formatting.number(count), **fixed} for count, text in texts if count]
    named = [(_("Draw %(number)s") % {"number": n}, one) for n, one in enumerate(trials, start=1)]
    return said + effects.troubles(named)


def _distribution(one: Range, default_ends: int) -> str:
    bounded = one.shape in (Shape.UNIFORM, Shape.TRIANGULAR)
    text = _("%(shape)s, from %(low)s to %(high)s")
    if not bounded:
        text = _("%(shape)s, 9 in 10 draws from %(low)s to %(high)s")
    ends = {"low": one.text(one.low), "high": one.text(one.high)}
    origin = ("", _("(one end is the default)"), _("(the default range)"))[default_ends]
    said = text % {"shape": Shape(one.shape).label, **ends}
    return f"{said} {origin}".strip()


def _segments(document: solver.Document, result: Json) -> DataTable:
    """Heights and designs have columns only where the ring has them."""
    columns = [
        Column(_("Segment")),
        Column(_("First works, median"), str),
        Column(_("Year in 9 in 10 draws"), str),
    ]
    found = result["segments"]
    rows: list[list[Value]] = [
        [row["name"], row["year"][MEDIAN] or year_or_never(None), _span(row["year"], year_or_never)]
        for row in found
    ]
    if any(segment.has_height_curve for segment in document.segments):
        columns += [
            Column(_("Raised by, median (cm)"), formatting.significant),
            Column(_("Raised by in 9 in 10 draws (cm)"), str),
        ]
        for cells, row, segment in zip(rows, found, document.segments, strict=True):
            raised = [row["raised_cm"][MEDIAN], _span(row["raised_cm"], formatting.significant)]
            cells += raised if segment.has_height_curve else [None, None]
    if not any(segment.designs for segment in document.segments):
        title = _("When and how high") if columns[3:] else _("First works")
        return DataTable("segments", title, columns, rows)
    columns += [Column(_("Most often built first")), Column(_("Share of the draws"), _share)]
    for cells, row in zip(rows, found, strict=True):
        usual = row.get("usual")
        cells += ["; ".join(usual["designs"]), usual["share"]] if usual else [None, None]
    return DataTable("segments", _("When and what"), columns, rows)


def _share(fraction: float) -> str:
    return formatting.percent(fraction, 2)


def _draws(
    document: solver.Document, settings: Json, result: Json, trials: Sequence[Trial]
) -> DataTable:
    rows = [
        [
            number,
            *values,
            *effects.trial_cells(trial),
            trial.breach_year,
            formatting.message(trial.reason or trial.warning or ""),
        ]
        for number, (values, trial) in enumerate(zip(result["values"], trials, strict=True), 1)
    ]
    columns = [
        Column(_("Draw"), str),
        *(Column(one.name, one.text) for one in ranges_of(settings)),
        *effects.trial_columns(document),
        Column(_("This plan first breaks the law"), str),
        Column(_("Remark")),
    ]
    return DataTable("draws", _("Every draw"), columns, rows, download_only=True)
