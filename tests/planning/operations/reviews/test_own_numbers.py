"""However a manager's number reaches a plan, that manager cannot approve it. Others still can."""

from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied

from planning.files.contents import ReadSettings
from planning.files.reading import read_rings
from planning.models import (
    Batch,
    ClimateOutlook,
    DikeRing,
    DiscountSchedule,
    Discretization,
    Measure,
    Override,
    Review,
    Segment,
)
from planning.operations import jobs
from planning.operations.importing import Delivery, import_rings
from planning.operations.reviews import decisions
from planning.operations.reviews.contributors import contributors, new_values
from planning.operations.runs import batches
from planning.operations.scenarios.branching import branch, restore
from planning.operations.scenarios.versions import create_scenario, current_version, draft_for
from planning.presentation.new_values import Authorship

TUTORIAL = (Path(__file__).parents[4] / "docs" / "tutorial.csv").read_text()


def bands(*rates):
    return [{"after_years": 50 * index, "rate": rate} for index, rate in enumerate(rates)]


def add(row, user):
    row.changed_by(user).save()
    return row


@pytest.fixture
def bring_table(team, analyst):
    def bring(text, by=analyst):
        reading = read_rings([("ring.csv", text.encode())], ReadSettings())
        import_rings(Delivery(["ring.csv"], ReadSettings(), reading), team, by=by)

    return bring


@pytest.fixture
def base(bring_table):
    bring_table(TUTORIAL)
    return DikeRing.objects.get().scenarios.get()


@pytest.fixture
def submit(solve_now, analyst):
    return lambda scenario: decisions.submit(solve_now(scenario), by=analyst)


@pytest.fixture
def barred(analyst, manager):
    return lambda scenario: manager.pk in contributors(current_version(scenario, by=analyst))


@pytest.fixture
def schedule(base, team, analyst, change):
    schedule = add(DiscountSchedule(team=team, name="Ours", rates=bands(0.04)), analyst)
    change(base, analyst, discount_schedule=schedule)
    return schedule


def assert_only_another_approves(review, manager, reviewer):
    with pytest.raises(PermissionDenied, match="You changed"):
        decisions.approve(review, by=manager)
    assert decisions.waiting_for(review) == [reviewer]


def test_a_number_that_an_override_hid(base, submit, change, analyst, reviewer, manager):
    change(base.ring, manager, damage_initial=600)
    mask = add(Override(scenario=base, parameter="damage_initial", value=6000), analyst)
    first = submit(base)
    assert manager in decisions.waiting_for(first)
    decisions.approve(first, by=reviewer)
    mask.changed_by(analyst).delete()
    assert_only_another_approves(submit(base), manager, reviewer)


@pytest.mark.parametrize("way", ["branch", "restore"])
def test_a_number_that_a_version_kept(base, submit, change, analyst, reviewer, manager, way):
    change(base.ring, manager, damage_initial=600)
    second = create_scenario(base.ring, by=analyst, name="Second", start_year=2030)
    kept = current_version(second, by=analyst)
    change(base.ring, analyst, damage_initial=6000)
    decisions.approve(submit(base), by=reviewer)
    if way == "branch":
        second = branch(kept, by=analyst, name="Twig")
    else:
        restore(kept, by=analyst, message="Back")
    assert_only_another_approves(submit(second), manager, reviewer)


def test_a_rate_that_a_version_kept(base, schedule, submit, change, analyst, reviewer, manager):
    change(schedule, manager, rates=bands(0.09))
    kept = current_version(base, by=analyst)
    change(schedule, manager, rates=bands(0.04))
    assert_only_another_approves(submit(branch(kept, by=analyst, name="Twig")), manager, reviewer)


def test_a_grid_that_a_version_kept(base, team, barred, change, analyst, manager):
    grid = add(Discretization(team=team, name="Ours", year_offsets=[0, 10, 50]), analyst)
    change(base, analyst, discretization=grid)
    change(grid, manager, year_offsets=[0, 50])
    kept = current_version(base, by=analyst)
    change(grid, analyst, year_offsets=[0, 10, 50])
    assert not barred(base)
    assert barred(branch(kept, by=analyst, name="Twig"))


def test_one_row_of_a_table_keeps_its_setter(base, schedule, barred, change, analyst, manager):
    change(schedule, manager, rates=bands(0.09))
    change(schedule, analyst, rates=bands(0.09, 0.03))
    assert barred(base)
    change(schedule, analyst, rates=bands(0.05, 0.03))
    assert not barred(base)


def test_a_rate_that_is_converted(base, team, barred, change, analyst, manager):
    own = DiscountSchedule(team=team, name="Own", rates=bands(0.09), compounding="continuous")
    add(own, manager)
    assert not barred(base)
    change(base, analyst, investment_schedule=own)
    assert barred(base)


@pytest.mark.parametrize("act", ["damage", "factor", "choice"])
def test_a_number_inside_a_product(base, barred, submit, change, analyst, reviewer, manager, act):
    who = {"damage": analyst, "factor": analyst, "choice": analyst, act: manager}
    change(base.ring, who["damage"], damage_initial=600)
    warm = add(ClimateOutlook(ring=base.ring, name="Warm", damage_factor=1.5), who["factor"])
    change(base, who["choice"], climate_outlook=warm)
    kept = current_version(base, by=analyst)
    change(base.ring, analyst, damage_initial=6000)
    assert barred(base) == (act != "damage")
    assert barred(branch(kept, by=analyst, name="Twig"))
    decisions.approve(submit(base), by=reviewer)
    change(base.ring, analyst, damage_initial=7000)
    assert not barred(base)


@pytest.mark.parametrize("way", ["edit", "import", "remove and import"])
def test_a_number_in_a_renamed_segment(base, bring_table, barred, change, analyst, manager, way):
    lake = Segment.objects.get(name="Lake")
    change(lake, manager, fixed_cost=77)
    table = TUTORIAL.replace("0.4,9,", "0.4,77,")
    if way == "edit":
        change(lake, analyst, name="Mere")
    elif way == "import":
        bring_table(table.replace("Lake", "Mere"))
    else:
        lake.changed_by(analyst).delete()
        assert not barred(base)
        bring_table(table)
    assert barred(base)


def test_a_removal_counts_until_it_is_undone(base, bring_table, barred, manager):
    Segment.objects.get(name="Lake").changed_by(manager).delete()
    assert barred(base)
    bring_table(TUTORIAL)
    assert not barred(base)


def test_what_was_removed_from_a_segment_goes_with_it(base, barred, analyst, manager):
    lake = Segment.objects.get(name="Lake")
    add(Measure(segment=lake, name="Berm", cost=1), analyst).changed_by(manager).delete()
    assert barred(base)
    lake.changed_by(analyst).delete()
    assert not barred(base)


def test_removing_an_override_sets_what_was_under_it(base, barred, analyst, manager):
    mask = add(Override(scenario=base, parameter="alpha", value=0.02), analyst)
    mask.changed_by(manager).delete()
    assert barred(base)


def test_the_reference_segment_is_followed_through_a_rename(base, barred, change, analyst, manager):
    add(Override(scenario=base, parameter="reference_segment", value="Lake"), manager)
    change(base.overrides.get(), analyst, value="Mere")
    change(Segment.objects.get(name="Lake"), analyst, name="Mere")
    assert barred(base)


def test_a_number_that_a_new_scenario_copied(base, barred, change, analyst, manager):
    change(base, manager, start_year=2041)
    assert barred(add(draft_for(base.ring), analyst))


def test_a_batch_bars_its_starter_only_from_what_it_brought_in(
    base, team, barred, change, analyst, manager
):
    same = {name: getattr(base, name) for name in batches.ASSUMPTIONS}
    batch = Batch(team=team, name="Later", **same | {"first_works_year": 2044})
    jobs.perform_here(batches.start_batch(batch, [base.ring], by=manager))
    assert not barred(base)
    assert barred(branch(batch.entries.get().run.version, by=analyst, name="Twig"))
    change(base, analyst, first_works_year=2044)
    assert barred(base)


def test_trying_the_same_inputs_elsewhere_bars_nobody(base, barred, change, analyst, manager):
    add(Override(scenario=base, parameter="alpha", value=0.02), analyst)
    twig = branch(current_version(base, by=analyst), by=manager, name="What if")
    change(twig, manager, first_works_year=2040)
    change(base.ring, manager, source="The survey of last spring")
    add(ClimateOutlook(ring=base.ring, name="Unused", damage_factor=2), manager)
    change(base, manager, description="Read and found clear")
    change(base, analyst, first_works_year=2035)
    assert not barred(base)


def test_the_page_and_the_api_say_who_set_what(
    base, submit, change, client, api, analyst, reviewer, manager
):
    first = submit(base)
    decisions.approve(first, by=reviewer)
    change(base.ring, manager, damage_initial=600)
    Segment.objects.get(name="Lake").changed_by(analyst).delete()
    review = submit(base)
    decisions.approve(review, by=reviewer)
    listed = api.get(f"/reviews/{review.pk}/new-values").json()["items"]
    assert [(v["path"], v["within"], v["value"], v["set_by"][0]["user"]) for v in listed] == [
        ("damage.initial", [], 600, "manager"),
        ("segments.name", ["Lake"], None, "analyst"),
    ]
    client.force_login(reviewer)
    block = client.get(review.get_absolute_url()).text.partition("Who set the new values")[2]
    for text in ("<strong>manager</strong>: 1 value", "600 million", "Segment Lake", "removed"):
        assert text in block.partition("</section>")[0]


@pytest.mark.parametrize("case", ["small-everything", "small-tables"])
def test_every_value_of_a_document_has_a_setter(adopt, analyst, case):
    """This fails for a new part of the document whose rows `past_edits.PARTS` does not list."""

    def paths(value, path=""):
        if isinstance(value, dict):
            for key, inner in value.items():
                yield from paths(inner, f"{path}.{key}".lstrip("."))
        elif isinstance(value, list) and all(isinstance(v, dict) and "name" in v for v in value):
            for entry in value:
                yield from paths(entry, path)
        else:
            yield path

    version = current_version(adopt(case), by=analyst)
    assert {new.path for new in new_values(version)} == set(paths(version.document)) - {"format"}
    (setter,) = Authorship(Review(version=version)).setters
    assert not [line for line in setter.lines if "_" in line.subject or not line.value]
