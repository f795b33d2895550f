"""`dikesite.read_rings` reads files and DataFrames as `solve` reads files."""

import io
import re
import subprocess
import sys
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from django.conf import settings
from django.core.management import CommandError, call_command

import dikesite
from planning.files import limits
from tests.dikesite.manual import bare_environment

ROOT = settings.BASE_DIR
INPUTS = ROOT / "tests/inputs"
CLEAN = INPUTS / "clean.csv"

pytestmark = pytest.mark.filterwarnings("ignore::dikesite.ReadingWarning")


@pytest.fixture
def frame():
    return pd.read_csv(CLEAN, dtype={"ring": str, "segment": str})


def notes(source, **given):
    with warnings.catch_warnings(record=True, action="always") as caught:
        dikesite.read_rings(source, **given)
    assert {(each.category, each.filename) for each in caught} <= {
        (dikesite.ReadingWarning, __file__)
    }
    return [str(each.message) for each in caught]


def refusal(source, **given):
    with pytest.raises(dikesite.FileError) as caught:
        dikesite.read_rings(source, **given)
    return str(caught.value)


def with_levels(frame, *levels):
    return frame.set_axis(pd.MultiIndex.from_arrays(levels), axis="columns")


SAME = {
    "plain": lambda frame: frame,
    "text": lambda frame: pd.read_csv(CLEAN, dtype=str),
    "no header": lambda frame: pd.read_csv(CLEAN, dtype=str, header=None),
    "nullable": lambda frame: frame.convert_dtypes(),
    "objects": lambda frame: frame.astype(object),
    "categories": lambda frame: frame.astype("category"),
    "float32": lambda frame: frame.astype({"alpha": "float32", "lambda": "Float32"}),
    "float32 categories": lambda frame: frame.astype({"alpha": "f4"}).astype("category"),
    "decimals": lambda frame: frame.assign(alpha=frame["alpha"].map(str).map(Decimal)),
    "spaces": lambda frame: frame.assign(segment=" " + frame["segment"] + "\u200b"),
    "named index": lambda frame: frame.set_index("segment"),
    "index and column": lambda frame: frame.set_index("segment", drop=False),
    "two indexes": lambda frame: frame.set_index(["ring", "segment"]),
    "repeated index": lambda frame: frame.set_axis([7] * len(frame)),
    "groups above": lambda frame: with_levels(frame, ["Inputs"] * frame.shape[1], frame.columns),
    "units below": lambda frame: with_levels(
        frame.assign(fixed_cost=frame["fixed_cost"] * 1000),
        frame.columns,
        ["k€" if name == "fixed_cost" else "" for name in frame.columns],
    ),
    "gaps": lambda frame: frame.assign(
        upkeep_share=np.nan, renew_by_year=pd.NaT, damage_factor=pd.NA, heights_cm=None
    ),
    "empty row": lambda frame: frame.reindex([0, 99, *frame.index[1:]]),
    "dict": lambda frame: {
        "Rings": frame[["ring", "damage", "growth"]].head(1),
        "Segments": frame.drop(columns=["damage", "growth"]),
        "Empty": pd.DataFrame(),
    },
    "list": lambda frame: [
        frame.drop(columns=["damage", "growth"]),
        frame[["ring", "damage", "growth"]].head(1),
    ],
    "paths": lambda frame: INPUTS.glob("same-workbook.*"),
}


@pytest.mark.parametrize("shape", SAME)
def test_a_frame_gives_the_rings_of_its_file_and_is_left_as_it_was(frame, shape):
    before = frame.copy()
    assert dikesite.read_rings(SAME[shape](frame)) == dikesite.read_rings(str(CLEAN))
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("path", sorted(INPUTS.glob("refuse-*.csv")), ids=lambda path: path.stem)
def test_files_and_frames_are_refused_in_the_words_of_solve(path):
    with pytest.raises(SystemExit):
        call_command("solve", path, stderr=(printed := io.StringIO()))
    assert refusal(path) == printed.getvalue().strip()
    frame = pd.read_csv(path, dtype=str, keep_default_na=False)
    assert refusal(frame) == refusal(path).replace(str(path), "DataFrame")


def test_notes_are_warnings_at_the_callers_line(frame):
    assert notes(frame) == [note.replace(str(CLEAN), "DataFrame") for note in notes(CLEAN)]
    assert any("Did you mean upkeep_share?" in note for note in notes(frame.assign(upkep_shar=1)))


@pytest.mark.parametrize(
    ("names", "loss"), [([28.1, 28.2], "28.10 has become 28.1"), ([7, 8], "007 has become 7")]
)
def test_names_that_became_numbers_get_one_warning(frame, names, loss):
    numbered = frame.head(2).assign(segment=names)
    for source in (numbered, numbered.astype("category"), {"A": numbered.set_index("segment")}):
        [note] = [note for note in notes(source) if "as numbers" in note]
        assert "column segment" in note and loss in note
        assert [each.name for each in dikesite.read_rings(source)[0].segments] == list(
            map(str, names)
        )


def test_two_names_that_became_one_number_are_refused_with_that_cause(frame):
    text = refusal(frame.head(2).assign(segment=[28.1, 28.10]))
    assert "28.10 has become 28.1" in text and "stands twice" in text


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (np.inf, "too large"),
        (-1, "below 0"),
        (True, "not a number"),
        ([1, 500], "not a number"),
        (pd.Timestamp("2030-01-16"), "the date or time “2030-01-16”"),
        (np.timedelta64(5, "D"), "the date or time"),
        (1j, "neither text nor a number"),
        ({"a": 1}, "neither text nor a number"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place(frame, value, cause):
    costs = pd.Series([12.5, value], dtype=object)
    with pytest.raises(dikesite.FileError, match=cause) as caught:
        dikesite.read_rings({"North": frame.head(2).assign(fixed_cost=costs)})
    [fault] = caught.value.faults
    assert fault.place == "DataFrame, sheet North, row 3, column fixed_cost"
    assert "frame.iloc[0]" in caught.value.__notes__[0]


@pytest.mark.parametrize("heading", ["alpha", "alpha.1"])
def test_a_column_twice_is_refused(frame, heading):
    doubled = pd.concat([frame, frame["alpha"].rename(heading) * 2], axis="columns")
    assert "says the same as the column “alpha”" in refusal(doubled)


def test_a_level_that_is_no_unit_is_refused(frame):
    units = ["guilders" if name == "fixed_cost" else "" for name in frame.columns]
    assert "“guilders” is not a unit" in refusal(with_levels(frame, frame.columns, units))


def test_a_cell_may_hold_a_list(frame):
    heights = [[0, 50, 100], np.array([0.0, 60.0])]
    [ring] = dikesite.read_rings(frame.head(2).assign(heights_cm=heights))
    assert [list(each.heights_cm) for each in ring.segments] == [[0, 50, 100], [0, 60]]


def test_frames_without_segments_or_beyond_the_limits_are_refused(frame, monkeypatch):
    assert "No table was found" in refusal(pd.DataFrame())
    assert "No table was found" in refusal({})
    assert "No segments were found" in refusal(frame.head(0))
    assert "Cannot read the file" in refusal(INPUTS / "absent.csv")
    monkeypatch.setattr(limits, "MAX_ROWS", 1)
    assert "at most 1 rows" in refusal(frame)


@pytest.mark.parametrize("source", [None, b"ring", io.StringIO("a"), pd.Series([1]), {"ring": [1]}])
def test_another_kind_of_source_is_a_type_error(source):
    with pytest.raises(TypeError, match="DataFrame"):
        dikesite.read_rings(source)


@pytest.mark.parametrize(
    "given", [(2040, 0.03, 200), ("2040", "3%", "200"), (np.float64(2040), np.float32(0.03), 2e2)]
)
def test_settings_override_the_source(frame, given):
    year, rate, top = given
    [ring] = dikesite.read_rings(frame, start_year=year, discount_rate=rate, max_height=top)
    assert (ring.start_year, ring.discount.rates[0].rate, ring.grid.heights_cm[-1]) == (
        2040,
        0.03,
        200,
    )


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("start_year", 30),
        ("discount_rate", 4),
        ("discount_rate", 0),
        ("max_height", 3.8),
        ("ring", "7"),
    ],
)
def test_a_wrong_setting_is_refused_in_the_words_of_solve(name, value):
    with pytest.raises(CommandError) as command:
        call_command("solve", CLEAN, f"--{name.replace('_', '-')}={value}", stderr=io.StringIO())
    with pytest.raises(ValueError) as library:
        dikesite.read_rings(CLEAN, **{name: value})
    assert str(command.value).endswith(str(library.value).removeprefix(name))


def test_rings_are_chosen_by_their_codes(frame):
    both = pd.concat([frame, frame.assign(ring="902")])
    assert [each.name for each in dikesite.read_rings(both, ring=["902", "901"])] == ["902", "901"]
    assert [each.name for each in dikesite.read_rings(both, ring=902)] == ["902"]


def test_settings_of_optimalisering_need_its_database(frame):
    assert "is for OptimaliseRing's database" in refusal(frame, climate=1)
    with pytest.raises(ValueError, match="climate: 'warm'"):
        dikesite.read_rings(frame, climate="warm")
    with pytest.raises(TypeError, match="It takes: start_year, discount_rate"):
        dikesite.read_rings(frame, rate=0.04)


def test_the_manuals_code_runs():
    page = (ROOT / "docs/notebooks.md").read_text()
    names = {}
    for block in re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        exec(block, names)
    assert set(names["works"]["segment"]) == {"River", "Harbour", "Lake"}
    assert names["first_works"].shape == (3, 3)
    assert names["results"]["3%"].objective > names["results"]["5.5%"].objective
    assert [line.name for line in names["figure"].data] == ["3%", "4%", "5.5%"]


def run_alone(code, folder):
    """In a new Python, whose home and working folder must stay empty."""
    places = {"HOME": str(folder), "DIKESITE_HOME": str(folder / "data"), "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, "-c", code, CLEAN],
        cwd=folder,
        env=bare_environment() | places,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert list(folder.iterdir()) == []
    return done


WITHOUT_DJANGO = """
import logging, os, sys
import dikesite, solver
assert not {"pandas", "django"} & set(sys.modules)

environment = dict(os.environ)
[ring] = dikesite.read_rings(sys.argv[1])
assert "pandas" not in sys.modules

import pandas
frame = pandas.read_csv(sys.argv[1], dtype=str)
assert dikesite.read_rings(frame) == [ring]
try:
    dikesite.read_rings(frame.assign(fixed_cost=1e6))
except dikesite.FileError as error:
    print(error)
assert dict(os.environ) == environment and not logging.root.handlers

from django.conf import settings
from django.utils import timezone, translation
settings.configure(LANGUAGE_CODE="nl", TIME_ZONE="Asia/Tokyo")
assert dikesite.read_rings(frame) == [ring]

import django
django.setup()
assert translation.gettext("Yes") == "Ja"
assert timezone.get_default_timezone_name() == "Asia/Tokyo"
assert dikesite.read_rings(frame) == [ring]
"""


def test_reading_needs_no_set_up_and_leaves_none_behind(tmp_path):
    done = run_alone(WITHOUT_DJANGO, tmp_path)
    assert "fixed_cost is seldom above 50,000" in done.stdout
    assert "ReadingWarning" in done.stderr


SOLVE_UNTIL_IT_COMPILES = """
import sys
import solver
from dikesite.cli import main

def stop():
    print("pandas" in sys.modules)
    sys.exit()

solver.preload = stop
sys.argv.insert(1, "solve")
main()
"""


def test_solve_starts_and_reads_without_pandas(tmp_path):
    assert run_alone(SOLVE_UNTIL_IT_COMPILES, tmp_path).stdout == "False\n"
