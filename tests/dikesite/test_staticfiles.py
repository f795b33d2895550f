import gzip
import hashlib
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from django.templatetags.static import static


@pytest.mark.parametrize(
    "path", ["plotly/plotly.min.js", "bootstrap/css/bootstrap.min.css", "admin/css/base.css"]
)
def test_libraries_are_served_without_collectstatic(client, path):
    assert client.head(f"/static/{path}").status_code == 200


@pytest.mark.django_db
@pytest.mark.parametrize("path", ["plotly/widgetbundle.js", "plotly/templates/plotly.json"])
def test_the_rest_of_the_plotly_package_is_not_served(client, path):
    assert client.head(f"/static/{path}").status_code == 404
    assert not finders.find(path)


def test_a_file_is_kept_for_good_only_under_the_digest_of_its_content(client):
    url = static("planning/charts.js")
    content = Path(finders.find("planning/charts.js")).read_bytes()
    assert url.endswith(f"?v={hashlib.sha256(content).hexdigest()[:12]}")
    assert "immutable" in client.head(url)["Cache-Control"]
    assert "immutable" not in client.head(f"{url}0")["Cache-Control"]
    assert "immutable" not in client.head(url.partition("?")[0])["Cache-Control"]


def test_scripts_are_compressed_for_those_who_ask(client):
    url = static("plotly/plotly.min.js")
    plain = client.get(url).getvalue()
    packed = client.get(url, headers={"Accept-Encoding": "gzip, br"})
    assert gzip.decompress(packed.content) == plain
    assert int(packed["Content-Length"]) == len(packed.content) < len(plain) / 3
    assert (packed["Content-Encoding"], packed["Vary"]) == ("gzip", "Accept-Encoding")
    assert packed["Content-Type"].startswith("text/javascript")
