import io

import openpyxl
import pytest
from django.urls import reverse
from playwright.sync_api import expect

from planning.models import ClimateOutlook
from planning.operations.reviews import decisions
from tests.browsing import PATIENCE_MS, assert_accessible, sign_in
from tests.planning.studies.starting import carry_out

SCRIPT = "<script>alert(1)</script>"


def set_up(page, run, title):
    sign_in(page, run.get_absolute_url())
    page.get_by_role("link", name="Test this plan").click()
    assert_accessible(page)
    page.get_by_role("link", name=f"Set up : {title}").click()
    assert_accessible(page)


def test_a_planner_finds_one_plan_for_many_futures(page, run, start_worker):
    set_up(page, run, "One plan for many futures")
    page.get_by_label("Least maximum regret").check()
    page.get_by_label("Economy: weight of As in this version").fill("often")
    page.get_by_role("button", name="Start the study").click()
    expect(page.get_by_text("“often” is not a number.")).to_be_visible()
    page.get_by_label("Economy: weight of As in this version").fill("")
    page.get_by_role("button", name="Start the study").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    assert_accessible(page)

    start_worker()
    expect(page.get_by_text("Bound on the largest regret")).to_be_visible(timeout=PATIENCE_MS)
    expect(page.locator("[data-drawn]")).to_have_count(4, timeout=PATIENCE_MS)
    table = page.get_by_role("group", name="Regret of each plan")
    expect(table.get_by_role("rowheader")).to_have_count(2 + 6)
    assert_accessible(page)


def test_a_planner_cancels_a_study(page, run, queue):
    set_up(page, run, "The cost of waiting")
    page.get_by_role("button", name="Start the study").click()
    page.get_by_role("button", name="Cancel this study").click()
    expect(page.get_by_text("This study was cancelled.")).to_be_visible()


def test_review_and_report_show_the_studies_and_mark_late_ones(page, run, analyst, queue):
    carry_out(run, "waiting", years="3")
    review = decisions.submit(run, by=analyst, comment="")
    carry_out(run, "robust")
    sign_in(page, review.get_absolute_url())
    # The plan's flood probability, and a chart for each study.
    expect(page.locator("[data-drawn]")).to_have_count(3, timeout=PATIENCE_MS)
    late = page.get_by_role("heading").filter(has_text="Added after submission")
    expect(late).to_contain_text("One plan for many futures")
    assert_accessible(page)
    page.get_by_role("link", name="Decision report").click()
    for title in ("Extra cost of waiting", "Regret in each future", "Regret of each plan"):
        expect(page.get_by_role("heading", name=title, exact=True)).to_be_visible()
    expect(page.get_by_text("Added after submission")).to_have_count(1)


def test_names_of_outlooks_stay_text_in_pages_and_downloads(run, ring, viewer, client):
    for name in (SCRIPT, "=1+1"):
        ClimateOutlook.objects.create(ring=ring, name=name)
    study = carry_out(run, "robust")
    client.force_login(viewer)
    for url in (study.get_absolute_url(), reverse("run-report", args=[run.pk])):
        text = client.get(url).text
        assert "alert(1)" in text
        assert SCRIPT not in text
    export = reverse("study-export", args=[study.pk])
    book = openpyxl.load_workbook(io.BytesIO(client.get(export).content))
    assert book.sheetnames == ["Futures", "Regret of each plan", "Works", "About this study"]
    assert [cell.value for cell in book["Futures"][2][:2]] == [f"1. {SCRIPT}", pytest.approx(0.25)]
    csv = b"".join(client.get(export, {"format": "csv", "table": "regrets"}))
    assert b"Plan for all futures," in csv
    assert study.get_absolute_url() in client.get(run.version.get_absolute_url()).text
