"""How differences in mechanisms, assessments and designs read. All figures are invented."""

import pytest

import solver
from planning.diffs import document_changes
from tests.planning.diffs.test_diffs import edited, lines

FIRST = ("segments", 0)


@pytest.fixture
def content(design_case):
    return solver.parse_document(design_case("everything")).to_json()


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        (
            ("mechanisms", 2, "rule"),
            "weakest_link",
            ["Mechanism piping, rule: Independent segments → Weakest link"],
        ),
        (
            (*FIRST, "reliability_index", "piping", 1),
            3.4,
            ["Segment 1A, reliability index for piping in 2050: 3.513 → 3.400"],
        ),
        (
            (*FIRST, "designs", 1, "reliability_index", "piping"),
            [5, 4.9, 4.8],
            [
                "Segment 1A, design screen, reliability index for piping: "
                "4.822; 4.598; 4.075 → 5; 4.9; 4.8"
            ],
        ),
        (
            (*FIRST, "designs", 1, "cost"),
            12.0,
            ["Segment 1A, design screen, cost: 13.68 → 12.00 million"],
        ),
        (
            (*FIRST, "designs", 2, "name"),
            "both",
            ["Segment 1A, design berm and screen, name: “berm and screen” → “both”"],
        ),
        (
            ("committed_works", 0, "year"),
            2035,
            [
                "Committed works on 2.10 in 2050: removed, was “berm”",
                "Committed works on 2.10 in 2035: added, “berm”",
            ],
        ),
    ],
)
def test_a_change_names_its_place_and_both_values(content, path, value, expected):
    assert lines(content, edited(content, path, value)) == expected


def test_thousands_of_designs_make_one_line_that_does_not_hide_the_outlier(content):
    def with_designs(numbers, cost):
        designs = [
            {"name": f"d{n}", "cost": cost(n), "reliability_index": {"piping": [4, 4, 4]}}
            for n in numbers
        ]
        return edited(content, (*FIRST, "designs"), designs)

    old = with_designs(range(2000), lambda n: n + 10.0)
    new = with_designs(range(3, 2001), lambda n: n + (1.0 if n == 1500 else 10.5))
    (change,) = document_changes(old, new)
    assert str(change) == "Segment 1A, designs: 1,997 changed, 1 added, 3 removed"
    details = list(map(str, change.details))
    assert details[0].startswith("Cost: in 1,997 designs, by −9 million (“d1500”) to +0.5 million")
    assert (len(details), details[-1]) == (8, "Other designs: 1,995 more differ")
