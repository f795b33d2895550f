"""Whatever is done to a ring, exactly the managers whose new numbers a plan holds are barred.

The oracle reads no history. Each number that a manager types is used once, so it names its setter
wherever it turns up in a document. The analyst moves those numbers about.
"""

from copy import deepcopy
from itertools import count

from django.db import transaction
from django.utils import timezone
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from planning.models import (
    ClimateOutlook,
    DikeRing,
    DiscountSchedule,
    EconomicOutlook,
    Override,
    Review,
    Scenario,
    SegmentClimate,
)
from planning.operations.importing import import_rings
from planning.operations.reviews.contributors import contributors
from planning.operations.scenarios.branching import branch, restore
from planning.operations.scenarios.versions import current_version, draft_for
from tests.planning.fixtures.importing import delivery_of, ring_of

EXAMPLES, STEPS = 6, 25
pick = st.integers(0, 11)
USUAL = {"damage_initial": 4500, "damage_growth": 0.015, "alpha": 0.035, "rate": 0.04}


def numbers_in(document):
    """With their places. A segment keeps its first letter through every rename."""
    return {
        ("damage_initial", "", document["damage"]["initial"]),
        ("damage_growth", "", document["damage"]["growth"]),
        *(("rate", "", band["rate"]) for band in document["discount"]["rates"]),
        *(("alpha", one["name"][0], one["probability"]["alpha"]) for one in document["segments"]),
    }


def one_of(rows, index):
    rows = list(rows)
    return rows[index % len(rows)]


class History(RuleBasedStateMachine):
    def __init__(self, run, analyst, managers, seen):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.run, self.analyst, self.managers, self.seen = run, analyst, managers, seen
        self.ring_id, self.serial = run.version.scenario.ring_id, count(1)
        self.versions, self.setters, self.approved = [run.version], {}, set()
        self.climate = self.save(ClimateOutlook(ring=self.ring, name="Warm"))
        self.economy = self.save(EconomicOutlook(ring=self.ring, name="High", growth=0.02))

    def teardown(self):
        try:
            for index in range(self.ring.scenarios.count()):
                self.check(index)
        finally:
            transaction.savepoint_rollback(self.savepoint)

    @property
    def ring(self):
        return DikeRing.objects.get(pk=self.ring_id)

    def scenario(self, index):
        return one_of(Scenario.objects.filter(ring=self.ring_id), index)

    def save(self, row, by=None, **values):
        for name, value in values.items():
            setattr(row, name, value)
        row.changed_by(by or self.analyst).save()
        return row

    def typed(self, name, who):
        """A manager and a new number, or the analyst and the usual one."""
        by = one_of([*self.managers, self.analyst], who)
        if by == self.analyst:
            return by, USUAL[name]
        value = round(USUAL[name] * (1 + next(self.serial) / 1000), 9)
        self.setters[name, value] = by.pk
        return by, value

    def check(self, index):
        version = current_version(self.scenario(index), by=self.analyst)
        self.versions.append(version)
        new = numbers_in(version.document) - self.approved
        expected = {self.setters.get((name, value)) for name, _, value in new} - {None}
        assert contributors(version) - {self.analyst.pk} == expected
        self.seen.add((bool(expected), bool(set(self.setters.values()) - expected)))
        return version

    @rule(who=pick, name=st.sampled_from(["damage_initial", "damage_growth", "alpha"]), at=pick)
    def edit(self, who, name, at):
        by, value = self.typed(name, who)
        row = one_of(self.ring.segments.all(), at) if name == "alpha" else self.ring
        self.save(row, by, **{name: value})

    @rule(who=pick, name=st.sampled_from(["damage_initial", "alpha"]), index=pick, at=pick)
    def override(self, who, name, index, at):
        by, value = self.typed(name, who)
        segment = one_of([None, *self.ring.segments.all()], at) if name == "alpha" else None
        key = {"scenario": self.scenario(index), "segment": segment, "parameter": name}
        self.save(Override.objects.filter(**key).first() or Override(**key), by, value=value)

    @rule(index=pick)
    def remove_overrides(self, index):
        for row in self.scenario(index).overrides.all():
            row.changed_by(self.analyst).delete()
        self.check(index)

    @rule(who=pick, at=pick, index=pick)
    def edit_and_choose_outlooks(self, who, at, index):
        by, value = self.typed("alpha", who)
        key = {"outlook": self.climate, "segment": one_of(self.ring.segments.all(), at)}
        row = SegmentClimate.objects.filter(**key).first() or SegmentClimate(**key)
        self.save(row, by, alpha=value)
        by, value = self.typed("damage_growth", who + 1)
        self.save(self.economy, by, growth=value)
        climate, economy = (self.climate, None) if at % 2 else (None, self.economy)
        self.save(self.scenario(index), climate_outlook=climate, economic_outlook=economy)
        self.check(index)

    @rule(who=pick, index=pick, band=st.sampled_from([0, 50]))
    def edit_schedule(self, who, index, band):
        by, value = self.typed("rate", who)
        schedule = DiscountSchedule.objects.get(pk=self.scenario(index).discount_schedule_id)
        rates = {row["after_years"]: row["rate"] for row in schedule.rates}
        # The analyst adds the band, since its year is a value too.
        for user, rate in ((self.analyst, rates.get(band, USUAL["rate"])), (by, value)):
            rows = [{"after_years": k, "rate": v} for k, v in (rates | {band: rate}).items()]
            self.save(schedule, user, rates=rows)

    @rule(index=pick)
    def import_a_version(self, index):
        content = deepcopy(one_of(self.versions, index).document)
        for entry, segment in zip(content["segments"], self.ring.segments.all(), strict=True):
            entry["name"] = segment.name
        import_rings(delivery_of(ring_of(content)), self.ring.team, by=self.analyst)

    @rule(at=pick)
    def rename(self, at):
        segment = one_of(self.ring.segments.all(), at)
        self.save(segment, name=f"{segment.name[0]}{next(self.serial)}")

    @rule(index=pick, way=st.sampled_from(["branch", "restore", "copy"]))
    def go_back(self, index, way):
        version, how = (
            one_of(self.versions, index),
            {"by": self.analyst, "accept_differences": True},
        )
        if way == "branch":
            branch(version, name="Twig", **how)
        elif way == "copy":
            self.save(draft_for(self.ring), name="Copy")
        else:
            # A restore must change something.
            self.save(Scenario.objects.get(pk=version.scenario_id), first_works_year=2030)
            current_version(version.scenario, by=self.analyst)
            if not version.document.get("first_works_year"):
                restore(version, message="Back", **how)

    @rule(index=pick)
    def save_a_version(self, index):
        self.check(index)

    @rule(index=pick)
    def approve(self, index):
        """Without a solve, which the rule does not read."""
        version, now = self.check(index), timezone.now()
        for earlier in Review.objects.in_force():
            earlier.supersede(now)
            earlier.save()
        fixed = {"run": self.run, "submitted_by": self.analyst, "required_approvals": 1}
        review = Review.objects.create(ring=self.ring, version=version, **fixed)
        review.take_force(now)
        review.save()
        self.approved |= numbers_in(version.document)


def test_exactly_the_setters_of_new_numbers_are_barred(queued_run, analyst, make_member):
    managers, seen = [make_member(name, "manager") for name in "abc"], set()

    @seed(13)
    def machine():
        return History(queued_run, analyst, managers, seen)

    limits = settings(
        max_examples=EXAMPLES,
        stateful_step_count=STEPS,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(machine, settings=limits)
    assert (True, True) in seen, "No history barred one setter and cleared another."
