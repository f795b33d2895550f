import io

import pytest
from django.core.management import CommandError, call_command

from planning.files.contents import ReadSettings
from planning.management.reading_flags import read_paths
from planning.models import ClimateOutlook, DikeRing, EconomicOutlook, Scenario
from planning.models.change import Change
from planning.operations.documents import build_document
from tests.planning.fixtures.importing import TABLE, traces

# The command brings the tables up to date, which SQLite refuses inside a test's transaction.
pytestmark = pytest.mark.usefixtures("transactional_db")


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "survey.csv").write_text(TABLE)
    return path


def run(*arguments, team="Water board"):
    call_command(
        "import_rings", *map(str, arguments), "--team", team, stdout=(out := io.StringIO())
    )
    return out.getvalue()


def assert_solves_as_the_file(path, codes=()):
    for data in read_paths([path], ReadSettings()).rings:
        if data.code in codes:
            document = build_document(Scenario.objects.get(ring__code=data.code))
            assert document.to_json() == data.document.to_json() | {"name": data.name}


def test_a_dry_run_tells_and_a_real_one_stores_once(table, analyst):
    assert "nothing was stored: 1 new ring" in run(table, "--dry-run")
    assert not DikeRing.objects.exists()
    assert "Imported: 1 new ring" in run(table, "--user", "analyst")
    assert_solves_as_the_file(table, ["901"])
    assert Change.objects.filter(reason="survey.csv", user=analyst, kind="segment").count() == 2
    before = traces()
    assert "Nothing to change" in run(table)
    assert traces() == before
    table.write_text(TABLE.replace("0.45", "0.55"))
    assert "Segment 01A, water level rise: 0.45 → 0.55 cm/year" in run(table)


def test_a_dry_run_on_a_new_database_says_what_to_do(table, new_installation):
    said = new_installation.manage("import_rings", table, "--team", "A", "--dry-run", status=2)
    assert "run the command `migrate`" in said


def test_bad_input_is_refused_with_its_cause(table, viewer):
    with pytest.raises(CommandError, match="The teams are: Water board"):
        run(table, team="Waterboard")
    with pytest.raises(CommandError, match="analysts and managers"):
        run(table, "--user", "viewer")
    table.write_text(TABLE.replace("0.0005", "soon"))
    with pytest.raises(CommandError, match="row 2, column probability") as refusal:
        run(table)
    assert refusal.value.returncode == 2


def test_parts_of_the_database_come_with_their_outlooks(shared, team):
    path, codes = shared / "outside" / "optimalisering-2011.mdb", ["10/1", "16/1"]
    chosen = [f"--ring={code}" for code in codes]
    run(path, *chosen)
    assert (ClimateOutlook.objects.count(), EconomicOutlook.objects.count()) == (36, 14)
    assert_solves_as_the_file(path, codes)
    assert "Nothing to change: 2 unchanged rings" in run(path, *chosen)
