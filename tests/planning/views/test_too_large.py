"""A request that is too large is told so."""

import io
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from dikesite.unread_bodies import discarding_unread_bodies
from planning.forms.imports import MAX_UPLOAD_BYTES
from tests.dikesite.manual import blocks


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        ({"uploads": [SimpleUploadedFile("a.csv", b"a") for _ in range(101)]}, "100 files"),
        ({"team": "1" * 3_000_000}, "2.6 MB"),
        ({"team": ["1"] * 30_001}, "30,000 fields"),
    ],
)
def test_page_names_the_limit_that_was_passed(analyst, sent, cause):
    client = Client(enforce_csrf_checks=True)
    client.force_login(analyst)
    client.get(reverse("import"))
    response = client.post(reverse("import"), sent)
    assert response.status_code == 413
    assert f"At most {cause}" in response.text


def test_documented_proxy_lets_through_what_dikesite_takes():
    (megabytes,) = re.findall(r"client_max_body_size (\d+)m;", *blocks("nginx"))
    assert int(megabytes) * 2**20 > MAX_UPLOAD_BYTES


@pytest.mark.parametrize(("terminated", "read"), [(True, 10**6), (False, 0)])
def test_unread_body_is_discarded_where_it_is_known_to_end(terminated, read):
    body = io.BytesIO(bytes(10**6))
    application = discarding_unread_bodies(lambda environ, start_response: [b"no"])
    assert application({"wsgi.input": body, "wsgi.input_terminated": terminated}, None) == [b"no"]
    assert body.tell() == read
