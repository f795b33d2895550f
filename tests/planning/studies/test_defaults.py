import pytest
from django.utils import translation

import solver
from planning.studies import kinds
from planning.studies.kind import Subject
from planning.studies.report import StudyReport
from tests.planning.studies.filling import findings_of, settings_of, studied


def said(run, key, only=None, **changes):
    settings = settings_of(run, key, only, **changes)
    return " ".join(kinds()[key].defaults(Subject.of(run), settings))


@pytest.mark.parametrize("key", ["tornado", "monte-carlo"])
def test_the_ranges_that_were_left_alone_are_named(run, key):
    assert said(run, key).startswith("Every range")
    own = {"rise_low": "0.9", "rise_high": "1.3", "works_high": "2"}
    assert said(run, key, ["rise"], **own) == ""
    partly = said(run, key, ["rise", "discount", "works"], **own)
    assert partly.endswith("ring: Discount rate; Cost of all works (one end).")


def test_a_sweep_and_futures_have_defaults_too(run):
    assert said(run, "sweep", parameter="discount").startswith("Every range")
    assert said(run, "sweep", parameter="discount", low="1%", high="9%") == ""
    typed = {"climate_scaled1_factor": 0.7, "economy_scaled1": 0, "economy_scaled2": 0}
    assert said(run, "robust", **typed).endswith("forecasts: Rise × 1.2.")
    with translation.override("nl"):
        assert said(run, "robust").count("× 0,8") == 2


def test_the_chance_counts_only_the_span_also_in_a_study_stored_without_one(run):
    subject = Subject.of(run)
    limit = 1.5 * max(solver.yearly_series(subject.document, subject.result.works).ring_probability)
    study = studied(run, "monte-carlo", ["rise"], draws=20, law="typed", standard=limit)
    assert study.settings["until_year"] == 2075
    found = StudyReport(study).findings
    assert found.headline.endswith("This rests on invented default ranges.")
    assert found.warnings[-1].startswith("Every range")
    years = [2050, 2075, 2076, 2120, *[None] * 16]
    for trial, year in zip(study.result["trials"], years, strict=True):
        trial["breach_year"] = year
    del study.settings["until_year"]
    assert "in 10% of the draws by 2075, and in 5% as early as 2050" in findings_of(study).headline
    study.settings["until_year"] = 2100
    chance = findings_of(study).figures[0]
    assert (chance.name, chance.value) == ("Chance of breaking the law by 2100", "15%")
