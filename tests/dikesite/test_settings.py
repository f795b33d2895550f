import re
import shutil
import subprocess
import sys

import pytest
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.urls import reverse

from dikesite import environment
from dikesite.address import LOOPBACK, Address
from dikesite.proxy import client_address
from tests.dikesite.manual import PAGE, bare_environment, blocks, documented_settings

HOME = settings.HOME


def check_deploy(home, values):
    return subprocess.run(
        [sys.executable, settings.BASE_DIR / "manage.py", "check", "--deploy"],
        env={**bare_environment(), "DIKESITE_HOME": str(home), **values},
        capture_output=True,
        text=True,
    )


def test_the_documented_settings_pass_the_deployment_check(tmp_path):
    done = check_deploy(tmp_path, documented_settings())
    assert (done.stdout, done.stderr) == ("System check identified no issues (0 silenced).\n", "")
    assert not list(tmp_path.iterdir())


def test_the_deployment_check_names_the_settings_that_are_missing(tmp_path):
    done = check_deploy(tmp_path, {"REDIS_URL": f"unix://{tmp_path}/none"})
    assert "Set DIKESITE_HOSTS" in done.stderr
    assert "Set DIKESITE_SECRET_KEY" in done.stderr


def test_the_manual_lists_exactly_the_settings_that_are_read():
    source = "".join(file.read_text() for file in (settings.BASE_DIR / "dikesite").rglob("*.py"))
    read = set(re.findall(r'environ\.get\("(DIKESITE_\w+|\w+_URL)"', source))
    assert set(re.findall(r"^\| `([A-Z_]+)` \|", PAGE, re.MULTILINE)) == read


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze")
def test_systemd_accepts_the_documented_units(tmp_path):
    files = [tmp_path / "dikesite-web.service", tmp_path / "dikesite-worker@.service"]
    for file, unit in zip(files, blocks("systemd"), strict=True):
        file.write_text(unit.replace("/opt/dikesite/bin/dikesite", f'"{sys.executable}"'))
    done = subprocess.run(["systemd-analyze", "verify", *files], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "dikesite" not in done.stderr


@pytest.mark.parametrize(
    ("site_url", "hosts", "url", "allowed"),
    [
        ("", "", "http://localhost:8000", ()),
        ("", "localhost,*", "http://localhost:8000", ("*",)),
        ("", "localhost, A.example,b.example", "https://a.example", ("a.example", "b.example")),
        ("https://a.example:8443/", "", "https://a.example:8443", ("a.example",)),
        ("http://a.example", "a.example", "http://a.example", ("a.example",)),
    ],
)
def test_address_and_hosts_follow_from_each_other(site_url, hosts, url, allowed):
    assert Address.parse(site_url, hosts) == Address(url, (*LOOPBACK, *allowed))


@pytest.mark.parametrize(
    ("site_url", "hosts", "culprit"),
    [
        ("a.example", "", "DIKESITE_SITE_URL"),
        ("https://a.example/dikes", "", "DIKESITE_SITE_URL"),
        ("", "https://a.example", "DIKESITE_HOSTS"),
        ("", "a.example:8443", "DIKESITE_HOSTS"),
    ],
)
def test_a_malformed_address_is_refused_by_name(site_url, hosts, culprit):
    with pytest.raises(ImproperlyConfigured, match=f"^{culprit}"):
        Address.parse(site_url, hosts)


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("DATABASE_URL", "postgres://me:secret/@host/db", lambda: environment.database(HOME)),
        ("DATABASE_URL", "mysql://me:secret@host/db", lambda: environment.database(HOME)),
        ("DATABASE_URL", "secret", lambda: environment.database(HOME)),
        ("REDIS_URL", "secret@host:6379", environment.redis_url),
        ("DIKESITE_PROXIES", "-1", lambda: environment.proxy_count(0)),
        ("DIKESITE_LOG_LEVEL", "loud", lambda: environment.log_level("INFO")),
        ("DIKESITE_TIME_ZONE", "Amsterdam", environment.time_zone),
    ],
)
def test_a_malformed_setting_is_refused_without_its_password(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=f"^{name}") as refusal:
        read()
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("proxies", "forwarded_for", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.9, 192.0.2.1, 192.0.2.2", "192.0.2.1"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1:5123", "192.0.2.1"),
        (1, "[2001:db8::1]:5123", "2001:db8::1"),
        (1, "2001:db8::1", "2001:db8::1"),
        (1, "unknown", "127.0.0.1"),
        (1, "", "127.0.0.1"),
    ],
)
def test_the_client_is_whom_the_outermost_proxy_saw(rf, settings, proxies, forwarded_for, address):
    settings.PROXY_COUNT = proxies
    assert client_address(rf.get("/", headers={"X-Forwarded-For": forwarded_for})) == address


@pytest.mark.django_db
def test_behind_a_proxy_a_lockout_holds_for_one_client_only(client, settings):
    settings.PROXY_COUNT = 1

    def sign_in(address):
        form = {"username": "reviewer", "password": "mistyped"}
        return client.post(reverse("login"), form, headers={"X-Forwarded-For": address})

    assert [sign_in("192.0.2.1").status_code for _ in range(5)][-1] == 429
    assert sign_in("192.0.2.2").status_code == 200
