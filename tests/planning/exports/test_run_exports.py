"""A run as a workbook, as CSV and as a decision report."""

import csv
import io
import re
from xml.etree import ElementTree

import pytest
from django.conf import settings
from django.urls import reverse
from django.utils import translation
from openpyxl import load_workbook

from planning.exports.run_sheets import run_tabs
from planning.exports.spreadsheets import attachment, write_csv
from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings
from planning.formatting import unbroken
from planning.operations.reviews import decisions
from planning.presentation import RunReport
from planning.presentation.charts import Axis, Chart, Mark, Series
from planning.presentation.charts.svg import svg
from tests.planning.conftest import small_document


@pytest.fixture
def get(client, viewer):
    client.force_login(viewer)
    return lambda route, run, **query: client.get(reverse(route, args=[run.pk]), query)


def workbook(response):
    return load_workbook(io.BytesIO(response.content))


def csv_rows(response):
    return list(csv.reader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def test_workbook_holds_the_plan_as_numbers(get, run):
    book, report = workbook(get("run-export", run)), RunReport(run)
    works = [(row[0], row[1], row[3], row[6]) for row in book["Works"].values][1:]
    expected = report.result.works
    assert works == [(w.year, w.segment, w.to_cm, pytest.approx(w.cost)) for w in expected]
    assert (book["Works"]["G2"].number_format, book["Works"].freeze_panes) == ("#,##0.00", "A2")
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert summary["Total cost"] == pytest.approx(run.objective)
    years = [row[1] for row in book["Yearly series"].values][1:]
    assert years == pytest.approx(report.plan.series.ring_probability)
    assert dict(book["Provenance"].values)["SHA-256 of the inputs"] == run.version.sha256


@pytest.mark.parametrize("language", ["en", "nl"])
def test_importing_the_workbook_points_to_the_right_one(get, client, run, language):
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = language
    content = get("run-export", run).content
    with translation.override("en"), pytest.raises(FileError) as refusal:
        read_rings([("run.xlsx", content)], ReadSettings())
    assert "press Workbook on the ring's page" in refusal.value.faults[0].cause


def test_a_workbook_that_was_reworked_into_a_table_is_imported(get, run):
    book, content = workbook(get("run-export", run)), io.BytesIO()
    for sheet in book.worksheets:
        book.remove(sheet)
    table = book.create_sheet()
    for row in csv.reader((settings.BASE_DIR / "docs/tutorial.csv").read_text().splitlines()):
        table.append(row)
    book.save(content)
    assert len(read_rings([("run.xlsx", content.getvalue())], ReadSettings()).rings) == 1


def numbers_in(content):
    if isinstance(content, dict | list):
        for part in content.values() if isinstance(content, dict) else content:
            yield from numbers_in(part)
    elif isinstance(content, float):
        yield content


@pytest.mark.parametrize("case", ["small-everything", "small-tables"])
def test_inputs_hold_every_quantity_of_the_document(get, adopt, solve_now, case):
    run = solve_now(adopt(case))
    rows = csv_rows(get("run-export", run, format="csv", table="inputs"))
    found = {float(n) for row in rows for n in re.findall(r"-?\d[\d.e-]*", f"{row[2]} {row[3]}")}
    assert set(numbers_in(run.version.document)) <= found


def test_dutch_csv_has_semicolons_and_decimal_commas(run):
    with translation.override("nl"):
        text = "".join(write_csv(run_tabs(RunReport(run))["works"].sheet))
    cost = text.splitlines()[1].split(";")[6]
    assert "," in cost
    assert float(cost.replace(",", ".")) == pytest.approx(RunReport(run).result.works[0].cost)


def test_names_stay_text(get, adopt, solve_now):
    document = small_document()
    document["segments"][0]["name"] = "=1+1"
    scenario = adopt(document, code='../16/1 "é"')
    # No entrance takes such a name, but an older database may hold one.
    scenario.ring.segments.filter(name="east").update(name="<b>\x07east")
    run = solve_now(scenario)
    response = get("run-export", run)
    cells = [cell for tab in workbook(response) for row in tab for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert not re.search("/|%2F|%22", response["Content-Disposition"])
    names = {row[1] for row in csv_rows(get("run-export", run, format="csv"))[1:]}
    assert names == {"'=1+1", "<b>\x07east"}
    assert "<b>\ufffdeast" in {cell.value for cell in cells}
    assert "<b>" not in get("run-report", run).text


@pytest.mark.parametrize(("name", "stem"), [("../", "dikesite"), ("a" * 900, "a" * 150)])
def test_any_name_gives_a_file_name(name, stem):
    assert attachment(name, "csv") == f'attachment; filename="{stem}.csv"'


def test_run_without_a_plan_exports_its_inputs_and_says_why(get, client, adopt, solve_now):
    run = solve_now(adopt("small-infeasible"))
    book = workbook(get("run-export", run))
    assert book.sheetnames == ["Summary", "Segments", "Inputs", "Provenance"]
    assert {row[0]: row[1] for row in book["Summary"].values}["Reason"]
    for refused in (get("run-report", run), get("run-export", run, format="csv")):
        assert refused.url == run.get_absolute_url()
    assert "This run has no plan" in client.get(refused.url).text


@pytest.mark.parametrize("query", [{"format": "pdf"}, {"format": "csv", "table": "other"}])
def test_unknown_download_is_not_found(get, queued_run, query):
    assert get("run-export", queued_run, **query).status_code == 404


def test_downloaded_report_needs_nothing_else(get, run):
    text = get("run-report", run, download=1).text
    assert not re.search(r'<script|<form|src=|url\(|@import|href="(?!data:)', text)
    assert text.count("<svg") == 3
    assert unbroken(RunReport(run).headline) in text and run.version.sha256 in text


def test_report_says_approved_only_while_the_plan_is_in_force(
    get, run, analyst, reviewer, solve_now
):
    def standing():
        return re.search('class="standing.*?<strong>(.*?)<', get("run-report", run).text)[1]

    assert standing() == "Not approved"
    review = decisions.submit(run, by=analyst)
    assert standing() == "Not approved"
    decisions.approve(review, by=reviewer, comment="Sound figures")
    assert standing() == "Approved"
    assert "Sound figures" in get("run-report", run).text
    scenario = run.version.scenario
    scenario.refresh_from_db()
    scenario.first_works_year = 2030
    scenario.changed_by(analyst).save()
    decisions.approve(
        decisions.submit(solve_now(scenario, message="Later"), by=analyst), by=reviewer
    )
    assert standing() == "No longer in force"


def test_svg_line_is_logarithmic_and_breaks_where_the_ring_cannot_flood():
    series = Series("Plan", [2030, 2040, 2050, 2060, 2070], [1e-2, 1e-3, 1e-4, 0, 1e-3])
    chart = Chart("key", "Title", Axis("Year", "year"), Axis("P", "probability"), [series])
    path = ElementTree.fromstring(svg(chart)).find("path").get("d")
    assert re.findall("[ML]", path) == list("MLLM")
    high, middle, low, again = map(float, re.findall(r" ([\d.]+)", path))
    assert high < middle == again == pytest.approx((high + low) / 2, abs=0.1)


@pytest.mark.parametrize("mark", [Mark.BARS, Mark.HORIZONTAL_BARS])
def test_svg_bars_are_as_long_as_their_values(mark):
    order, length = (1, "height") if mark is Mark.BARS else (-1, "width")
    series = Series("Cost", *[["a", "b"], [10, 30]][::order], mark)
    chart = Chart("key", "Title", *[Axis("Name", "category"), Axis("Cost")][::order], [series])
    short, long = (
        float(bar.get(length)) for bar in ElementTree.fromstring(svg(chart)).iter("rect")
    )
    assert long == pytest.approx(3 * short, abs=0.3)
