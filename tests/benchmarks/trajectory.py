"""An invented trajectory of 82 sections and 10,000 designs: its import, versions and pages."""

import json
import random
import time

from tests.benchmarks.figures import Figure, note
from tests.benchmarks.installation import installation
from tests.benchmarks.pages import signed_in

SECTIONS, DESIGNS = 82, 122
YEARS = [2025, 2044, 2045, 2050, 2075, 2100, 2125]
RULES = {"overflow": "weakest_link", "piping": "independent", "stability": "independent"}
VERSIONS = 10


def section(number, draw):
    def curve(start):
        slope = draw(0.001, 0.006)
        return [start - slope * (year - YEARS[0]) for year in YEARS]

    today = {name: draw(3.2, 5.0) for name in RULES}
    designs = []
    for size in range(1, DESIGNS + 1):
        gain = 2.5 * size / DESIGNS
        curves = {name: curve(index + gain * draw(0.5, 1)) for name, index in today.items()}
        designs.append(
            {"name": f"design {size}", "cost": draw(1, 2) + 3 * gain, "reliability_index": curves}
        )
    return {
        "name": str(number),
        "length_m": round(draw(200, 900)),
        "min_interval_years": 0,
        "reliability_years": YEARS,
        "reliability_index": {name: curve(index) for name, index in today.items()},
        "designs": designs,
    }


def document():
    draw = random.Random(SECTIONS).uniform
    return {
        "format": 1,
        "name": "Invented trajectory",
        "start_year": 2025,
        "horizon_years": 100,
        "risk_sampling": "year_start",
        "grid": {"years": list(range(2025, 2125, 5))},
        "discount": {"rates": [{"after_years": 0, "rate": 0.03}]},
        "damage": {"initial": 10_000, "growth": 0},
        "mechanisms": [{"name": name, "rule": rule} for name, rule in RULES.items()],
        "segments": [section(number, draw) for number in range(1, SECTIONS + 1)],
    }


def stored_bytes():
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        return cursor.fetchone()[0]


def importing(text, team, user):
    from planning.files.contents import ReadSettings
    from planning.files.reading import read_rings
    from planning.models import Change
    from planning.operations.importing import Delivery, import_rings

    lines, start = Change.objects.count(), time.process_time()
    reading = read_rings([("invented.json", text)], ReadSettings())
    import_rings(Delivery(["invented.json"], ReadSettings(), reading), team, by=user)
    seconds, lines = time.process_time() - start, Change.objects.count() - lines
    work = "Importing 82 sections with 10,000 designs"
    yield Figure(work, "20 s", f"{seconds:.1f} s", seconds <= 20)
    target = "2 for each section at most"
    yield Figure("Its lines in the audit trail", target, str(lines), lines <= 2 * SECTIONS)


def versioning(scenario, user, size):
    from planning.operations.scenarios.versions import current_version

    before = stored_bytes()
    for segment in scenario.ring.segments.all()[:VERSIONS]:
        segment.designs[0]["cost"] *= 1.1
        segment.changed_by(user, "A new estimate").save()
        current_version(scenario, by=user)
    share = (stored_bytes() - before) / VERSIONS / size
    work = "The database's growth for a version with one design changed"
    yield Figure(work, "5% of the document at most", f"{share:.1%}", share <= 0.05)


def submitted(scenario, user):
    import solver
    from planning.operations import jobs
    from planning.operations.reviews import decisions
    from planning.operations.runs.starting import solve_scenario

    # Any plan will do.
    run = solve_scenario(scenario, by=user, options=solver.Options(gap=0.5))
    jobs.perform_here(run)
    return decisions.submit(run, by=user)


def opening(review, user):
    """Each page by a process that has not read the designs yet, and then again."""
    from django.urls import reverse

    from planning.operations.documents import catalogues

    version, client = review.version, signed_in(user)
    rows = (review.ring, version.scenario, version, review.run, review)
    paths = [*(row.get_absolute_url() for row in rows), *map(reverse, ("rings", "audit"))]

    def visit(path):
        start = time.process_time()
        if (status := client.get(path).status_code) != 200:
            raise RuntimeError(f"{path} answered {status}.")
        return time.process_time() - start

    first, later = [], []
    for path in paths:
        visit(path)
        catalogues.forget()
        first.append(visit(path))
        later.append(visit(path))
        note(f"{path:<30}{first[-1]:6.2f} s, then {later[-1]:.2f} s")
    reached = f"{max(first):.2f} s at first, then {max(later):.2f} s"
    yield Figure("The slowest page of that trajectory", "1 s", reached, max(first) <= 1)


def measure():
    with installation():
        from planning.models import Membership, Role, Scenario, Team, User

        team, user = Team.objects.create(name="Benchmark"), User.objects.create_user("benchmark")
        Membership.objects.create(team=team, user=user, role=Role.ANALYST)
        text = json.dumps(document()).encode()
        yield from importing(text, team, user)
        scenario = Scenario.objects.get()
        yield from versioning(scenario, user, len(text))
        yield from opening(submitted(scenario, user), user)
