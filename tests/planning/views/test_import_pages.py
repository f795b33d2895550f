import io
import json
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from planning.forms.imports import MAX_UPLOAD_BYTES
from planning.models import DikeRing, Run, Scenario, Segment
from planning.models.upload import Upload, UploadFile
from planning.operations.importing import uploads
from planning.operations.importing.uploads import MOST_WAITING
from planning.operations.jobs import reconciler
from tests.browsing import assert_accessible
from tests.planning.conftest import PASSWORD
from tests.planning.fixtures.importing import TABLE, ring_of, traces
from tests.planning.operations.importing.test_importing import CASES, OUTLOOKS


@pytest.fixture
def send(client, analyst, team):
    """Uploads a file, and gives the page that follows."""
    client.force_login(analyst)

    def post(content=TABLE, name="survey.csv", **settings):
        file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        form = {"uploads": [file], "team": team.pk, **settings}
        return client.post(reverse("import"), form, follow=True)

    return post


def confirm(preview):
    form = {"previewed": preview.context["plan"].fingerprint}
    return preview.client.post(preview.request["PATH_INFO"], form, follow=True)


def test_nothing_is_stored_before_the_confirmation_and_no_upload_after_it(send):
    preview = send(start_year="2030", discount_rate="2.25%", max_height_cm="200")
    assert "From 2030, discounted at 2.25%, heights to 200 cm" in preview.text
    assert not DikeRing.objects.exists()
    page = confirm(preview)
    scenario = Scenario.objects.get()
    assert page.request["PATH_INFO"] == scenario.get_absolute_url()
    assert (scenario.start_year, scenario.discount_schedule.name) == (2030, "Constant 2.25%")
    assert not UploadFile.objects.exists()
    back = preview.client.get(preview.request["PATH_INFO"])
    assert (back.status_code, "imported or discarded" in back.text) == (404, True)
    again = send(start_year="2030", discount_rate="2.25%", max_height_cm="200")
    assert "Nothing to import" in again.text


def test_an_edit_after_the_preview_gives_a_new_preview(send):
    confirm(send())
    preview = send(TABLE.replace("0.45", "0.55"))
    Segment.objects.filter(name="01A").update(rise_cm_per_year=0.5)
    again = confirm(preview)
    assert "have changed since your preview" in again.text
    assert "0.50 → 0.55 cm/year" in again.text
    assert Segment.objects.get(name="01A").rise_cm_per_year == 0.5
    confirm(again)
    assert Segment.objects.get(name="01A").rise_cm_per_year == 0.55


def test_a_double_click_imports_once_and_says_so(send, monkeypatch):
    preview, read = send(), uploads.read_upload

    def read_while_the_first_press_ends(upload):
        delivery, previewed = read(upload), preview.context["plan"].fingerprint
        uploads.confirm_upload(Upload.objects.get(), delivery, previewed)
        return delivery

    monkeypatch.setattr(uploads, "read_upload", read_while_the_first_press_ends)
    assert "have just been imported" in confirm(preview).text
    assert Scenario.objects.count() == 1


def test_all_faults_show_with_their_place_and_the_settings_stay(send):
    page = send(TABLE.replace("0.0005", "soon").replace("8.25", "dear"), start_year="2030")
    assert "survey.csv, row 2, column probability" in page.text
    assert "survey.csv, row 3, column fixed_cost" in page.text
    assert 'value="2030"' in page.text
    assert not DikeRing.objects.exists()
    assert Upload.objects.count() == 1, "It waits, since another choice of columns may mend it."


def test_too_large_an_upload_is_refused_unread(analyst):
    client = Client(enforce_csrf_checks=True)
    client.force_login(analyst)
    client.get(reverse("import"))
    body = io.BytesIO(b"never read")
    large = {"CONTENT_LENGTH": str(MAX_UPLOAD_BYTES + 1), "wsgi.input": body}
    response = client.post(reverse("import"), **large)
    assert (response.status_code, body.tell()) == (413, 0)
    assert "The files are larger than" in response.text
    assert client.post(reverse("import")).status_code == 403, "the token is still needed"


def test_uploads_do_not_pile_up(send, client):
    for _ in range(MOST_WAITING + 1):
        send()
    assert Upload.objects.count() == MOST_WAITING
    client.post(reverse("import-discard", args=[Upload.objects.first().pk]))
    reconciler.reconcile()
    assert Upload.objects.count() == MOST_WAITING - 1
    Upload.objects.update(created_at=timezone.now() - timedelta(hours=25))
    reconciler.reconcile()
    assert not UploadFile.objects.exists()


@pytest.mark.parametrize("name", CASES)
def test_the_workbook_of_a_ring_imports_without_a_change(send, client, adopt, name):
    ring = adopt(name).ring
    Segment.objects.update(upkeep_per_cm=(0.1 + 0.2) / 1000)
    before = traces()
    preview = send(client.get(reverse("ring-workbook", args=[ring.pk])).content, "ring.xlsx")
    assert [(one.changes, one.kept) for one in preview.context["plan"].rings] == [([], [])]
    confirm(preview)
    assert traces() == before


def test_the_workbook_holds_the_outlooks_also_of_a_ring_without_scenarios(send, client, bring):
    ring = bring(ring_of(**OUTLOOKS)).rings[0].ring
    ring.scenarios.all().delete()
    preview = send(client.get(reverse("ring-workbook", args=[ring.pk])).content, "ring.xlsx")
    (one,) = preview.context["plan"].rings
    assert (bool(one.rows), one.kept, one.outlook_count) == (False, [], 2)
    assert one.scenario_name == "Base case"


def test_the_template_imports_as_it_is(send, client):
    confirm(send(client.get(reverse("import-template")).content, "template.xlsx"))
    assert Scenario.objects.exists()


def test_a_document_becomes_a_ring_with_its_scenario(send, case):
    content = case("small-everything")
    confirm(send(json.dumps(content), "ring.json"))
    assert Scenario.objects.get().budgets == content["budgets"]


def test_a_planner_goes_from_a_file_to_solve(page, analyst, queue):
    def upload(text):
        file = {"name": "survey.csv", "mimeType": "text/csv", "buffer": text.encode()}
        page.get_by_label("Files", exact=True).set_input_files(file)
        page.get_by_role("button", name="Preview").click()

    page.goto("/")
    page.get_by_label("Username").fill("analyst")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Import").click()
    upload(TABLE.replace("0.0005", "soon"))
    expect(page.get_by_text("survey.csv, row 2, column probability")).to_be_visible()
    assert_accessible(page)
    upload(TABLE)
    expect(page.get_by_text("1 new ring")).to_be_visible()
    page.get_by_role("button", name="Confirm the import").click()
    page.get_by_role("button", name="Solve", exact=True).click()
    page.wait_for_url("**/runs/*/")
    assert Run.objects.get().version.scenario.ring.code == "901"
