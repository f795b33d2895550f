"""The tornado, the sweep and Monte Carlo, against solves of documents changed by hand."""

import json
from xml.etree.ElementTree import fromstring

import pytest

import solver
from planning.models.standard import Regime, Standard
from planning.presentation.charts.svg import svg
from planning.studies import kinds
from planning.studies.kind import Pace, Subject
from planning.studies.lifecycle import start_study
from planning.studies.monte_carlo import percentiles
from planning.studies.monte_carlo.summary import chance_interval
from tests.planning.conftest import small_document
from tests.planning.studies.filling import filled, findings_of, settings_of, studied
from tests.waiting import wait_until


def with_damage(factor):
    data = small_document()
    data["damage"]["initial"] *= factor
    return solver.parse_document(data)


def test_a_tornado_solves_each_end_again_and_ranks_the_widest_first(run):
    study = studied(run, "tornado", ["rise", "damage"], damage_low="0.1", damage_high="10")
    findings = findings_of(study)
    assert findings.headline.startswith("Flood damage matters most")
    for row, factor in zip(findings.tables[0].rows, (1, 0.1, 10), strict=False):
        document = with_damage(factor)
        best = solver.solve(document)
        kept = solver.price_plan(document, Subject.of(run).result.works).objective
        assert row[1:3] == [pytest.approx(best.objective), best.works[0].year]
        assert row[4] == pytest.approx(solver.optimal_standard(document, best.works))
        assert row[5] == pytest.approx(kept - best.objective, abs=1e-5)
    assert findings.charts[0].series[0].y == ["Flood damage", "Water level rise"]


def test_each_segment_apart_gets_a_bar_of_its_own(run):
    chart = findings_of(studied(run, "tornado", ["works"], works_where="each")).charts[0]
    assert sorted(chart.series[0].y) == ["Cost of all works, east", "Cost of all works, north"]


def test_a_sweep_solves_evenly_spaced_values(run):
    study = studied(run, "sweep", parameter="damage", low="1", high="3", steps=3)
    assert [row[:2] for row in findings_of(study).tables[0].rows] == [
        [factor, pytest.approx(solver.solve(with_damage(factor)).objective)] for factor in (1, 2, 3)
    ]


def test_a_sweep_says_which_values_are_impossible(run):
    findings = findings_of(studied(run, "sweep", parameter="alpha", high="1000", steps=2))
    assert findings.tables[0].rows[1][1] == "Impossible"
    assert findings.warnings[0].startswith("× 1,000: ")


@pytest.mark.parametrize("key", ["tornado", "sweep", "monte-carlo"])
@pytest.mark.parametrize("case", ["small-everything", "small-tables", "small-zero-probability"])
def test_the_defaults_work_and_every_chart_goes_on_paper(adopt, solve_now, case, key):
    run = solve_now(adopt(case))
    few = {"sweep": {"parameter": "rise", "steps": 4}, "monte-carlo": {"draws": 20}}
    charts = findings_of(studied(run, key, **few.get(key, {}))).charts
    assert charts
    for chart in charts:
        assert fromstring(svg(chart)).get("aria-label") == chart.title


def test_the_same_seed_gives_the_same_result_however_the_draws_are_split(run):
    kind, subject = kinds()["monte-carlo"], Subject.of(run)

    def result(cuts, seed=5):
        settings = settings_of(run, kind.key, draws=24, seed=seed, law="typed", standard="1/900")
        shares = [{"start": a, "stop": b} for a, b in zip([0, *cuts], [*cuts, 24], strict=True)]
        # The last part first, as another worker might.
        parts = [kind.compute(subject, settings, share, Pace()) for share in reversed(shares)]
        return json.dumps(kind.combine(subject, settings, parts[::-1]), allow_nan=False)

    assert result([]) == result([1, 7, 20]) == result(range(1, 24)) != result([], seed=6)


def test_two_workers_give_what_one_process_gives(start_worker, run, analyst):
    kind, subject = kinds()["monte-carlo"], Subject.of(run)
    settings = settings_of(run, kind.key, draws=130)
    study = start_study(run, kind.key, settings, by=analyst)
    start_worker()
    start_worker()
    whole = kind.compute(subject, settings, {"start": 0, "stop": 130}, Pace())
    wait_until(lambda: study.refresh_from_db() or not study.is_active, seconds=300)
    assert study.parts.count() == 2
    assert study.result == kind.combine(subject, settings, [whole])


def test_the_chance_of_breaking_the_law_counts_the_draws_where_the_kept_plan_does(run):
    subject = Subject.of(run)
    worst = max(solver.yearly_series(subject.document, subject.result.works).ring_probability[25:])
    limit = 1.2 * worst
    law = {"law": "typed", "standard": limit, "until_year": 2124}
    study = studied(run, "monte-carlo", ["probability"], draws=50, **law)
    too_weak = sum(factor > 1.2 for (factor,) in study.result["values"])
    findings = findings_of(study)
    assert 0 < too_weak < 50
    assert findings.figures[0].value == f"{2 * too_weak}%"
    assert "from 2050, entered for this study" in findings.explanation
    assert findings.charts[-1].series[0].y[-1] == too_weak / 50


def test_draws_without_a_plan_are_counted_and_shown(adopt, solve_now):
    data = small_document() | {"standards": [{"from_year": 2050, "max_probability": 2e-4}]}
    run = solve_now(adopt(data, code="strict"))
    findings = findings_of(studied(run, "monte-carlo", ["rise"], draws=20, rise_high="4"))
    rows = findings.tables[-1].rows
    lost = [row for row in rows if row[2] == "No plan"]
    assert len(rows) == 20 > len(lost) > 0
    assert f"no plan obeys the rules: {len(lost)} of 20" in findings.warnings[0]
    assert all(row[-2] and "standard" in row[-1] for row in lost)
    assert "1/5,000 from 2050, this version’s own" in findings.explanation


def test_only_regimes_of_the_rings_own_team_are_offered(run, team, other_team):
    for owner in (team, other_team):
        regime = Regime.objects.create(team=owner, name=f"By {owner.name}", meet_by_year=2060)
        Standard.objects.create(regime=regime, ring_code="13a", return_period=800)
    choices = filled(run, "monte-carlo").fields["law"].choices
    offered = {label: key for key, label in choices if "By " in label}
    assert list(offered) == ["1/800: By Water board"]
    settings = settings_of(run, "monte-carlo", law=offered["1/800: By Water board"])
    assert settings["law"] == [{"from_year": 2060, "max_probability": 1 / 800}]


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"only": []}, "__all__", "at least one"),
        ({"rise_low": "3"}, "rise-high", "above the low"),
        ({"rise_low": "much"}, "rise-low", "not a number"),
        ({"rise_high": "20%"}, "rise-high", "Enter a factor"),
        ({"works_low": "-1"}, "works-low", "Enter a value from"),
        ({"discount_high": "5"}, "discount-high", "to 50%"),
        ({"growth_low": "-1%", "growth_shape": "lognormal"}, "growth-low", "above 0"),
        ({"works_where": "9"}, "works-where", "valid choice"),
        ({"law": "typed"}, "standard", "Enter a flood probability"),
        ({"law": "none", "standard": "1/300"}, "standard", "Another standard"),
        ({"law": "typed", "standard": "300", "from_year": "2200"}, "from_year", "to 2124"),
        ({"law": "typed", "standard": "300", "until_year": "2049"}, "until_year", "2050 to 2124"),
        ({"law": "typed", "standard": "300", "until_year": "2125"}, "until_year", "2050 to 2124"),
        ({"law": "none", "until_year": "2070"}, "until_year", "takes no year"),
        ({"gap": "50%"}, "gap", "Enter a gap"),
    ],
)
def test_bad_settings_are_refused_at_their_field(run, changes, field, cause):
    errors = filled(run, "monte-carlo", **changes).errors
    assert list(errors) == [field]
    assert cause in errors[field][0]


def test_percentiles_are_values_that_occurred_and_never_ranks_last():
    assert percentiles([None, None, *range(18, 0, -1)]) == [1, 5, 10, 15, None]
    assert repr(percentiles([2040, None, 2030])) == "[2030, 2030, 2040, None, None]"
    assert percentiles([]) == percentiles([None]) == [None] * 5


def test_a_chance_of_zero_still_has_an_interval():
    assert chance_interval(0, 100) == pytest.approx((0, 0.037), abs=1e-3)
    assert chance_interval(50, 100) == pytest.approx((0.404, 0.596), abs=1e-3)
