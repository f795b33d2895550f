import pytest
from django.test import Client

from planning.operations.teams.tokens import issue_token


class Caller:
    def __init__(self, user):
        secret = issue_token(user, name="Tests", lifetime=None)
        self.client = Client(headers={"Authorization": f"Bearer {secret}"})

    def get(self, path):
        return self.client.get(f"/api/v1{path}")

    def post(self, path, **body):
        return self.client.post(f"/api/v1{path}", body, content_type="application/json")

    def patch(self, path, etag=None, **body):
        """From a fresh read, unless `etag` is given."""
        headers = {"If-Match": self.get(path)["ETag"] if etag is None else etag}
        body = {"reason": "New survey", **body}
        return self.client.patch(
            f"/api/v1{path}", body, content_type="application/json", headers=headers
        )


@pytest.fixture
def api_as():
    return Caller


@pytest.fixture
def api(analyst):
    return Caller(analyst)
