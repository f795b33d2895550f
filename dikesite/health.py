"""Whether the service can take a scenario and solve it."""

from collections.abc import Callable
from datetime import timedelta

import django_rq
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from redis import RedisError
from rq import Worker

View = Callable[[HttpRequest], HttpResponseBase]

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
    """200 once database, queue and a worker are up, and 503 until then.

    Pages need only the database, so a load balancer asks for `?only=database`.
    """
    probes = {"database": database_is_up, "queue": queue_is_up, "worker": worker_is_up}
    asked = request.GET.getlist("only") or list(probes)
    if not set(asked) <= probes.keys():
        return JsonResponse({"error": f"`only` is one of {', '.join(probes)}."}, status=400)
    parts = {name: probes[name]() for name in asked}
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)


def answer_probes(get_response: View) -> View:
    """Middleware. A load balancer calls over HTTP and by number, which the rest would refuse."""

    def respond(request: HttpRequest) -> HttpResponseBase:
        return healthz(request) if request.path == reverse("healthz") else get_response(request)

    return respond
