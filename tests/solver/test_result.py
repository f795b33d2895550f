"""Results and messages survive storage, and options are checked."""

import copy
import json
import math
import pickle

import numpy as np
import pytest

import solver
from solver import Message, Result

RULE = Message("the budget of %(amount)s from %(year)s", amount=np.float64(4000), year=2030)
WARNING = Message("Mind %(rule)s on %(names)s.", rule=RULE, names=("50%", "%(east)s"))
RESULT = Result(
    name="Invented ring",
    status="feasible",
    objective=100.0,
    bound=99.0,
    warnings=(WARNING,),
    works=(solver.Works("north", 2030, 0.0, 37.5, ("wall",), 12.0),),
    reductions=(solver.Reduction("technique_1", 0, 0.1, RULE),),
    rule_costs=(solver.RuleCost(RULE, 2.0, proven=True),),
    appraisal=solver.Appraisal(300.0, None, 120.0, (WARNING,)),
)


def test_message_reads_as_english_text():
    assert WARNING == "Mind the budget of 4,000 from 2030 on 50%, %(east)s."


@pytest.mark.parametrize(
    "trip",
    [
        copy.deepcopy,
        lambda result: pickle.loads(pickle.dumps(result)),
        lambda result: Result.from_json(json.loads(json.dumps(result.to_json()))),
    ],
)
def test_stored_result_can_still_be_translated(trip):
    dutch = {WARNING.template: "Let op %(rule)s.", RULE.template: "%(amount)s vanaf %(year)s"}
    restored = trip(RESULT)
    assert restored == RESULT
    assert restored.warnings[0].render(dutch.get, "{:.1f}".format) == "Let op 4000.0 vanaf 2030."


def test_summary_has_plain_text_and_the_gap():
    summary = RESULT.summary()
    assert summary["warnings"] == [str(WARNING)]
    assert summary["gap"] == pytest.approx(0.01)
    assert json.dumps(summary["works"]) == (
        '[{"segment": "north", "year": 2030, "from_cm": 0, "to_cm": 37.5, '
        '"measures": ["wall"], "cost": 12.0}]'
    )


def test_infinite_bound_is_written_as_null():
    summary = Result(name="", status="feasible", objective=1.0, bound=-math.inf).summary()
    assert (summary["bound"], summary["gap"]) == (None, None)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "e"}, "model"),
        ({"preprocess": "some"}, "preprocess"),
        ({"gap": -0.1}, "gap"),
        ({"gap": math.nan}, "gap"),
        ({"time_limit": 0}, "time limit"),
        ({"write_model": "model.txt"}, ".lp or .mps"),
    ],
)
def test_bad_option_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        solver.Options(**options)
