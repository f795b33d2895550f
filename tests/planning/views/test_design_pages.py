"""The pages, report and downloads of a ring with failure mechanisms and designs."""

import csv
import html
import io
import re

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from planning.models import Segment
from planning.operations.reviews import decisions
from planning.presentation import RunReport
from tests.planning.fixtures.assessed import BERM, BOTH, SCREEN, assessed_content

HEIGHTS = re.compile(r".{0,40}(?:height|\bcm\b|raise|crest|water level).{0,40}", re.IGNORECASE)
ADVICE = f"Segment 14: {BOTH}, in 2030, for €4.2 million."


@pytest.fixture
def get(client, viewer):
    client.force_login(viewer)

    def fetch(route, row=None, language="en", **query):
        address = reverse(route, args=[row.pk] if row else [])
        response = client.get(address, query, headers={"Accept-Language": language})
        assert response.status_code == 200
        return response

    return fetch


@pytest.fixture
def run(assessed, solve_now):
    return solve_now(assessed)


@pytest.fixture
def other_run(run, assessed, solve_now, analyst):
    """The same years and segments, but only a berm on segment 14."""
    segment = assessed.ring.segments.get(name="14")
    segment.designs = [segment.designs[1] | {"reliability_index": {"piping": [4.8, 4.8]}}]
    segment.changed_by(analyst).save()
    return solve_now(assessed)


def words(response):
    bare = re.sub(r"<(script|style).*?</\1>|<[^>]+>", " ", response.text, flags=re.DOTALL)
    return " ".join(html.unescape(bare).split())


def rows_of(response):
    text = b"".join(response.streaming_content).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_the_ring_shows_its_segments_at_their_lengths_in_the_chosen_year(get, assessed):
    response = get("ring", assessed.ring, year=2030)
    assert "Without works, the flood probability in 2030 is 1/722 a year." in words(response)
    assert 'style="left:75.000%;width:25.000%" title="Segment 15: β 4.00' in response.text
    assert "Segment 14: β 2.75 (1/336)" in get("ring", assessed.ring, year=2055).text
    assert BERM not in response.text


@pytest.mark.parametrize("year", ["2080", "2029", "soon", "²", "9" * 5000])
def test_a_year_outside_the_horizon_is_named(get, assessed, year):
    text = words(get("ring", assessed.ring, year=year))
    assert "Choose a year from 2030 to 2079. This shows 2050." in text


def test_a_ring_that_the_solver_would_refuse_still_opens(get, assessed):
    Segment.objects.filter(name="15").update(reliability_years=[2030])
    for route, row in (("ring", assessed.ring), ("segment", assessed.ring.segments.first())):
        assert "cannot be shown until this is mended: Segment 15" in words(get(route, row))


def test_a_segment_lists_its_designs_by_cost_and_finds_them(get, assessed):
    def names(**query):
        rows = get("segment", assessed.ring.segments.first(), **query).context["rows"]
        return [row.design.name for row in rows]

    assert names() == [SCREEN, BERM, BOTH]
    assert names(q="BERM 10") == [BERM, BOTH]
    assert names(sufficient=1) == [BOTH]
    text = words(get("segment", assessed.ring.segments.first(), year=2030))
    assert f"{SCREEN} 1.20 (4.50) ▼ 3.10 1/1,030" in text


def test_many_designs_come_a_page_at_a_time(get, adopt):
    content = assessed_content()
    wall = content["segments"][1]["designs"][0]
    content["segments"][1]["designs"] = [wall | {"name": f"w{n}", "cost": n} for n in range(60)]
    response = get("segment", adopt(content).ring.segments.last(), page=2)
    assert [row.design.cost for row in response.context["rows"]] == list(range(50, 60))


@pytest.mark.parametrize("route", ["run", "run-report"])
def test_a_run_says_what_to_build_and_shows_before_and_after(get, run, route):
    response = get(route, run)
    text = words(response)
    assert ADVICE in text
    assert "Next: Segment 15: a wall, in 2060, for €5 million." in text
    assert "Piping 1/387 a year without works, and 1/31,300 with this plan." in text
    assert "Flood probability by mechanism" in text
    assert "β 2.80 (1/391) without works, β 5.00 (1/3,490,000) with this plan" in response.text


def test_a_run_is_dutch(get, run):
    text = words(get("run", run, "nl", year=2070))
    assert f"Dijkvak 14: {BOTH}, in 2030, voor € 4,2 miljoen." in text
    assert "Het plan langs de dijk, in 2070" in text


def test_nothing_speaks_of_heights(get, run, other_run, analyst, reviewer):
    decisions.approve(decisions.submit(run, by=analyst, comment="One"), by=reviewer, comment="Yes")
    review = decisions.submit(other_run, by=analyst, comment="Two")
    ring, both = run.version.scenario.ring, [run.pk, other_run.pk]
    pages = [get("ring", ring), get("segment", ring.segments.first()), get("review", review)]
    pages += [get("run", run), get("run-report", run), get("version", run.version)]
    pages.append(get("comparison", run=both))
    assert [found for page in pages for found in HEIGHTS.findall(words(page))] == []
    for download in (get("run-export", run), get("comparison-export", run=both)):
        book = load_workbook(io.BytesIO(download.getvalue()))
        cells = [str(cell) for sheet in book for row in sheet.values for cell in row]
        assert list(filter(HEIGHTS.search, cells)) == []
    assert f"14 2030: {BOTH} 2030: {BERM}" in words(pages[2])


def test_plans_that_differ_only_in_a_design_are_told_apart(get, run, other_run):
    text = words(get("comparison", run=[run.pk, other_run.pk], mechanism="piping"))
    assert "but has other works on 1 segment" in text
    assert f"14 {BOTH} in 2030 {BERM} in 2030" in text
    assert "Flood probability over time: Piping" in text
    other_run.objective = run.objective
    assert not RunReport(run).repeats(RunReport(other_run))
    works = rows_of(
        get("comparison-export", run=[run.pk, other_run.pk], format="csv", table="works")
    )
    assert [row["Design"] for row in works] == [BOTH, "a wall", BERM, "a wall"]


def test_the_downloads_hold_the_works_the_mechanisms_and_every_input(get, run):
    def table(name):
        return rows_of(get("run-export", run, format="csv", table=name))

    assert table("works")[0]["In words"] == ADVICE
    for row in table("years"):
        parts = float(row["Overflow (per year)"]) + float(row["Piping (per year)"])
        assert parts == pytest.approx(float(row["Flood probability (per year)"]))
    assert list(table("reliability")[1].values())[:6] == [
        *("2030", "14", "1500.0", "Piping", "3.0", "5.0")
    ]
    assert [row["Builds on"] for row in table("designs")] == [f"{BERM}; {SCREEN}", "", "", ""]
    inputs = {(row["Segment"], row["Applies to"]): row["Value"] for row in table("inputs")}
    assert (inputs["14", "Piping, 2080"], inputs["", "Overflow"]) == ("2.5", "Weakest link")


def test_a_workbook_says_where_a_long_list_of_designs_is(get, run, monkeypatch):
    monkeypatch.setattr("planning.exports.design_sheets.MOST_DESIGNS_IN_WORKBOOK", 3)
    book = load_workbook(io.BytesIO(get("run-export", run).getvalue()))
    assert "has 4 designs, too many for this workbook" in book["Designs"]["A2"].value
    assert len(rows_of(get("run-export", run, format="csv", table="designs"))) == 4


def test_a_version_has_every_index_and_counts_its_designs(get, run):
    text = words(get("version", run.version))
    assert "dike: Piping Segment 2030 2080 14 3.00 2.50 15 4.00 4.00" in text
    assert "14 Body 3 1.20 4.20" in text


def test_heights_and_designs_stand_together(get, adopt, design_case, solve_now):
    run = solve_now(adopt(design_case("everything")))
    assert "Height curves" in words(get("ring", run.version.scenario.ring))
    assert "2.10 berm Committed." in words(get("run", run))
    assert "Committed works Segment 2.10: berm, in 2050" in words(get("run-report", run))
    works = rows_of(get("run-export", run, format="csv"))
    assert {"Raised by (cm)", "Design"} <= works[0].keys()
    inputs = rows_of(get("run-export", run, format="csv", table="inputs"))
    assert [row["Value"] for row in inputs if row["Input"] == "Committed works"] == ["berm"]


def test_the_optimal_standard_is_not_passed_off_as_advice(run, get):
    page = get("run", run).text
    assert "does not say which standard this dike should have" in page
    assert "Economically optimal standard" not in page
