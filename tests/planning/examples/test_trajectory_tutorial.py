"""The trajectory's tutorial: its buttons exist, and its figures are what the pages say."""

import html
import re

from django.conf import settings
from django.urls import reverse
from django.utils.html import strip_tags

from planning.examples import rings as examples
from planning.examples.loading import load_examples
from planning.models import Run
from planning.operations import jobs
from tests.planning.studies.filling import studied

TUTORIAL = (settings.BASE_DIR / "docs" / "trajectory.md").read_text()


def plain(text):
    return " ".join(text.split())


def test_the_tutorial_quotes_the_pages_of_the_example(db, client, monkeypatch):
    monkeypatch.setattr(examples, "all_examples", lambda: [examples.invented_trajectory()])
    load_examples()
    base, strict = runs = Run.objects.order_by("pk")
    for run in runs:
        jobs.perform_here(run)
        run.refresh_from_db()
    study = studied(base, "sweep", parameter="beta2", steps=2)
    client.force_login(base.started_by)
    places = [base.version.scenario.ring, base, strict, study]
    urls = [place.get_absolute_url() for place in places]
    urls += [reverse("run-studies", args=[base.pk]), reverse("study-new", args=[base.pk, "sweep"])]
    shown = plain(" ".join(html.unescape(strip_tags(client.get(url).text)) for url in urls))

    quotes = re.findall(r"^> (.+)$", TUTORIAL, re.MULTILINE)
    buttons = re.findall(r"\*\*(.+?)\*\*", plain(TUTORIAL))
    figures = re.findall(r"€[\d.,]+ million|1/[\d,]*\d", plain(TUTORIAL))
    assert min(map(len, (quotes, buttons, figures))) >= 3
    assert [text for text in (*quotes, *buttons, *figures) if text not in shown] == []
    assert "Invented data" in shown

    def works(run):
        return {(one["segment"], one["year"]): one["design"] for one in run.result["works"]}

    first = dict(re.findall(r"^\| (\d [\w ]+) \|.+\| (.+) \|$", TUTORIAL, re.MULTILINE))
    for run in runs:
        assert {name: built for (name, year), built in works(run).items() if year == 2030} == first
    assert works(base)["2 Orchards", 2110].endswith("and a piping screen")
    assert works(base)["4 Meadows", 2080] == works(strict)["4 Meadows", 2050]
