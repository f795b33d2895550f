"""The page on deployment, followed to the letter on a new Debian machine with systemd.

`make try-deployment` runs this. It installs the last commit, and needs root, debootstrap and
systemd-nspawn. It takes minutes, so its name keeps it out of the suite.
"""

import json
import re
import shlex
import shutil
import subprocess

import pytest
from django.conf import settings

from tests.deployment.container import Container
from tests.dikesite.manual import PAGE, blocks, documented_settings
from tests.waiting import wait_until

PACKAGES = ("curl", "git", "nginx", "postgresql", "python3-venv", "redis-server", "ssl-cert")
HOST = "dikesite.example.org"
CERTIFICATE, KEY = "/etc/ssl/dikesite/certificate.pem", "/etc/ssl/dikesite/key.pem"
# The first is the one that stands in the manual's DATABASE_URL.
DATABASE_PASSWORD, PASSWORD = "PASSWORD", "a-password-for-tests"
UNITS = "dikesite-web dikesite-worker@1 dikesite-worker@2"
START_RUNS = """
import json, pathlib, sys, solver
sys.path.append("/root/dikesite")
from planning.models import Team, User
from tests.planning.adopting import adopt_document
from planning.operations.runs import start_run
from planning.operations.scenarios.versions import save_version
by, (team, _) = User.objects.get(), Team.objects.get_or_create(name="Water board")
document = solver.parse_document(pathlib.Path("/root/dikesite/tests/cases/{case}.json").read_text())
scenario = adopt_document(document, team=team, by=by, code=str(team.rings.count()))
version, options = save_version(scenario, by=by, message="First"), solver.Options(**{options})
print([start_run(version, by=by, options=options, reuse=False).pk for _ in range({count})][-1])
"""


def inline(program):
    """The command that the manual gives within a sentence."""
    [command] = re.findall(rf"`({program} [^`]+)`", PAGE)
    return command


class Server(Container):
    def dikesite(self, *arguments):
        command = shlex.join(["/opt/dikesite/bin/dikesite", *arguments])
        return self.run(f"set -a; . /etc/dikesite.env; {command}")

    def set_up(self, values):
        self.values = values
        lines = "".join(f"{name}={shlex.quote(value)}\n" for name, value in values.items())
        self.write("/etc/dikesite.env", lines, mode=0o600)

    def status_of(self, path):
        options = f"--silent --output /dev/null --write-out %{{http_code}} --cacert {CERTIFICATE}"
        url = shlex.quote(f"https://{HOST}{path}")
        return int(self.run(f"curl {options} --resolve {HOST}:443:127.0.0.1 {url} || true"))

    def wait_until_healthy(self):
        try:
            wait_until(lambda: self.status_of("/healthz") == 200, seconds=180)
        except AssertionError:
            pytest.fail(self.run("journalctl --lines 60"))

    def start_runs(self, case="van-dantzig", count=1, **options):
        """The number of the last."""
        code = START_RUNS.format(case=case, count=count, options=options)
        return int(self.dikesite("shell", "--no-imports", "--command", code))

    def start_long_run(self):
        # With no gap allowed, this ring takes all the time that it gets.
        run = self.start_runs("large/segments-100", gap=0, time_limit=10)
        wait_until(lambda: "phase" in self.row_of(run)["progress"])
        return run

    def row_of(self, run):
        query = f"SELECT row_to_json(run) FROM planning_run run WHERE id = {run}"
        return json.loads(self.run(f"runuser -u postgres -- psql dikesite -Atc '{query}'"))

    def ended(self, run):
        wait_until(lambda: self.row_of(run)["finished_at"], seconds=180)
        return self.row_of(run)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("server") / "root")
    install, make_database, first_start = blocks("sh")
    server.install(PACKAGES)
    subprocess.run(["git", "clone", settings.BASE_DIR, server.root / "root/dikesite"], check=True)
    # It took the next port, if this machine has a PostgreSQL too.
    server.run_online("pg_conftool 15 main set port 5432", "/")
    server.run_online(install, "/root/dikesite")
    try:
        server.boot()
        twice = [("new role: ", DATABASE_PASSWORD), ("again: ", DATABASE_PASSWORD)]
        server.type(make_database, twice)
        key = server.run(inline("python3")).strip()
        server.set_up(documented_settings() | {"DIKESITE_SECRET_KEY": key})
        account = [("Username: ", "first"), ("address: ", "first@example.org")]
        shown = server.type(first_start, [*account, ("Password: ", PASSWORD), ("again", PASSWORD)])
        assert "no issues" in shown
        add_units_and_proxy(server)
        server.wait_until_healthy()
        yield server
    finally:
        server.cut_power()
        shutil.rmtree(server.root)


def add_units_and_proxy(server):
    files = re.findall(r"`(/etc/(?:systemd|nginx)/\S+)`:", PAGE)
    for file, text in zip(files, [*blocks("systemd"), *blocks("nginx")], strict=True):
        server.write(file, text)
    server.run(
        f"mkdir /etc/ssl/dikesite; openssl req -x509 -newkey rsa:2048 -nodes -keyout {KEY} "
        f"-out {CERTIFICATE} -subj /CN={HOST} -addext subjectAltName=DNS:{HOST},IP:127.0.0.1"
    )
    server.run(inline("systemctl enable"))
    server.run(inline("systemctl reload"))


def test_workers_solve_and_the_journal_follows_one_run(server):
    assert server.status_of("/sign-in/") == 200
    assert server.ended(server.start_runs(count=43))["status"] == "optimal"
    wait_until(lambda: server.row_of(42)["finished_at"])
    lines = server.run(inline("journalctl"))
    assert set(re.findall(r"Run (\d+)", lines)) == {"42"}
    assert "Finished" in lines
    assert not server.succeeds("journalctl -u 'dikesite-*' --grep 'WARNING|ERROR|Traceback'")


def test_a_restart_hands_the_run_back(server):
    run = server.start_long_run()
    server.run(f"systemctl restart {UNITS}")
    row = server.ended(run)
    assert (row["status"], row["attempts"]) == ("feasible", 1), row["log"]
    assert not server.succeeds("journalctl -u 'dikesite-*' --grep 'Failed with result'")


def test_systemd_starts_again_what_is_killed(server):
    server.run(f"systemctl kill --signal KILL {UNITS}")
    assert server.status_of("/sign-in/") == 502
    assert server.ended(server.start_runs())["status"] == "optimal"
    server.wait_until_healthy()


def test_pages_work_and_runs_wait_while_redis_is_down(server):
    server.run("systemctl stop redis-server")
    run = server.start_runs()
    assert [server.status_of(path) for path in ("/healthz", "/healthz?only=database")] == [503, 200]
    assert server.status_of("/sign-in/") == 200
    assert server.row_of(run)["state"] == "queued"
    server.run("systemctl start redis-server")
    assert server.ended(run)["status"] == "optimal"


def test_a_solve_outlives_a_restart_of_the_database(server):
    run = server.start_long_run()
    server.run("systemctl restart postgresql")
    row = server.ended(run)
    assert (row["status"], row["attempts"]) == ("feasible", 1), row["log"]
    assert server.status_of("/healthz") == 200


def test_all_comes_back_after_a_power_cut_in_a_solve(server):
    run = server.start_long_run()
    server.cut_power()
    server.boot()
    server.wait_until_healthy()
    row = server.ended(run)
    assert (row["status"], row["attempts"]) == ("feasible", 2), row["log"]
    assert "intact" in server.dikesite("verify_audit")


def test_database_and_queue_are_reached_over_tls(server):
    server.run(f"chgrp ssl-cert {KEY}; chmod 640 {KEY}; usermod --append --groups ssl-cert redis")
    server.run(f"pg_conftool set ssl_cert_file {CERTIFICATE}; pg_conftool set ssl_key_file {KEY}")
    tls = "port 0\ntls-port 6379\ntls-auth-clients no\n"
    tls += f"tls-cert-file {CERTIFICATE}\ntls-key-file {KEY}"
    server.run(f"echo '{tls}' >>/etc/redis/redis.conf")
    server.run("sed -i 's/^host /hostssl /' /etc/postgresql/*/main/pg_hba.conf")
    verified = f"?sslmode=verify-full&sslrootcert={CERTIFICATE}"
    addresses = {
        "DATABASE_URL": server.values["DATABASE_URL"] + verified,
        "REDIS_URL": f"rediss://127.0.0.1:6379/0?ssl_ca_certs={CERTIFICATE}",
    }
    server.set_up(server.values | addresses)
    server.run(f"systemctl restart postgresql redis-server {UNITS}")
    server.wait_until_healthy()
    assert server.ended(server.start_runs())["status"] == "optimal"
