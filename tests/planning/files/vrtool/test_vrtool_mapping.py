import pytest
from django.utils import translation

import solver
from planning.files import limits, vrtool
from planning.files.baselines import KnownWorks, MechanismNorm
from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings
from planning.management.reading_flags import read_paths
from tests.planning.files.vrtool.invented import database, read

SOIL = "a crest 50 cm higher and a berm of 10 m"
SCREEN = "a piping screen"
BOTH = "a crest 50 cm higher, a berm of 10 m and a piping screen"
BLOCKS = "a revetment for β 5 with blocks up to level 4.25 m"


def designs_of(reading):
    return {design.name: design for design in reading.rings[0].document.segments[1].designs}


def refusal(content):
    with pytest.raises(FileError) as caught:
        read_rings([("any.name", content)], ReadSettings())
    return str(caught.value)


def test_a_trajectory_is_a_ring_of_its_sections_in_their_order_along_the_dike():
    (ring,) = read().rings
    document = ring.document
    assert (ring.code, ring.trajectories) == ("90-1", {"west": "90-1", "east": "90-1"})
    assert [(one.name, one.length_m) for one in document.segments] == [("west", 400), ("east", 700)]
    assert (document.damage.initial, document.discount.rates[0].rate) == (5000, 0.025)
    assert (document.grid.years[-2:], document.risk_sampling) == ((2115, 2120), "year_start")
    assert [(one.name, one.rule) for one in document.mechanisms] == [
        ("overflow", "weakest_link"),
        ("piping", "independent"),
        ("revetment", "weakest_link"),
    ]


def test_curves_with_their_own_time_points_share_all_of_them():
    east = read(start_year=2030).rings[0].document.segments[1]
    assert east.reliability_years == (2030, 2080, 2130)
    assert east.reliability_index == {
        "overflow": (4, 3.5, 3),
        "piping": (3, 3, 3),
        "revetment": (3.5, 3.5, 3.5),
    }


def test_designs_are_named_for_people_and_hold_what_they_change():
    designs = designs_of(read())
    assert {
        name: (one.cost, one.part, *one.reliability_index) for name, one in designs.items()
    } == {
        SOIL: (3, "body", "overflow", "piping"),
        SCREEN: (2, "body", "piping"),
        BLOCKS: (1, "revetment", "revetment"),
        "Kistdam": (20, "body", "overflow", "piping"),
        BOTH: (5, "body", "overflow", "piping"),
    }
    with translation.override("nl"):
        assert "een kruinverhoging van 50 cm en een berm van 10 m" in designs_of(read())


def test_a_combined_design_multiplies_the_factors_on_piping():
    both, chance = designs_of(read())[BOTH], solver.probability_of
    assert (both.builds_on, both.reliability_index["overflow"]) == ((SOIL, SCREEN), (5, 4.5, 4))
    expected = chance(3.5) * chance(4) / chance(3)
    assert chance(both.reliability_index["piping"][0]) == pytest.approx(expected, rel=1e-9)


def test_measures_that_read_alike_are_told_apart():
    reading = read(
        """INSERT INTO Measure VALUES (6, 'Heave', 2, 1, 0);
        INSERT INTO MeasurePerSection VALUES (6, 1, 6);
        INSERT INTO MeasureResult VALUES (8, 6), (9, 6);
        INSERT INTO MeasureResultSection VALUES (9, 8, 0, 4e6), (10, 9, 0, 5e6);
        INSERT INTO MeasureResultMechanism VALUES (9, 8, 2, 0, 5), (10, 9, 2, 0, 6);"""
    )
    names = {f"{SCREEN} (Scherm)", f"{SCREEN} (Heave)", f"{SCREEN} (Heave) (2)"}
    assert names <= designs_of(reading).keys()


def test_stored_plans_stop_at_their_best_step_and_keep_their_own_years():
    (ring,) = read().rings
    assert [(plan.name, plan.kind, plan.works) for plan in ring.known_plans] == [
        ("Greedy", "greedy", (KnownWorks("east", 2025, SCREEN), KnownWorks("east", 2042, BOTH))),
        (
            "Sections",
            "by_section",
            (KnownWorks("east", 2025, BLOCKS), KnownWorks("east", 2045, SOIL)),
        ),
    ]


def test_the_constants_for_the_design_by_section_are_kept():
    norms = read().rings[0].section_norms
    assert (norms.max_probability, norms.length_m) == (1e-4, 9000)
    assert norms.mechanisms == (
        MechanismNorm("overflow", 0.24),
        MechanismNorm("piping", 0.24, 0.9, 300, {"east": 0.5}),
        MechanismNorm("revetment", 0.1 / 3),
    )


def test_each_trajectory_of_a_file_has_its_own_sections_and_plans():
    first, second = read(
        """INSERT INTO DikeTrajectInfo (id, traject_name, flood_damage) VALUES (2, 'Polder', 1e9);
        UPDATE SectionData SET dike_traject_id = 2 WHERE id = 2;"""
    ).rings
    assert [one.name for one in first.document.segments] == ["east"]
    assert (second.code, second.document.damage.initial, second.trajectories) == ("Polder", 1e3, {})
    assert (len(first.known_plans), second.known_plans, second.section_norms) == (2, (), None)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ("", "not in the analysis: sections quay."),
        ("", "the mechanisms HydraulicStructures."),
        ("", "today's dike: results of Grond (1), Steen (1)."),
        ("", "chooses the year itself: results of Grond 2045 (1)."),
        ("", "Sections west have no computed measures."),
        ("UPDATE SectionData SET in_analysis = 1", "no assessment: sections quay."),
        ("UPDATE SectionData SET flood_damage = 1e9", "own flood damage of sections east, west."),
        ("UPDATE MeasureResultSection SET cost = 1e99 WHERE id = 7", "results of Kistdam (1)."),
        ("UPDATE Measure SET combinable_type_id = 9 WHERE id = 4", "unknown: results of Kistdam"),
        ("DELETE FROM Measure WHERE id = 4", "rows of MeasureResult (1)."),
        ("INSERT INTO MeasureResultMechanism VALUES (9, 6, 3, 0, 8)", "other, in sections east."),
        ("UPDATE OptimizationStep SET total_risk = NULL", "“Greedy” is left out. Its steps have"),
        ("DELETE FROM MeasureResultMechanism WHERE id = 6", "section east are not among"),
        ("DELETE FROM OptimizationStep WHERE id > 5", "lack of steps: VRTOOL's runs Sections."),
        ("DROP TABLE OptimizationRun", "by 3% a year, since no run gives a rate."),
        ("UPDATE DikeTrajectInfo SET b_piping = NULL", "since b_piping in DikeTrajectInfo"),
        ("INSERT INTO DikeTrajectInfo (id, traject_name) VALUES (2, '9-9')", "trajectories 9-9."),
    ],
)
def test_whatever_is_left_out_is_named(changes, named):
    assert named in "\n".join(read(changes).notes)


def test_a_discount_rate_of_the_users_own_replaces_the_runs():
    reading = read(discount_rate=0.04)
    assert reading.rings[0].document.discount.rates[0].rate == 0.04
    assert any("VRTOOL's runs used 2.5%" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ("DELETE FROM MeasureResult", "has no computed measures"),
        ("DELETE FROM MeasureResultMechanism", "has no computed measures"),
        ("DELETE FROM AssessmentMechanismResult", "has no assessed section"),
        (
            "UPDATE MeasureResultMechanism SET beta = 'high' WHERE id = 5",
            "damaged in table MeasureResultMechanism, id 5, column beta. “high” is not a number.",
        ),
        ("UPDATE AssessmentMechanismResult SET beta = NULL", "id 1, column beta. The value is"),
        ("UPDATE AssessmentMechanismResult SET time = 0", "id 2, column beta. An earlier row"),
        ("UPDATE AssessmentMechanismResult SET time = 0.5", "not a whole number of years"),
        ("UPDATE MeasureResultSection SET cost = -5", "column cost. “-5” is not possible"),
        ("UPDATE DikeTrajectInfo SET flood_damage = NULL", "column flood_damage. The value is"),
        ("UPDATE SectionData SET section_name = 'one'", "has the same name"),
        ("ALTER TABLE SectionData DROP COLUMN in_analysis", "lacks these columns: in_analysis"),
        (
            "ALTER TABLE Measure RENAME TO Kept; CREATE VIEW Measure AS SELECT * FROM Kept",
            "no table Measure. Views are not read.",
        ),
    ],
)
def test_a_database_that_cannot_be_planned_says_why(changes, cause):
    assert cause in refusal(database(changes))


def test_a_cut_off_file_and_another_programs_are_told_apart():
    assert "cut off or damaged" in refusal(database()[:-5000])
    assert "SQLite database, but not one of VRTOOL" in refusal(database("CREATE TABLE t (a)", ""))
    assert "GeoPackage" in refusal(database("CREATE TABLE gpkg_contents (a)", ""))


def test_combinations_are_counted_before_they_are_built(monkeypatch):
    monkeypatch.setattr(vrtool.rings, "MAX_DESIGNS", 4)
    assert "make 5 designs" in refusal(database())


def test_only_a_database_may_pass_the_limit_of_other_files(tmp_path):
    assert limits.MAX_DATABASE_BYTES >= 200 * limits.MEGABYTE
    path, size = tmp_path / "large", limits.MAX_FILE_BYTES + 1
    path.write_bytes(database(f"CREATE TABLE Inputs AS SELECT zeroblob({size})"))
    assert read_paths([path], ReadSettings()).rings[0].code == "90-1"
    assert "limit of 50 MB" in refusal(bytes(size))
