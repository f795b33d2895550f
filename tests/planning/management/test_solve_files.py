"""`manage.py solve` with the flags that read files, and for several futures."""

import json

import pytest

from tests.planning.management.test_solve import GOOD, INFEASIBLE, run
from tests.solver.cases import case_path


def results(*arguments):
    status, out, err = run(*arguments, "--json")
    assert status == 0, err
    return [json.loads(line) for line in out.splitlines()]


@pytest.fixture
def dearer(tmp_path):
    data = json.loads(GOOD.read_text()) | {"name": "Dearer"}
    data["damage"]["initial"] *= 30
    (path := tmp_path / "dearer.json").write_text(json.dumps(data))
    return path


def test_rate_is_a_fraction_or_a_percentage():
    own, fraction, percentage = (
        results(GOOD, *flags)[0]["objective"]
        for flags in ([], ["--discount-rate", "0.07"], ["--discount-rate", "7%"])
    )
    assert own != fraction == percentage


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("--discount-rate", "4", "Write 0.04 or 4%"),
        ("--discount-rate", "nan", "not a rate"),
        ("--discount-rate", "0", "above 0"),
        ("--max-height", "3.8", "in cm"),
        ("--start-year", "25", "not a year"),
        ("--climate", "3", "OptimaliseRing's database"),
    ],
)
def test_senseless_value_is_refused(flag, value, cause):
    status, out, err = run(GOOD, flag, value)
    assert (bool(status), out) == (True, "")
    assert cause in err


def test_ring_picks_by_code_and_an_unknown_one_lists_the_known(dearer):
    assert [one["name"] for one in results(GOOD, dearer, "--ring", "Dearer")] == ["Dearer"]
    status, out, err = run(GOOD, dearer, "--ring", "Cheaper")
    assert (status, out) == (2, "")
    assert "There is no ring Cheaper." in err
    assert "Dearer" in err


def test_table_is_solved_from_the_start_year(shared):
    for result in results(shared / "inputs" / "same-workbook.xlsx", "--start-year", "2041"):
        assert min(works["year"] for works in result["works"]) % 5 == 1


def test_database_takes_the_settings_and_its_notes_stay_off_standard_output(shared):
    flags = (shared / "outside" / "optimalisering-2011.mdb", "--ring", "14/1", "--ring", "2/1")
    status, out, err = run(*flags, "--json")
    plain = [json.loads(line) for line in out.splitlines()]
    assert (status, [one["name"] for one in plain]) == (0, ["14/1", "2/1"])
    assert "Note: Left out" in err
    assert results(*flags, "--ring-factor", "6")[0]["objective"] > plain[0]["objective"]


@pytest.mark.parametrize(
    ("criterion", "combine"), [("mean-regret", lambda pair: sum(pair) / 2), ("max-regret", max)]
)
def test_robust_prints_one_result_whose_objective_is_the_regret(dearer, criterion, combine):
    (result,) = results(GOOD, dearer, "--robust", criterion)
    optima = [one["objective"] for one in results(GOOD, dearer)]
    assert [future["optimum"] for future in result["futures"]] == pytest.approx(optima)
    regrets = [future["regret"] for future in result["futures"]]
    assert 0 < result["objective"] == pytest.approx(combine(regrets))


def test_robust_text_shows_the_regret_of_each_future(dearer):
    (result,) = results(GOOD, dearer, "--robust", "max-regret")
    out = run(GOOD, dearer, "--robust", "max-regret")[1]
    (row,) = (line for line in out.splitlines() if line.startswith("2. Dearer"))
    assert row.endswith(f"{result['futures'][1]['regret']:,.3f}")


def test_robust_keeps_the_exit_statuses():
    status, out, err = run(GOOD, case_path("van-dantzig"), "--robust", "mean-regret")
    assert (status, out) == (2, "")
    assert "Futures must share" in err
    assert run(INFEASIBLE, INFEASIBLE, "--robust", "mean-regret")[0] == 1
