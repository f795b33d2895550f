"""The invented users of the load benchmark: what they do, and whether it was all kept.

Each pauses for 2 to 8 s before every step. Of the tasks, 70% read a page, 20% edit a ring and 10%
edit it and then solve, following the run as its page does. Two users share each ring,
and each edits a field of their own, so that a save that overwrote a colleague's would show.
"""

import json
import re
import time
from dataclasses import dataclass
from pathlib import Path

from django.contrib.auth.hashers import make_password

import solver
from planning.examples.loading import TEAM, load_examples
from planning.models import DikeRing, Membership, Role, Run, RunState, Team, User
from planning.models.change import Change
from planning.operations import jobs
from planning.operations.audit import hash_chain
from planning.operations.runs import solve_scenario
from tests.planning.adopting import adopt_document
from tests.planning.conftest import PASSWORD
from tests.visiting import Visitor

THINK_SECONDS = (2, 8)
POLL_SECONDS = 0.7
SEGMENTS = range(4, 11)
LONG_RING = Path(__file__).parents[1] / "cases" / "large" / "segments-30.json"
PAGES = (
    "/rings/",
    "/rings/{ring}/",
    "/rings/{ring}/standards/",
    "/scenarios/{scenario}/",
    "/versions/{version}/",
    "/runs/",
    "/runs/{run}/",
    "/inbox/",
    "/audit/",
)


@dataclass(frozen=True)
class Desk:
    name: str
    field: str
    ring: int
    scenario: int
    version: int
    run: int


def furnish(users):
    """The examples, and for every two users an invented ring of 4 to 10 segments, with a run."""
    load_examples()
    team, password, desks = Team.objects.get(name=TEAM), make_password(PASSWORD), []
    for number in range(users):
        user = User.objects.create(username=f"user{number}", password=password)
        Membership.objects.create(team=team, user=user, role=Role.ANALYST)
        if number % 2 == 0:
            content = json.loads(LONG_RING.read_text())
            content["segments"] = content["segments"][: SEGMENTS[number % len(SEGMENTS)]]
            scenario = adopt_document(
                solver.parse_document(content), team=team, by=user, code=f"L{number}", invented=True
            )
            run = solve_scenario(scenario, by=user)
        field = ("damage_initial", "damage_growth")[number % 2]
        desks.append(
            Desk(user.username, field, scenario.ring_id, scenario.pk, run.version_id, run.pk)
        )
    return desks


def is_idle():
    active = (RunState.QUEUED, RunState.RUNNING)
    return not any(jobs.rows(kind).filter(state__in=active).exists() for kind in jobs.kinds())


class UnexpectedAnswerError(Exception):
    pass


class Colleague(Visitor):
    def __init__(self, url, desk, chance):
        super().__init__(url)
        self.desk, self.chance = desk, chance
        self.timings, self.errors, self.edits, self.runs, self.conflicts = [], [], [], [], 0

    def arrive(self):
        self.sign_in(self.desk.name, PASSWORD)
        # A process loads its templates and charts at the first visit, which is no part of the day.
        self.get(f"/runs/{self.desk.run}/")
        self.timings.clear()

    def work_until(self, end):
        self.end = end
        while self.think():
            [task] = self.chance.choices([self.read, self.edit, self.edit_and_solve], [7, 2, 1])
            try:
                task()
            except Exception as error:
                self.errors.append(f"{self.desk.name}: {error!r}")

    def think(self):
        """False once the time is up."""
        time.sleep(max(0, min(self.chance.uniform(*THINK_SECONDS), self.end - time.monotonic())))
        return time.monotonic() < self.end

    def read(self):
        self.get(self.chance.choice(PAGES).format(**vars(self.desk)))

    def edit(self):
        page = self.form(f"/rings/{self.desk.ring}/edit/")
        if not self.think():
            return False
        if self.desk.field == "damage_initial":
            value = 8000 + 10 * len(self.edits) + self.chance.randrange(10)
            typed = str(value)
        else:
            value = (2201 + len(self.edits)) / 100_000
            typed = f"{100 * value:.3f}%"
        reason = f"Edit {len(self.edits)} of {self.desk.name}"
        page = page.send({self.desk.field: typed}, reason=reason)
        while page.response.status_code == 409:
            self.conflicts += 1
            page = page.send()
        self.follow(page.response)
        self.edits.append((reason, value))
        return True

    def edit_and_solve(self):
        if not self.edit() or not self.think():
            return
        path = self.follow(self.press(f"/scenarios/{self.desk.scenario}/solve/"))
        self.runs.append(int(re.fullmatch(r"/runs/(\d+)/", path)[1]))
        while time.monotonic() < self.end:
            time.sleep(POLL_SECONDS)
            if not self.get(f"{path}progress/").content:
                self.get(path)
                return

    def follow(self, response):
        if response.status_code != 302:
            raise UnexpectedAnswerError(f"a sound form was answered with {response.status_code}")
        self.get(response.location)
        return response.location

    def request(self, method, path, *more):
        start = time.perf_counter()
        response = super().request(method, path, *more)
        page = f"{method} {re.sub('[0-9]+', 'N', path)}"
        self.timings.append((page, 1000 * (time.perf_counter() - start)))
        if response.status_code not in ((200, 204) if method == "GET" else (200, 302, 409)):
            raise UnexpectedAnswerError(f"{method} {path} answered {response.status_code}")
        return response


def lost_writes(colleagues):
    """A line for each edit or solve that the server acknowledged, and the database lacks."""
    hash_chain.verify()
    lost = []
    for colleague in colleagues:
        desk = colleague.desk
        trail = Change.objects.filter(ring_id=desk.ring, field=desk.field)
        kept = dict(trail.values_list("reason", "new"))
        for reason, value in colleague.edits:
            if abs(kept.get(reason, 0) - value) > 1e-12:
                lost.append(f"{reason} is not in the audit trail")
        stored = getattr(DikeRing.objects.get(pk=desk.ring), desk.field)
        if colleague.edits and abs(stored - colleague.edits[-1][1]) > 1e-12:
            lost.append(f"{colleague.edits[-1][0]} is overwritten by {stored}")
        solved = Run.objects.filter(pk__in=colleague.runs, status="optimal")
        unsolved = set(colleague.runs) - set(solved.values_list("pk", flat=True))
        lost += [f"Run {pk} has no optimal plan" for pk in unsolved]
    return lost
