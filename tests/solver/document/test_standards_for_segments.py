"""A standard that holds for some segments. `test_standards_by_segment` checks its optimum."""

import pytest

import solver
from tests.planning.conftest import small_document

STANDARD = {"from_year": 2050, "max_probability": 1e-4}


def with_standard(**fields):
    return solver.parse_document({**small_document(), "standards": [{**STANDARD, **fields}]})


def test_a_standard_for_the_ring_is_stored_as_it_always_was():
    assert with_standard().to_json()["standards"] == [STANDARD]


@pytest.mark.parametrize(("names", "cause"), [([], "cannot be empty"), (["west"], '"west"')])
def test_it_must_name_segments_of_the_ring(names, cause):
    with pytest.raises(solver.DocumentError, match=rf"standards\[0\].segments.*{cause}"):
        with_standard(segments=names)


def test_only_its_own_segments_can_break_it():
    raised = [solver.Works("north", 2050, 0, 150)]
    assert not solver.price_plan(with_standard(segments=["north"]), raised).broken_rules
    (broken,) = solver.price_plan(with_standard(segments=["east"]), raised).broken_rules
    assert broken.endswith("is missed in 2050, on: east.")
