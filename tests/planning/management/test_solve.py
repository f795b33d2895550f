"""`manage.py solve`. No test here may touch a database, which pytest-django enforces."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import highspy
import pytest
from django.core.management import CommandError, call_command

from tests.solver.cases import EXPECTED, case_path, ring_data, segment
from tests.solver.design_cases import trajectory

MANAGE = Path(__file__).parents[3] / "manage.py"
GOOD, INFEASIBLE = case_path("small-upkeep"), case_path("small-infeasible")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def run(*arguments, stderr=None):
    """The exit status, the standard output and the standard error."""
    out, err, status = io.StringIO(), stderr or io.StringIO(), 0
    try:
        call_command("solve", *map(str, arguments), stdout=out, stderr=err)
    except SystemExit as stop:
        status = stop.code
    except CommandError as error:
        status = error.returncode
        err.write(str(error))
    return status, out.getvalue(), err.getvalue()


def saved(tmp_path, data):
    (path := tmp_path / "ring.json").write_text(json.dumps(data))
    return path


def test_json_is_one_line_a_ring_and_nothing_is_stored(tmp_path):
    home = tmp_path / "home"
    process = subprocess.run(
        [sys.executable, MANAGE, "solve", GOOD, INFEASIBLE, "--json"],
        env=os.environ
        | {"DIKESITE_HOME": str(home), "DJANGO_SETTINGS_MODULE": "dikesite.settings"},
        capture_output=True,
        text=True,
    )
    assert (process.returncode, process.stderr) == (1, "")
    good, infeasible = map(json.loads, process.stdout.splitlines())
    assert good["objective"] == pytest.approx(EXPECTED["small-upkeep"]["objective"], rel=1e-6)
    assert set(good["works"][0]) == {"segment", "year", "from_cm", "to_cm", "measures", "cost"}
    assert (infeasible["status"], infeasible["objective"]) == ("infeasible", None)
    assert "standard" in infeasible["reason"]
    assert not home.exists()


def test_readable_plan_leads_with_the_first_works():
    status, out, err = run(case_path("van-dantzig"))
    assert (status, err) == (0, "")
    assert out.splitlines()[2].startswith("In 1956, raise the dike by 257 cm")
    assert "226.478" in out
    assert "Proven optimal" in out


def test_ring_without_a_plan_says_why():
    status, out, _ = run(INFEASIBLE)
    assert status == 1
    assert "No plan exists." in out
    assert "standard" in out


def test_progress_goes_to_a_terminal_and_is_wiped():
    _, _, err = run(GOOD, stderr=Terminal())
    assert " s, " in err
    assert err.endswith("\r\x1b[K")


def test_names_stay_text(tmp_path):
    _, out, _ = run(saved(tmp_path, ring_data(segment("1e3"), name="Ring\x1b[2J")))
    assert "\x1b" not in out
    assert " 1e3 " in out


def test_every_bad_file_is_reported_before_anything_is_solved(tmp_path):
    bad = saved(tmp_path, ring_data(discount={"rates": [{"after_years": 0, "rate": 5.5}]}))
    status, out, err = run(GOOD, bad, tmp_path / "absent.json", tmp_path)
    assert (status, out) == (2, "")
    assert f"{bad}: discount.rates[0].rate: 5.5 is too large" in err
    assert err.count("Cannot read the file") == 2


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--gap", "nan"], "gap"),
        (["--time-limit", "0"], "time limit"),
        (["--write-model", "model.txt"], ".lp or .mps"),
        (["--write-model", "no/such/folder/model.lp"], "Cannot write"),
        ([GOOD, "--write-model", "model.lp"], "one ring"),
        (["--model", "a"], "segment"),
    ],
)
def test_bad_flag_is_bad_input(flags, cause):
    status, out, err = run(GOOD, *flags)
    assert (status, out) == (2, "")
    assert cause in err


def test_flags_reach_the_solver():
    result = json.loads(run(GOOD, "--json", "--model", "b", "--preprocess", "none")[1])
    assert result["model"] == "b"
    assert "bounding" not in {step["technique"] for step in result["reductions"] if step["removed"]}


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_written_model_gives_another_solver_the_same_optimum(tmp_path, name):
    assert run(GOOD, "--write-model", tmp_path / name)[0] == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / name))
    highs.run()
    expected = EXPECTED["small-upkeep"]["objective"]
    assert highs.getObjectiveValue() == pytest.approx(expected, rel=1e-4)


def test_designs_are_named_in_words_with_the_damage_of_each_mechanism(tmp_path):
    wall = {"segment": "14", "year": 2025, "design": "wall"}
    status, out, _ = run(saved(tmp_path, trajectory(committed_works=[wall])))
    words = " ".join(out.split())
    assert status == 0
    assert 'In 2025, build "berm and screen" and build "wall" on segment "14", for €27' in words
    assert "2025 14 20.0 wall" in words
    assert "piping" in words
    assert "(cm)" not in words


def test_flags_apply_to_a_ring_with_designs_and_committed_works_keep_their_year(tmp_path):
    wall = {"segment": "14", "year": 2035, "design": "wall"}
    path = saved(tmp_path, trajectory(committed_works=[wall]))
    status, out, _ = run(path, "--json", "--start-year", 2027, "--max-height", 100)
    assert status == 0
    assert any(wall.items() <= works.items() for works in json.loads(out)["works"])
