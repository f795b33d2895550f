import pytest

from planning.examples.rings import all_examples
from planning.models import DikeRing
from planning.operations.rings.coverage import Inclusion, coverage


def rings_of(codes):
    """A star marks an invented ring."""
    return [
        DikeRing(pk=pk, code=code.rstrip("*"), invented=code.endswith("*"))
        for pk, code in enumerate(codes.split(), start=1)
    ]


def counted(rings, **chosen):
    return " ".join(ring.code for ring in coverage(rings, Inclusion(**chosen)).counted)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("1 10 10/1 100 11", "1 10/1 100 11"),
        ("16 16/1 16/1/3 16/2 16/10", "16/1/3 16/2 16/10"),
        ("13 13a 13-b/1 13B", "13 13a 13-b/1"),
        ("010 10/01 10/1", "10/1"),
        ("16 16-1 16-2", "16-1 16-2"),
        ("36 36/1 36-1/1 36-2 36-a/1", "36/1 36-a/1"),
        ("Polder polder/west polder-2", "polder/west polder-2"),
        ("10 10/1* demo*", "10"),
        ("", ""),
    ],
)
def test_each_area_counts_once_in_its_finest_division(given, expected):
    assert counted(rings_of(given)) == expected


def test_what_is_left_out_names_what_counts_in_its_place():
    whole, first, second, compartment = rings = rings_of("6 6/1 6/2 6-1")
    assert coverage(rings).overlaps == {whole: [first, second], compartment: [first, second]}


def test_each_choice_lets_in_only_its_own_rings():
    rings = rings_of("10 10/1 demo* demo/1*")
    assert counted(rings, overlaps=True) == "10 10/1"
    assert counted(rings, invented=True) == "10/1 demo/1"
    assert counted(rings, invented=True, overlaps=True) == "10 10/1 demo demo/1"


def test_the_examples_give_way_together_only_once_most_are_replaced():
    examples = [
        DikeRing(pk=pk, code=one.code, source=one.source, invented=one.invented)
        for pk, one in enumerate(all_examples(), start=100)
    ]
    assert len(coverage([*examples, *rings_of("10/1 own")]).counted) == 22
    parts = " ".join(f"{one.code}/1" for one in examples if not one.invented and one.code != "23")
    rings = [*examples, *rings_of(f"{parts} own")]
    assert counted(rings) == f"{parts} own"
    assert counted(rings, examples=True) == f"23 {parts} own"
