import io

from openpyxl import load_workbook

from planning.presentation.runs import RunReport


def test_a_batch_gives_each_plan_the_verdict_of_its_run(client, analyst, start, finish):
    batch = finish(start())
    labels = {one.ring.code: RunReport(one.run).law.label for one in batch.entries.all()}
    assert labels["16/1"].startswith("Misses the standard from")
    assert labels["x"] == "No standard is known"

    client.force_login(analyst)
    page = client.get(batch.get_absolute_url(), {"sort": "verdict"})
    assert {row.ring.code: row.verdict_text for row in page.context["page"]} == labels
    assert page.context["page"][0].verdict.outcome == "misses"
    assert "legal standard. The figures here do not hold" in page.text

    download = client.get(batch.get_absolute_url(), {"format": "xlsx"})
    workbook = load_workbook(io.BytesIO(download.getvalue()))
    _header, *rows = workbook["Rings"].values
    assert {row[0]: row[-1] for row in rows} == labels
    assert "economic yardstick" in dict(workbook["Totals"].values)["Optimal standard"]
