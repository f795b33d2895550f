"""The pages of a ring with failure mechanisms and designs, and no heights."""

from planning.operations import jobs
from planning.operations.runs import solve_scenario
from solver import parse_document
from tests.planning.adopting import adopt_document
from tests.planning.fixtures.assessed import assessed_content
from tests.planning.routes.table import MEMBERS, READ, Route, Rule

# This ring is not shared with the guests.
OF_THE_TEAM = Rule(MEMBERS, aware=MEMBERS)


def designed_run(world):
    """Made for each visit, so that the other routes do not wait for it."""
    analyst, content = world.users["analyst"], assessed_content(world.script)
    document = parse_document(content)
    scenario = adopt_document(document, team=world.team, by=analyst, code="designed")
    run = solve_scenario(scenario, by=analyst)
    jobs.perform_here(run)
    return run


def designed_ring(world):
    document = parse_document(assessed_content(world.script))
    return adopt_document(document, team=world.team, by=world.users["analyst"], code="d").ring


ROUTES = [
    Route("segment", READ, "segment"),
    Route("ring", OF_THE_TEAM, designed_ring, query="year=2075"),
    Route("segment", OF_THE_TEAM, lambda w: designed_ring(w).segments.first(), query="year=2075"),
    Route("run", OF_THE_TEAM, designed_run, query="year=2075"),
    Route("run-report", OF_THE_TEAM, designed_run, query="designs"),
]
