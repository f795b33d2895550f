import csv
import io

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from planning.examples.loading import load_examples
from planning.models import Batch, DikeRing, EconomicOutlook, Run
from planning.operations import jobs
from planning.operations.jobs import reconciler
from planning.operations.jobs.attempts import Attempt
from planning.operations.reviews import decisions
from planning.operations.runs import result_of
from planning.operations.runs.batches import cancel_batch, start_runs
from planning.operations.scenarios.versions import set_archived
from planning.presentation.batch_progress import Progress, progress_of
from planning.presentation.country import Country, decades_chart
from planning.presentation.country_comparison import CountryComparison


def queries(action):
    with CaptureQueriesContext(connection) as seen:
        action()
    return len(seen)


def test_each_ring_gets_the_plan_of_its_own_scenario_and_keeps_its_advice(
    rings, start, finish, solve_now, client, analyst
):
    own = solve_now(rings[0].scenarios.get())
    country = Country(finish(start()))
    assert country.planned[rings[0].pk].objective == own.objective
    assert country.proven == 3
    client.force_login(analyst)
    context = client.get(rings[0].get_absolute_url()).context
    assert context["advice"].run == own
    assert (len(context["scenarios"]), context["archived_scenarios"]) == (1, [])


def test_one_failure_does_not_stop_the_rest(rings, team, start, finish):
    empty = DikeRing.objects.create(team=team, code="0", name="Empty", damage_initial=1)
    batch = finish(start([empty, *rings]))
    assert progress_of([batch]) == [Progress(0, 0, finished=3, failed=1, cancelled=0)]
    assert "no segments" in Country(batch).rows[0].remark


def test_cancel_stops_what_waits_and_keeps_what_is_finished(start, finish, analyst):
    early = start()
    cancel_batch(early, by=analyst)
    assert progress_of([finish(early)])[0].cancelled == 3
    assert not Run.objects.exists()
    late = start()
    jobs.perform_here(late)
    jobs.perform_here(Run.objects.first())
    cancel_batch(late, by=analyst)
    assert progress_of([late]) == [Progress(0, 0, finished=1, failed=0, cancelled=2)]


def test_a_batch_goes_on_where_its_dead_worker_stopped(start, finish):
    batch = start()
    claimed = jobs.claim(Batch, batch.pk, "doomed")
    first_ring_only = Attempt(claimed)
    first_ring_only.should_stop = Run.objects.exists
    start_runs(claimed, first_ring_only)
    assert Run.objects.count() == 1
    reconciler.abandon("doomed", "Out of memory.")
    assert progress_of([finish(batch)]) == [Progress(0, 0, finished=3, failed=0, cancelled=0)]
    assert Run.objects.count() == 3


def test_its_plans_are_submitted_only_once_unarchived_and_count_as_its_starters(
    rings, start, finish, analyst, manager, reviewer
):
    run = finish(start(rings[:1], by=manager)).entries.get().run
    with pytest.raises(ValidationError, match="archived"):
        decisions.submit(run, by=analyst)
    set_archived(run.version.scenario, False, by=analyst)
    assert decisions.waiting_for(decisions.submit(run, by=analyst)) == [reviewer]


def test_a_batch_whose_rings_were_deleted_still_opens(team, start, finish, client, analyst):
    empty = DikeRing.objects.create(team=team, code="0", name="Empty", damage_initial=1)
    batch = finish(start([empty]))
    empty.delete()
    client.force_login(analyst)
    for url in (batch.get_absolute_url(), reverse("batches")):
        assert client.get(url).status_code == 200


def test_starting_and_showing_take_no_query_for_each_ring(rings, start, finish, client, analyst):
    assert queries(lambda: start(rings[:1])) == queries(start)
    client.force_login(analyst)
    large, small = (finish(batch).get_absolute_url() for batch in Batch.objects.all())
    assert queries(lambda: client.get(small)) == queries(lambda: client.get(large))


def test_rings_that_lack_the_outlook_are_named(rings, team, finish, client, analyst):
    EconomicOutlook.objects.create(ring=rings[0], name="Boom", growth=0.03)
    client.force_login(analyst)
    url = reverse("batch-new", args=[team.pk])
    typed = {
        "name": "Boom",
        "scope": "all",
        "start_year": "2025",
        "risk_rule": "weakest_link",
        "economic_outlook": "Boom",
        "discretization": rings[0].scenarios.get().discretization_id,
        "discount_schedule": rings[0].scenarios.get().discount_schedule_id,
        "gap": "0.1%",
    }
    assert "Rings without this outlook (2): 13-a/1, x." in client.post(url, typed).text
    client.post(url, typed | {"allow_missing": "on"})
    rows = Country(finish(Batch.objects.get())).rows
    assert [row.run.version.document["damage"]["growth"] for row in rows] == [0.015, 0.03, 0.015]
    assert ["Boom" in row.remark for row in rows] == [True, False, True]
    assert rows[0].run.options["gap"] == pytest.approx(0.001)


def test_the_export_is_sorted_as_the_table_and_has_the_law(start, finish, client, analyst):
    client.force_login(analyst)
    url = finish(start()).get_absolute_url()
    text = client.get(url, {"format": "csv", "sort": "-cost"}).getvalue().decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["Code"] for row in rows] == ["x", "13-a/1", "16/1"]
    old = [row["Old standard (return period in years)"] for row in rows]
    assert (old[0], float(old[2])) == ("", 2000)
    assert client.get(url, {"format": "xlsx"}).content.startswith(b"PK")


def test_the_decades_add_up_to_the_works(start, finish):
    country = Country(finish(start()))
    [bars] = decades_chart({"Works": country.works}, 2025).series
    works = [one for run in Run.objects.all() for one in result_of(run).works]
    assert bars.x[0] == "2025–2029"
    assert bars.y[0] == pytest.approx(sum(one.cost for one in works if one.year < 2030))
    assert sum(bars.y) == pytest.approx(sum(one.cost for one in works))


def test_works_are_summed_by_decade_and_a_plan_may_have_none(rings, start, finish):
    idle, busy = finish(start(rings[:2])), finish(start(first_works_year=2040))
    costs = {2029: 1, 2050: 2, 2054: 4, 2055: 8, 2130: 16}
    works = [{"year": year, "cost": cost} for year, cost in costs.items()]
    for batch, planned in ((idle, []), (busy, works)):
        Run.objects.filter(pk__in=batch.entries.values("run")).update(result={"works": planned})
    both = CountryComparison(Country(idle), Country(busy))
    assert both.a.headline == "No ring needs works before 2055"
    assert both.b.headline == "Strengthen 3 rings before 2055, for €21 million"
    assert both.headline.endswith("€0 million under A and €14 million under B")
    assert [bars.y for bars in both.chart.series] == [[0] * 11, [2, 0, 0, 28, *[0] * 7]]


def test_batches_are_compared_on_the_rings_that_they_share(rings, start, finish):
    first, second = finish(start()), finish(start(rings[1:], first_works_year=2040))
    comparison = CountryComparison(Country(first), Country(second))
    assert comparison.differences == [("First works year", "2025", "2040")]
    assert [pair.years_later for pair in comparison.pairs] == [15, 15]
    assert all(pair.extra_cost > 0 for pair in comparison.pairs)
    assert comparison.warnings[-1].endswith("left out of the sums: 1.")


def test_the_examples_have_one_batch_that_solves_nothing_twice(db):
    load_examples()
    load_examples()
    entries = Batch.objects.get().entries.all()
    assert Run.objects.filter(version__scenario__ring__invented=False).count() == len(entries) == 21


def test_a_ring_with_mechanisms_says_which_assumptions_do_not_reach_it(
    rings, trajectory, start, finish
):
    country = Country(finish(start([rings[0], trajectory.ring], climate_outlook="Warm")))
    rows = {row.ring: row for row in country.rows}
    assert rows[trajectory.ring].counts
    assert rows[trajectory.ring].own_ways == (
        "Its failure mechanisms keep their own risk rules. No climate outlook changes its "
        "reliability indices. Its reliability indices end in 2100, and are continued in a "
        "straight line."
    )
    assert rows[trajectory.ring].own_ways in rows[trajectory.ring].remark
    assert rows[rings[0]].own_ways == ""
