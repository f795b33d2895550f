"""Two web servers and a worker that share no folder, behind the nginx of the manual."""

import json
import re
import shutil
import socket
import ssl
import subprocess
import sys
from contextlib import ExitStack
from http.cookiejar import CookieJar
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, HTTPSHandler, ProxyHandler, Request, build_opener

import pytest
from django.conf import global_settings, settings
from django.core.management import call_command
from django.test import override_settings
from django.urls import reverse

import solver
from dikesite.supervisor import Program, Supervisor
from planning.models import Run, Team, User
from tests.dikesite.manual import bare_environment, blocks, documented_settings
from tests.planning.adopting import adopt_document
from tests.waiting import wait_until

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
MANAGE = [sys.executable, str(settings.BASE_DIR / "manage.py")]
PASSWORD = "a-password-for-tests"
SELF_SIGN = (
    "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem "
    "-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1"
)


def listener():
    return socket.create_server(("127.0.0.1", 0))


def address_of(server):
    return f"127.0.0.1:{server.getsockname()[1]}"


def nginx(folder, http, https, web_servers):
    """The documented configuration, with this test's sockets and certificate."""
    subprocess.run(SELF_SIGN.split(), cwd=folder, check=True, capture_output=True)
    [site] = blocks("nginx")
    for documented, here in {
        "server 127.0.0.1:8000;": "".join(f"server {address_of(web)};" for web in web_servers),
        "listen 80": f"listen {address_of(http)}",
        "listen 443": f"listen {address_of(https)}",
        "/etc/ssl/dikesite": str(folder),
    }.items():
        assert documented in site
        site = site.replace(documented, here)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        "daemon off; pid nginx.pid; events {} http { access_log off; proxy_max_temp_file_size 0;"
        + "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        + f"{site} }}"
    )
    # nginx takes these two ports for itself.
    http.close()
    https.close()
    return Program("nginx", [NGINX, "-p", str(folder), "-c", "nginx.conf", "-e", "stderr"])


@pytest.fixture
def site(tmp_path, queue, service_environment):
    """The https address. Each host's log is in `tmp_path`."""
    if not (NGINX and shutil.which("openssl")):
        pytest.skip("needs nginx and openssl")
    with ExitStack() as stack:
        http, https, *web_servers = (stack.enter_context(listener()) for _ in range(4))
        url = f"https://{address_of(https)}"
        values = {
            **documented_settings(),
            **service_environment,
            "REDIS_URL": settings.RQ_QUEUES["default"]["URL"],
            "DIKESITE_SITE_URL": url,
        }
        supervisor = stack.enter_context(Supervisor())

        def start(host, *arguments, sockets=()):
            log = tmp_path / f"{host}.log"
            log.touch()
            own = {**values, "DIKESITE_HOME": str(tmp_path / host)}
            command = ["sh", "-c", 'exec "$@" >"$0" 2>&1', str(log), *MANAGE, *arguments]
            return supervisor.start(Program(host, command, own, sockets)), log

        def await_web(child, log):
            wait_until(lambda: "Starting" in log.read_text() or not child.running, seconds=300)
            assert child.running, log.read_text()

        start("worker", "worker")
        for child, log in [
            start(f"web-{fd}", "web", f"--bind=fd://{fd}", "--processes=1", sockets=[fd])
            for fd in (web.fileno() for web in web_servers)
        ]:
            await_web(child, log)
        supervisor.start(nginx(tmp_path, http, https, web_servers))
        wait_until((tmp_path / "nginx.pid").exists)
        yield url


def test_the_first_account_signs_in_and_solves_through_nginx(site, tmp_path, cases, monkeypatch):
    monkeypatch.setenv("DJANGO_SUPERUSER_PASSWORD", PASSWORD)
    # The servers do not know the tests' quick hasher.
    with override_settings(PASSWORD_HASHERS=global_settings.PASSWORD_HASHERS):
        call_command("createsuperuser", interactive=False, username="first", email="a@example.org")
    document = solver.parse_document(json.loads((cases / "small-upkeep.json").read_text()))
    team = Team.objects.create(name="Water board")
    scenario = adopt_document(document, team=team, by=User.objects.get(), code="1")

    cookies = CookieJar()
    trust = ssl.create_default_context(cafile=tmp_path / "certificate.pem")
    opener = build_opener(
        ProxyHandler({}), HTTPSHandler(context=trust), HTTPCookieProcessor(cookies)
    )
    opener.addheaders = [("Origin", site)]

    def visit(path, **form):
        if form:
            [form["csrfmiddlewaretoken"]] = [c.value for c in cookies if c.name == "csrftoken"]
        with opener.open(site + path, urlencode(form).encode() or None, timeout=120) as response:
            return response

    assert visit("/").url.startswith(site + reverse("login"))
    home = visit(reverse("login"), username="first", password=PASSWORD)
    assert home.url == f"{site}/rings/"
    assert "max-age=31536000" in home.headers["Strict-Transport-Security"]
    assert "default-src 'self'" in home.headers["Content-Security-Policy"]
    assert {c.name for c in cookies if c.secure} == {"csrftoken", "sessionid"}
    # nginx takes its servers in turn.
    assert [visit("/rings/").url for _ in range(2)] == [home.url] * 2

    for path, kind in ((reverse("import"), "text/html"), ("/api/v1/teams/1/imports", "json")):
        with pytest.raises(HTTPError) as refused:
            opener.open(Request(site + path, b"x" * 2**20, {"Content-Length": str(10**10)}))
        with refused.value as answer:
            assert (answer.status, kind in answer.headers["Content-Type"]) == (413, True)
            assert b"The files are larger than" in answer.read()

    visit(reverse("scenario-solve", args=[scenario.pk]), message="First figures")
    wait_until(lambda: not Run.objects.active().exists(), seconds=300)
    run = Run.objects.get()
    assert run.status == "optimal"
    assert visit("/healthz").status == 200
    log = tmp_path / "worker.log"
    wait_until(lambda: "Finished" in log.read_text())
    assert re.search(rf"INFO .* Run {run.pk}: .*Finished", log.read_text())


def test_the_web_server_asks_for_a_migration(tmp_path):
    done = subprocess.run(
        [*MANAGE, "web", f"--bind=unix:{tmp_path}/socket"],
        env={**bare_environment(), "DIKESITE_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 1
    assert "Run the command `migrate` first." in done.stderr
