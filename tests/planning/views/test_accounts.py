from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.utils import timezone

from dikesite.smtp import SmtpServer
from planning.models import Change, Token
from planning.operations.teams.tokens import issue_token, revoke_token
from tests.planning.conftest import PASSWORD


def sign_in(username, password=PASSWORD, path="/sign-in/", address="192.0.2.1"):
    form = {"username": username, "password": password}
    return Client(REMOTE_ADDR=address).post(path, form)


def call(secret):
    return Client().get("/api/v1/me", headers={"Authorization": f"Bearer {secret}"}).status_code


@pytest.mark.parametrize("path", ["/sign-in/", "/admin/login/"])
def test_five_failures_lock_one_name_at_one_address_for_a_while(superuser, analyst, path):
    spellings = ["superuser", " superuser", "superuser ", "ｓuperuser", "superuser"]
    assert [sign_in(name, "wrong", path).status_code for name in spellings] == [200] * 4 + [429]
    locked = sign_in("superuser", path=path)
    assert locked.status_code == 429
    assert "within 15 minutes" in locked.text
    assert sign_in("analyst").status_code == 302
    assert sign_in("superuser", path=path, address="192.0.2.2").status_code == 302
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert sign_in("superuser", path=path).status_code == 302


def test_password_change_needs_the_old_one_and_ends_other_sessions(client, viewer):
    elsewhere, new = Client(), "sluice-and-spillway"
    for one in (client, elsewhere):
        one.force_login(viewer)
    form = {"new_password1": new, "new_password2": new}
    assert client.post("/account/password/", form | {"old_password": "wrong"}).status_code == 200
    assert client.post("/account/password/", form | {"old_password": PASSWORD}).status_code == 302
    assert [one.get("/rings/").status_code for one in (client, elsewhere)] == [200, 302]
    assert [sign_in("viewer", word).status_code for word in (PASSWORD, new)] == [200, 302]


def test_user_changes_their_address_and_nothing_more(client, viewer):
    client.force_login(viewer)
    client.post("/account/", {"email": "new@example.org", "is_superuser": "on"})
    viewer.refresh_from_db()
    assert (viewer.email, viewer.is_superuser) == ("new@example.org", False)


def test_token_is_shown_once_and_stored_as_a_hash(client, viewer):
    client.force_login(viewer)
    created = client.post("/account/tokens/", {"name": "Notebook", "lifetime": "30"})
    secret, token = created.context["secret"], Token.objects.get()
    assert secret in created.text and "no-store" in created["Cache-Control"]
    assert secret not in client.get("/account/tokens/").text
    assert secret[-20:] not in str(Token.objects.values().get())
    assert round((token.expires_at - token.created_at) / timedelta(days=1)) == 30
    assert (call(secret), call(token.sha256)) == (200, 401)


def test_reloading_the_secrets_page_makes_no_second_token(client, viewer):
    client.force_login(viewer)
    _made, again = [client.post("/account/tokens/", {"name": "Notebook"}) for _ in range(2)]
    assert "You have a token of this name" in again.text
    revoke_token(Token.objects.get())
    assert client.post("/account/tokens/", {"name": "Notebook"}).context["secret"]


@pytest.mark.parametrize("end", ["expiry", "revocation", "deactivation"])
def test_token_ends(client, viewer, end):
    secret = issue_token(viewer, name="Notebook", lifetime=timedelta(days=1))
    assert call(secret) == 200
    if end == "expiry":
        Token.objects.update(expires_at=timezone.now())
    elif end == "revocation":
        client.force_login(viewer)
        client.post(f"/account/tokens/{Token.objects.get().pk}/revoke/")
    else:
        viewer.is_active = False
        viewer.save()
    assert call(secret) == 401


def test_session_does_not_open_the_api(client, superuser):
    client.force_login(superuser)
    assert client.get("/api/v1/rings").status_code == 401


def test_mail_server_is_read_from_its_address():
    server = SmtpServer.from_url("smtp+starttls://post%40example.org:a%2Fb@mail.example.org")
    assert server == SmtpServer("smtp+starttls", "mail.example.org", 587, "post@example.org", "a/b")
    assert SmtpServer.from_url("") is None


@pytest.mark.parametrize("url", ["mail.example.org", "smtp://", "smtp://me:se/cret@example.org"])
def test_malformed_mail_server_is_refused_without_its_password(url):
    with pytest.raises(ImproperlyConfigured, match="DIKESITE_SMTP_URL") as refusal:
        SmtpServer.from_url(url)
    assert "cret" not in str(refusal.value)


def test_revoking_a_token_is_audited(viewer):
    issue_token(viewer, name="Notebook", lifetime=None)
    revoke_token(Token.objects.get())
    assert Change.objects.filter(kind="token", field="revoked_at").count() == 1
