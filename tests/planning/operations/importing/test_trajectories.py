import pytest

from planning.exports.ring_workbook import ring_workbook
from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings
from planning.models import DikeRing, Segment
from planning.operations.rings.as_file_data import ring_data


def ring_under(headings, *rows):
    lines = [f"{headings};ring;kans;alfa;eta;c;b;lambda;schade;groei"]
    lines += (f"{row};16;1/1000;0,03;0,5;8;0,5;0,003;6000;0,015" for row in rows)
    return read_rings([("16.csv", "\n".join(lines).encode())], ReadSettings()).rings[0]


@pytest.mark.parametrize(
    ("headings", "row", "segment", "trajectory"),
    [
        ("Dijkvak;Normtraject", "Noord;16-1", "Noord", "16-1"),
        ("Normtraject;Dijkvak", "16-1;Noord", "Noord", "16-1"),
        ("Dijktraject;Vak", "16-1;Noord", "Noord", "16-1"),
        ("Traject;Normtraject", "3;16-1", "3", "16-1"),
        ("trajectory;segment", "16-1;north", "north", "16-1"),
        ("Dijkvak;Normtraject", "Noord;", "Noord", None),
        ("Normtraject", "16-1", "16-1", "16-1"),
        ("trajectory", "north", "north", None),
        ("Traject", "16-1", "16-1", None),
    ],
)
def test_the_broader_heading_gives_the_trajectory(headings, row, segment, trajectory):
    ring = ring_under(headings, row)
    assert [each.name for each in ring.document.segments] == [segment]
    assert ring.trajectories.get(segment) == trajectory


def test_two_headings_for_the_segment_are_still_refused():
    with pytest.raises(FileError, match="says the same"):
        ring_under("Dijkvak;Vak", "Noord;1")


def test_trajectories_are_stored_changed_kept_and_written(bring):
    def stored():
        return list(Segment.objects.values_list("trajectory", flat=True))

    bring(ring_under("Dijkvak;Normtraject", "Noord;16-1", "Zuid;16-1"))
    assert stored() == ["16-1", "16-1"]
    [one] = bring(ring_under("Dijkvak;Normtraject", "Noord;16-1", "Zuid;16-2")).rings
    assert list(map(str, one.changes)) == ["Segment Zuid, trajectory: 16-1 → 16-2"]
    assert not bring(ring_under("Dijkvak", "Noord", "Zuid")).changes_anything
    workbook = ring_workbook(ring_data(DikeRing.objects.get()))
    [again] = read_rings([("16.xlsx", workbook)], ReadSettings()).rings
    assert again.trajectories == {"Noord": "16-1", "Zuid": "16-2"}


def test_a_trajectory_that_is_too_long_names_its_segment(bring):
    with pytest.raises(FileError, match="segment Noord, trajectory"):
        bring(ring_under("Dijkvak;Normtraject", "Noord;" + "x" * 51))
