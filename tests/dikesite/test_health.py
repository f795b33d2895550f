from datetime import timedelta

import pytest
from django.utils import timezone
from rq import Worker
from rq.utils import utcformat

pytestmark = pytest.mark.django_db


def test_unhealthy_without_a_queue(client, settings, tmp_path):
    settings.RQ_QUEUES = {"default": {"URL": f"unix://{tmp_path}/none"}}
    response = client.get("/healthz")
    assert response.status_code == 503
    assert response.json() == {"database": True, "queue": False, "worker": False}


def test_healthy_only_while_a_worker_gives_signs_of_life(client, queue):
    assert client.get("/healthz").json() == {"database": True, "queue": True, "worker": False}

    worker = Worker([queue], connection=queue.connection)
    worker.register_birth()
    assert client.get("/healthz").status_code == 200

    a_minute_ago = utcformat(timezone.now() - timedelta(minutes=1))
    queue.connection.hset(worker.key, "last_heartbeat", a_minute_ago)
    assert client.get("/healthz").status_code == 503


def test_a_load_balancer_needs_no_https_host_name_or_queue(client, settings, tmp_path):
    settings.RQ_QUEUES = {"default": {"URL": f"unix://{tmp_path}/none"}}
    settings.SECURE_SSL_REDIRECT = True
    response = client.get("/healthz?only=database", headers={"Host": "192.0.2.1:8000"})
    assert (response.status_code, response.json()) == (200, {"database": True})
    assert client.get("/healthz?only=dtabase").status_code == 400
    assert client.get("/").status_code == 301
