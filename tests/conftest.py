"""Fixtures that all tests share: reference data, a real queue, real workers and a browser."""

import gc
import os
import shutil
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote, urlsplit

import django_rq
import pytest
from django.conf import settings
from django.db import connection
from django.db.backends.postgresql.operations import DatabaseOperations

from dikesite import programs
from dikesite.embedded_queue import embedded_queue
from dikesite.health import worker_is_up
from dikesite.supervisor import Supervisor
from tests.elsewhere import Installation, scratch_database
from tests.live_site import serving
from tests.waiting import wait_until

pytest_plugins = [
    f"tests.planning.fixtures.{feature}"
    for feature in (
        "api",
        "assessed",
        "batches",
        "comparisons",
        "designs",
        "form_pages",
        "importing",
        "reviews",
    )
]

TESTS = Path(__file__).parent
# The ways to the database and the queue. pytest-django fails a test that queries without one.
SERVICE_FIXTURES = {"db", "transactional_db", "queue", "new_installation"}
# The first is the same engine without a desktop around it, and takes a quarter less time.
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser")
CHROMIUM_FLAGS = (
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-gpu",
    # A page is closed before the optimising compilers have earned their time back.
    "--js-flags=--no-turbofan --no-maglev",
)


@pytest.fixture(scope="session")
def cases():
    """The folder of reference cases, with their expected.json."""
    return TESTS / "cases"


@pytest.fixture(scope="session")
def shared():
    """Reference data that the project may not hold."""
    folder = TESTS.parent.parent / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("needs the reference data in ../shared")
    return folder


@pytest.fixture
def queue():
    """An empty, real queue: the embedded one, or that of REDIS_URL, which must be for tests."""
    if settings.EMBEDDED_QUEUE:
        with embedded_queue(settings.HOME):
            yield django_rq.get_queue()
    else:
        queue = django_rq.get_queue()
        for key in queue.connection.scan_iter("rq:*"):
            queue.connection.delete(key)
        yield queue


@pytest.fixture
def new_installation(tmp_path):
    """With an empty database of its own, on PostgreSQL if the suite runs on it."""
    if connection.vendor == "sqlite":
        yield Installation(tmp_path / "new")
    else:
        with scratch_database(os.environ["DATABASE_URL"]) as url:
            yield Installation(tmp_path / "new", url)


@pytest.fixture(scope="session", autouse=True)
def _flush_by_deleting():
    """Between tests. PostgreSQL's TRUNCATE makes new files for each table and index."""
    truncate = DatabaseOperations.sql_flush

    def sql_flush(self, style, tables, *, reset_sequences, **options):
        if reset_sequences:
            return truncate(self, style, tables, reset_sequences=True, **options)
        return [";".join(f"DELETE FROM {self.quote_name(table)}" for table in tables)]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DatabaseOperations, "sql_flush", sql_flush)
        yield


@pytest.fixture
def service_environment(transactional_db):
    """The environment in which another process uses this test's database."""
    name = quote(str(connection.settings_dict["NAME"]))
    if connection.vendor == "sqlite":
        url = f"sqlite:///{name}"
    else:
        url = urlsplit(os.environ["DATABASE_URL"])
        url = f"{url.scheme}://{url.netloc}/{name}?{url.query}"
    return {"DATABASE_URL": url, "DJANGO_SETTINGS_MODULE": "dikesite.settings"}


@pytest.fixture
def start_worker(queue, service_environment):
    """Call it to start `manage.py worker`. `rq.Worker.all(queue=queue)` gives the process ids."""
    program = programs.worker()
    program = replace(program, environment={**program.environment, **service_environment})
    with Supervisor() as supervisor:
        yield lambda: supervisor.start(program)


@pytest.fixture
def worker(start_worker):
    """A real worker that is ready for jobs."""
    child = start_worker()
    wait_until(lambda: worker_is_up() or not child.running, seconds=300)
    assert child.running, "the worker ended while starting"
    return child


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if not chromium:
        pytest.skip("needs chromium on the PATH")
    from playwright.sync_api import expect, sync_playwright

    # Pages that poll can need more than the default 5 s on a busy machine.
    expect.set_options(timeout=30_000)

    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop in this thread, which Django mistakes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def browser_errors():
    """What went wrong in the page. A test that provokes an error clears this list."""
    return []


@pytest.fixture
def live_site(transactional_db):
    with serving() as site:
        yield site


@pytest.fixture
def page(live_site, browser, browser_errors):
    """A Chromium page on the live site: `page.goto("/")`.

    The test fails on any console error, and on any request to another host.
    """

    def check(request):
        if not request.url.removeprefix("blob:").startswith(f"{live_site.url}/"):
            browser_errors.append(f"request to another host: {request.url}")

    def note(message):
        if message.type == "error":
            browser_errors.append(f"{message.text} ({message.location['url']})")

    context = browser.new_context(base_url=live_site.url, locale="en-GB")
    context.on("request", check)
    context.on("console", note)
    context.on("weberror", lambda error: browser_errors.append(str(error.error)))
    yield context.new_page()
    context.close()
    assert browser_errors == []


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since tests often wait for workers and browsers."""
    return (os.cpu_count() or 1) + 1


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
        if SERVICE_FIXTURES & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("services")


def pytest_collection_finish():
    # What is imported stays, and going through it for garbage costs a tenth of the time.
    gc.freeze()
    gc.set_threshold(100_000)
