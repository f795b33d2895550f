import json

import pytest
from django.core.exceptions import ValidationError
from playwright.sync_api import expect

from planning.files.outlines.reading import read_features
from planning.models import Batch, Change
from planning.operations.rings.outlines import upload_outlines
from tests.browsing import assert_accessible
from tests.planning.conftest import PASSWORD


def feature(coordinates=((5, 52), (5.1, 52.1)), kind="LineString", **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members}).encode()


INVENTED = collection(
    feature(dijkringnummer=16.0, dijkringdeel=1),
    feature([[[4, 52], [4.5, 52], [4.5, 52.4], [4, 52]]], "Polygon", Code="13A/1"),
    feature(code="99", name="Elsewhere"),
)


def test_features_match_by_code_and_the_change_is_audited(rings, team, analyst):
    first = upload_outlines("a.geojson", INVENTED, team, by=analyst)
    assert (first.added, first.unmatched) == ([rings[1], rings[0]], ["99 Elsewhere"])
    assert upload_outlines("a.geojson", INVENTED, team, by=analyst).unchanged == first.added
    own = upload_outlines("b.geojson", INVENTED, team, by=analyst, ring=rings[0])
    assert own.replaced == [rings[0]]
    change = Change.objects.get(kind="outline", field="file_name")
    assert (change.user, change.ring_id, change.new) == (analyst, rings[0].pk, "b.geojson")


def test_an_id_counts_where_no_code_or_name_does(rings, team, analyst):
    content = collection(
        feature(name="Unknown") | {"id": "16/1"},
        feature(ID="13a/1"),
        feature(code="99") | {"id": "16/1"},
    )
    matching = upload_outlines("a.geojson", content, team, by=analyst)
    assert (matching.by_id, matching.unmatched) == ([rings[0], rings[1]], ["99"])


def test_ids_that_number_the_rows_count_only_when_asked_for(rings, team, analyst):
    rings[0].code = "2"
    rings[0].save()
    content = collection(*(feature() | {"id": number} for number in (1, 2, 3)))
    with pytest.raises(ValidationError, match="No feature matches"):
        upload_outlines("a.geojson", content, team, by=analyst)
    asked = upload_outlines("a.geojson", content, team, by=analyst, code_property="id")
    assert asked.added == [rings[0]]


def test_names_that_a_shapefile_cut_short_still_match(rings, team, analyst):
    content = collection(feature(DIJKRINGNU=16, DIJKRINGDE=1))
    assert upload_outlines("a.zip", content, team, by=analyst).added == [rings[0]]


def test_the_dutch_grid_becomes_degrees():
    westertoren, amersfoort = (120700.723, 487525.501), (155000, 463000)
    [read] = read_features(collection(feature([westertoren, amersfoort])))
    assert read.lines == [[(4.88353, 52.37453), (5.38721, 52.15517)]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04\xff", "cut off, damaged"),
        (b"<kml>", "Line 1, column 1"),
        (b"[1]", "not GeoJSON"),
        (collection(feature(), feature([["5", "52"], [5, 53]])), "Feature 2: its geometry"),
        (collection(feature([[5, 52], [float("nan"), 52]])), "does not fit"),
        (collection(feature([[556597, 6800125], [556598, 6800126]])), "does not fit"),
        (collection(feature(), crs={"properties": {"name": "EPSG:3857"}}), "EPSG:3857 cannot"),
        (collection(feature([5, 52], "Point")), "no lines or polygons"),
        (collection(feature(nr=7)), "The first feature has: nr = 7."),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(team, analyst, content, cause):
    with pytest.raises(ValidationError, match=cause):
        upload_outlines("a.geojson", content, team, by=analyst)


def test_the_published_outlines_find_their_parts(shared, rings, team, analyst):
    content = (shared / "outside" / "ring-parts.geojson").read_bytes()
    matching = upload_outlines("ring-parts.geojson", content, team, by=analyst)
    assert [ring.code for ring in matching.added] == ["13-a/1", "16/1"]


def test_an_analyst_maps_a_batch_and_compares_it(page, rings, start, finish):
    earlier = finish(start(first_works_year=2040))
    # A button that is still fading in has less contrast than either of its colours.
    page.emulate_media(reduced_motion="reduce")
    page.goto("/batches/")
    page.get_by_label("Username").fill("analyst")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Outlines").click()
    file = {"name": "a.geojson", "mimeType": "application/json", "buffer": INVENTED}
    page.get_by_label("File with outlines").set_input_files(file)
    page.get_by_role("button", name="Upload outlines").click()
    expect(page.get_by_text("outlines of 2 rings")).to_be_visible()
    assert_accessible(page)
    page.goto("/batches/")
    page.get_by_role("link", name="New batch").click()
    page.get_by_label("Name of the batch").fill("Two parts")
    page.get_by_label("Only those that I tick").check()
    page.get_by_label("Narrow the list").fill("/1")
    page.get_by_role("button", name="Tick these").click()
    assert_accessible(page)
    page.get_by_role("button", name="Solve the rings").click()
    expect(page.get_by_text("0 of 2 rings are done")).to_be_visible()
    finish(Batch.objects.first())
    expect(page.locator("#decades [data-drawn]")).to_be_visible(timeout=20_000)
    page.get_by_role("link", name="Distance from the law").click()
    expect(page.locator(".map svg a")).to_have_count(2)
    page.get_by_role("link", name="Total cost").click()
    expect(page.locator(".country-table tbody th").first).to_contain_text("16/1")
    assert_accessible(page)
    page.get_by_role("button", name="Compare with").click()
    page.get_by_role("link", name=str(earlier)).click()
    expect(page.get_by_role("row").filter(has_text="First works year")).to_contain_text("2040")
    assert_accessible(page)
