import io

import pandas as pd
import pytest

import solver
from planning.files import limits
from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings

TABLES = {
    "segments": "segment,length_m,damage,growth,start_year\nA,800,6000,0.01,2025\nB,1250,,,\n"
    "C,90,,,",
    "mechanisms": "mechanism,rule\noverflow,weakest link\npiping,independent",
    "assessments": "segment,mechanism,beta_2025,beta_2075\nA,overflow,4,3.5\nA,piping,3.25,3\n"
    "B,piping,3.5,3.5\nC,piping,4,4",
    "designs": "segment,design,cost,part,builds_on,mechanism,beta_2025,beta_2075\n"
    "A,screen,2.5,,,piping,5,4.5\nA,wall,7,,screen,piping,6,6\nA,wall,,,,overflow,5.5,5",
}


def document_of(**changed):
    tables = {name: text for name, text in (TABLES | changed).items() if text}
    files = [(name, f"{text}\n".encode()) for name, text in tables.items()]
    return read_rings(files, ReadSettings()).rings[0].document


def test_the_tables_give_a_ring_without_height_curves():
    document = document_of()
    first = document.segments[0]
    assert [each.rule for each in document.mechanisms] == ["weakest_link", "independent"]
    assert (first.length_m, first.probability, document.grid.heights_cm) == (800, None, ())
    assert first.reliability_years == (2025, 2075)
    assert first.reliability_index == {"overflow": (4, 3.5), "piping": (3.25, 3)}
    assert [
        (one.name, one.cost, one.builds_on, one.reliability_index) for one in first.designs
    ] == [
        ("screen", 2.5, (), {"piping": (5, 4.5)}),
        ("wall", 7, ("screen",), {"piping": (6, 6), "overflow": (5.5, 5)}),
    ]


@pytest.mark.parametrize(
    "changed",
    [
        {"assessments": TABLES["assessments"].replace("beta_", "")},
        {
            "assessments": "Dijkvak;Faalmechanisme;β (2025);Beta 2075\nA;overflow;4;3,5\n"
            ";piping;3,25;3\nB;piping;3,5;3,5\nC;piping;4;4",
            "mechanisms": "Faalmechanisme;Regel\noverflow;Zwakste schakel\npiping;onafhankelijk",
        },
        {
            "assessments": "segment,mechanism,year,beta\nA,overflow,2075,3.5\nA,overflow,2025,4\n"
            "A,piping,2025,3.25\nA,piping,2075,3\nB,piping,2025,3.5\nB,piping,2075,3.5\n"
            "C,piping,2025,4\nC,piping,2075,4"
        },
        {"designs": TABLES["designs"].replace("A,wall,,", ",,,")},
        {
            "designs": "segment,design,cost [k€],builds_on\nA,screen,2500,\nA,wall,7000,screen",
            "effects": "segment,design,mechanism,2025,2075\nA,screen,piping,5,4.5\n"
            "A,wall,piping,6,6\nA,wall,overflow,5.5,5",
        },
        {
            "segments": "segment,Lengte (km),damage,growth,start_year\nA,0.8,6000,0.01,2025\n"
            "B,1.25,,,\nC,0.09,,,"
        },
        {
            "mechanisms": "",
            "assessments": f"{TABLES['mechanisms']}\n\n{TABLES['assessments']}".replace(
                "beta_", ""
            ),
        },
        {"mechanisms": "", "designs": f"{TABLES['mechanisms']}\n\n{TABLES['designs']}"},
    ],
    ids=[
        "bare years",
        "Dutch",
        "a row a year",
        "filled down",
        "costs apart",
        "km",
        "stacked",
        "above",
    ],
)
def test_other_ways_to_write_them_give_the_same_ring(changed):
    assert document_of(**changed).segments == document_of().segments


def test_frames_give_the_same_ring_with_years_as_their_labels():
    frames = {name: pd.read_csv(io.StringIO(text)) for name, text in TABLES.items()}
    frames["designs"] = frames["designs"].rename(columns={"beta_2025": 2025, "beta_2075": 2075})
    (ring,) = read_rings([("segments", frames)], ReadSettings()).rings
    assert ring.document == document_of()


def test_a_curve_gets_the_other_years_of_its_segment_and_one_value_holds_for_all():
    designs = "segment,design,cost,mechanism,2050,2125\nA,screen,2,piping,5,"
    first = document_of(designs=f"{designs}\nA,crest,3,overflow,6,4.5").segments[0]
    assert first.reliability_years == (2025, 2050, 2075, 2125)
    assert first.reliability_index["overflow"] == (4, 3.75, 3.5, 3)
    assert first.designs[0].reliability_index["piping"] == (5, 5, 5, 5)
    assert first.designs[1].reliability_index["overflow"] == pytest.approx((6.5, 6, 5.5, 4.5))


def test_a_probability_may_stand_for_an_index():
    rows = "segment,mechanism,probability\nA,piping,1/1000\nB,piping,0.01\nC,piping,1%"
    first = document_of(assessments=rows, designs="").segments[0]
    assert first.reliability_years == (2025,)
    assert solver.probability_of(*first.reliability_index["piping"]) == pytest.approx(1e-3)


def test_committed_works_start_a_period():
    document = document_of(committed="segment,committed_year,design\nA,2027,screen")
    assert document.committed_works == (
        solver.CommittedWorks(segment="A", year=2027, design="screen"),
    )
    assert document.grid.years[:3] == (2025, 2027, 2030)


@pytest.mark.parametrize(
    ("table", "old", "new", "fault"),
    [
        ("designs", "wall,7", "wall,", "designs, row 3, column cost: The design “wall” has no"),
        ("designs", "wall,,", "wall,8,", "designs, row 4, column cost: “8” differs from “7”"),
        ("designs", "wall,7", "wall,2", "designs, row 3, column builds_on: The design costs less"),
        (
            "designs",
            ",screen,piping",
            ",berm,piping",
            "row 3, column builds_on: The segment has no",
        ),
        ("designs", "2.5", "2500000", "row 2, column cost: “2500000” is implausibly large"),
        ("designs", "2.5,,,piping", "2.5,,,", "row 2, column mechanism: Name the mechanism"),
        ("designs", "2.5,,", "2.5,toe,", 'row 3, column mechanism: The parts "toe" and "body"'),
        (
            "designs",
            "A,wall,,,,overflow",
            "B,wall,1,,,overflow",
            "row 4, column mechanism: The seg",
        ),
        ("assessments", "B,piping", "B,heave", "row 4, column mechanism: No mechanism is named"),
        ("assessments", "B,piping", "A,piping", "row 4, column mechanism: Row 3 gives this"),
        ("assessments", "3.5,3.5", ",", "row 4, column mechanism: This row has no reliability"),
        ("assessments", "3.25", "0.0005", "row 3, column beta_2025: “0.0005” is implausibly small"),
        (
            "assessments",
            "\nC,piping,4,4",
            "",
            "segments, row 4, column segment: This segment has no",
        ),
        ("mechanisms", "independent", "sum", "mechanisms, row 3, column rule: "),
        ("mechanisms", TABLES["mechanisms"], "", "Add a table with the columns mechanism and rule"),
    ],
)
def test_a_fault_is_named_at_its_cell(table, old, new, fault):
    with pytest.raises(FileError) as caught:
        document_of(**{table: TABLES[table].replace(old, new)})
    assert fault in str(caught.value)


def test_indices_are_counted_before_the_years_are_filled_in(monkeypatch):
    monkeypatch.setattr(limits, "MAX_INDICES", 11)
    with pytest.raises(FileError, match="more than 11 reliability indices") as caught:
        document_of()
    assert len(caught.value.faults) == 1
