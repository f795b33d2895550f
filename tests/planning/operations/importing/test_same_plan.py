"""Whatever the team has already, an import leads to the document that `solve` makes of the file."""

import io
import random
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from openpyxl import load_workbook

from planning.examples import rings as examples
from planning.exports.ring_workbook import ring_workbook
from planning.files.contents import ReadSettings
from planning.files.reading import read_rings
from planning.models import DikeRing, EconomicOutlook, Override, Scenario, Standard
from planning.operations.documents import build_document, presets
from planning.operations.importing import Delivery, import_rings
from planning.operations.importing.if_exists import IfExists, free_code
from planning.operations.rings.as_file_data import ring_data
from planning.operations.rings.coverage import coverage
from planning.operations.scenarios.from_document import add_ring
from planning.operations.scenarios.main import main_scenario
from planning.operations.scenarios.versions import create_scenario
from planning.operations.standards.register import Register, install
from tests.planning.fixtures.importing import traces

SHEET = (
    "ring,segment,probability,alpha,rise_cm_per_year,fixed_cost,cost_per_cm,lambda,damage,growth,"
    "start_year,discount_rate\n16,north,1/1000,0.03,0.5,8,0.5,0.003,6000,1.5%,2026,2.25%\n"
)
OF_RING = {
    "damage_per_cm": (0.001, 0.003),
    "start_year": (2026, 2040),
    "discount_rate": (0.0225, 0.055),
    "compounding": ("annual", "continuous"),
    "first_works_year": (2045, 2050),
    "horizon_years": (100, 200),
    "risk_rule": ("independent", "weakest_link"),
    "grid_heights_cm": ("0 50 100", "0 50 100 200"),
    "reference_segment": ("north",),
}
OF_SEGMENT = {
    "upkeep_share": (0.001, 0.01),
    "upkeep_per_cm": (0.001, 0.002),
    "damage_factor": (0.5, 1.5),
    "min_interval_years": (10, 30),
    "renew_by_year": (2060, 2080),
    "zero_from_cm": (50, 100),
    "heights_cm": ("0 50", "0 100"),
}


def some(chance, columns):
    return {name: values for name, values in columns.items() if chance.random() < 0.4}


def drawn_files(chance):
    """Of an invented ring 16, with any of the optional columns and tables."""
    ring = {name: chance.choice(values) for name, values in some(chance, OF_RING).items()}
    own = some(chance, OF_SEGMENT)
    names = ["north", *chance.sample(["east", "west"], chance.randrange(3))]
    chance.shuffle(names)
    rows = [
        {"ring": 16, "segment": name, "probability": chance.choice((0.001, 0.0004))}
        | {"alpha": 0.03, "rise": 0.5, "fixed_cost": 8, "cost_per_cm": 0.5, "lambda": 0.003}
        | {"damage": 6000, "growth": 0.015, **ring}
        | {column: chance.choice(values) for column, values in own.items()}
        for name in names
    ]
    lines = [rows[0], *(row.values() for row in rows)]
    further = {
        "measures.csv": (f"segment,measure,cost\nnorth,berm,{chance.randrange(2, 5)}\n",),
        "standards.csv": ("ring,from_year,max_probability\n16,2060,0.0002\n",),
        "budgets.csv": ("ring,from_year,to_year,amount\n16,2050,2070,500\n",),
    }
    files = {name: text for name, (text,) in some(chance, further).items()}
    return {"ring.csv": "".join(",".join(map(str, line)) + "\n" for line in lines), **files}


def uploaded(files):
    return [SimpleUploadedFile(name, text.encode()) for name, text in files.items()]


def read(files):
    return read_rings([(name, text.encode()) for name, text in files.items()], ReadSettings())


def problem(document):
    """All but the label."""
    return document.model_dump(exclude={"name"})


@pytest.fixture
def by_page(client, analyst, team):
    client.force_login(analyst)

    def bring(files, if_exists=""):
        form = {"uploads": uploaded(files), "team": team.pk}
        address = client.post(reverse("import"), form).url + f"?if_exists={if_exists}"
        plan = client.get(address).context["plan"]
        led_to = client.post(address, {"previewed": plan.fingerprint}).url
        if not plan.changes_anything:
            return plan.rings[0].stored_scenario
        return Scenario.objects.get(pk=re.search(r"\d+", led_to)[0])

    return bring


@pytest.fixture
def by_api(api, team):
    def bring(files, if_exists="replace"):
        query = f"?if_exists={if_exists}"
        sent = api.client.post(
            f"/api/v1/teams/{team.pk}/imports{query}", {"files": uploaded(files)}
        )
        address = f"/api/v1/imports/{sent.json()['id']}/store{query}"
        [ring] = api.client.post(address, headers={"If-Match": sent["ETag"]}).json()["rings"]
        if ring["new_scenario"]:
            return Scenario.objects.get(ring=ring["id"], name=ring["new_scenario"])
        return Scenario.objects.get(pk=ring["stored_scenario"])

    return bring


@pytest.fixture
def by_command(team, tmp_path, monkeypatch):
    monkeypatch.setattr(
        "planning.management.commands.import_rings.call_command", lambda *_, **__: None
    )

    def bring(files, if_exists="replace"):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        said, paths = io.StringIO(), [tmp_path / name for name in files]
        call_command("import_rings", *paths, team=team.name, if_exists=if_exists, stdout=said)
        if stored := re.search(r"Scenario (.*) has the file's", said.getvalue()):
            return Scenario.objects.get(name=stored[1])
        return Scenario.objects.latest("pk")

    return bring


@pytest.fixture(params=["by_page", "by_api", "by_command"])
def entrance(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def example(team, analyst):
    """Ring 16 as it ships: from 2015, at 4%, with a damage per cm and a source."""
    presets.install()
    [shipped] = (one for one in examples.published_rings() if one.code == "16")
    ring = add_ring(shipped.content, team=team, by=analyst, code="16", source=shipped.source)
    create_scenario(ring, by=analyst, name="Base case", start_year=2015)
    return ring


def test_any_file_over_any_other_gives_the_document_of_solve(entrance, request):
    chance = random.Random(request.node.name)
    for _turn in range(8):
        files = drawn_files(chance)
        [solved] = read(files).rings
        assert problem(build_document(entrance(files))) == problem(solved.document), files
    before = traces()
    entrance(files)
    assert traces() == before
    assert DikeRing.objects.count() == 1


def test_a_sheet_leaves_nothing_of_the_example_that_it_replaces(entrance, example):
    scenario = entrance({"16.csv": SHEET})
    assert problem(build_document(scenario)) == problem(read({"16.csv": SHEET}).rings[0].document)
    assert main_scenario(example) == scenario
    assert DikeRing.objects.values_list("source", "damage_per_cm").get() == ("", 0)
    assert example.scenarios.first().start_year == 2015


def test_a_new_ring_leaves_the_stored_one_alone_and_answers_to_the_same_law(entrance, example):
    before = build_document(example.scenarios.get())
    scenario = entrance({"16.csv": SHEET}, "new")
    assert problem(build_document(scenario)) == problem(read({"16.csv": SHEET}).rings[0].document)
    assert build_document(DikeRing.objects.get(code="16").scenarios.get()) == before
    assert scenario.ring.code == "16 (2)"
    assert coverage(DikeRing.objects.all()).counted == [scenario.ring]
    install()
    law = Register(Standard.objects.all())
    assert law.of("16 (2)") == law.of("16") != {}


def test_a_merge_keeps_the_stored_damage_per_cm(entrance, example):
    assert build_document(entrance({"16.csv": SHEET}, "merge")).damage.per_cm > 0


def test_a_free_code_fits_its_column():
    assert free_code("16", {"16 (2)"}) == "16 (3)"
    assert free_code("x" * 50, ()) == "x" * 46 + " (2)"


def test_the_preview_says_first_which_ring_it_replaces(client, analyst, team, example):
    client.force_login(analyst)
    form = {"uploads": uploaded({"16.csv": SHEET}), "team": team.pk}
    page = client.post(reverse("import"), form, follow=True)
    warning = page.text.index(f"replaces the figures of ring {example}")
    assert warning < page.text.index("?if_exists=new") < page.text.index("Confirm the import")
    # The confirmation of one choice does not carry out another.
    other = page.request["PATH_INFO"] + "?if_exists=new"
    assert client.post(other, {"previewed": page.context["plan"].fingerprint}).context["stale"]


@pytest.mark.parametrize("departure", ["override", "outlook", "archived"])
def test_a_scenario_that_departs_from_the_file_does_not_stand_for_it(by_command, departure):
    first = by_command({"16.csv": SHEET})
    if departure == "override":
        Override.objects.create(scenario=first, parameter="damage_initial", value=9000)
    elif departure == "outlook":
        first.economic_outlook = EconomicOutlook.objects.create(ring=first.ring, name="a", growth=0)
    else:
        first.archived = True
    first.save()
    assert by_command({"16.csv": SHEET}) != first


def test_defaults_get_a_scenario_but_do_not_become_the_main_one(by_command):
    first = by_command({"16.csv": SHEET})
    silent = SHEET.replace(",start_year,discount_rate", "").replace(",2026,2.25%", "")
    assert by_command({"16.csv": silent}) != first
    assert main_scenario(first.ring) == first


def workbook_with(ring, changes):
    book, saved = load_workbook(io.BytesIO(ring_workbook(ring_data(ring)))), io.BytesIO()
    for heading, cell in book["Rings"].iter_cols():
        cell.value = changes.get(heading.value, cell.value)
    book.save(saved)
    reading = read_rings([("16.xlsx", saved.getvalue())], ReadSettings())
    return Delivery(["16.xlsx"], ReadSettings(), reading, IfExists.REPLACE)


@pytest.mark.parametrize("change", [{"discount_rate": 0.0225}, {"start_year": 2030}])
def test_a_changed_assumption_in_a_workbook_is_imported(example, team, analyst, change):
    assert not import_rings(workbook_with(example, {}), team, by=analyst).changes_anything
    delivery = workbook_with(example, change)
    assert not import_rings(delivery, team, by=analyst).replaced
    document = build_document(main_scenario(example))
    assert problem(document) == problem(delivery.reading.rings[0].document)
    now = {"discount_rate": document.discount.rates[0].rate, "start_year": document.start_year}
    assert change.items() <= now.items()
    assert problem(ring_data(example).document) == problem(document)
