"""What earlier releases wrote must open in this one. Mend the code, and never these files."""

import json
import tomllib
from pathlib import Path

import pytest
from django.core.management import call_command

import solver
from tests.elsewhere import Installation
from tests.released import RELEASES, unpack_database

every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def expected_of(release):
    return json.loads((release / "expected.json").read_text())


def assert_opens_whole(installation, release):
    head = expected_of(release)["head"]
    report = installation.manage("verify_audit", "--head", head)
    assert f"Head: {head}" in report
    assert "Trail head: " in report
    installation.python(
        f"from tests.released.reading import read_everything; read_everything({str(release)!r})"
    )


@every_release
def test_a_released_database_opens_whole(release, tmp_path):
    installation = Installation(tmp_path)
    unpack_database(release, installation.home)
    installation.manage("migrate")
    assert_opens_whole(installation, release)


@every_release
def test_a_released_backup_restores_whole(release, new_installation):
    new_installation.manage("restore", release / "dikesite.backup")
    assert_opens_whole(new_installation, release)


@every_release
def test_a_released_document_solves_to_its_figure(release):
    document = solver.parse_document(json.loads((release / "document.json").read_text()))
    result = solver.solve(document)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(expected_of(release)["objective"], rel=1e-6)


def test_this_release_has_kept_its_files():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert project["version"] in [folder.name for folder in RELEASES], "run tests.released.make"


def test_no_migration_is_missing(db):
    call_command("makemigrations", check=True, dry_run=True, interactive=False)
