"""Whether the service can take a scenario and solve it."""

from datetime import timedelta

import django_rq
from django.db import DatabaseError, connection
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from redis import RedisError
from rq import Worker

LONGEST_SILENCE = timedelta(seconds=15)


def database_is_up() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except DatabaseError:
        return False
    return True


def queue_is_up() -> bool:
    try:
        return bool(django_rq.get_connection().ping())
    except RedisError:
        return False


def worker_is_up() -> bool:
    """The record of a worker that was killed lingers, so go by its heartbeat."""
    try:
        workers = Worker.all(queue=django_rq.get_queue())
    except RedisError:
        return False
    since = timezone.now() - LONGEST_SILENCE
    return any(worker.last_heartbeat and worker.last_heartbeat > since for worker in workers)


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """200 once database, queue and a worker are up, and 503 until then."""
    parts = {"database": database_is_up(), "queue": queue_is_up(), "worker": worker_is_up()}
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)
