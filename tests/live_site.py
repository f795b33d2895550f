"""The product on a port of this process, for a browser to visit."""

from contextlib import contextmanager
from threading import Thread

from axe_playwright_python.base import AXE_SCRIPT
from django.core.handlers.wsgi import WSGIHandler
from django.core.servers.basehttp import ThreadedWSGIServer
from django.http import HttpResponse
from django.test.testcases import QuietWSGIRequestHandler

from dikesite.static_caching import FOR_GOOD

AXE_PATH = "/axe.js"
AXE = HttpResponse(
    AXE_SCRIPT, "text/javascript; charset=utf-8", headers={"Cache-Control": FOR_GOOD}
)


class LiveSite(WSGIHandler):
    """Unlike Django's live server, it lets the product serve its static files, which get cached.

    A test may set `stand_in` to a function that answers a request in the product's place. Routing
    in Playwright would do that too, but it switches the browser's cache off.
    """

    url = ""
    stand_in = None

    def get_response(self, request):
        if request.path == AXE_PATH:
            return AXE
        return (self.stand_in and self.stand_in(request)) or super().get_response(request)


class Handler(QuietWSGIRequestHandler):
    # Or each answer waits 40 ms between its headers and its body.
    disable_nagle_algorithm = True


@contextmanager
def serving():
    site = LiveSite()
    with ThreadedWSGIServer(("127.0.0.1", 0), Handler) as server:
        site.url = f"http://127.0.0.1:{server.server_port}"
        server.set_app(site)
        Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield site
        finally:
            server.shutdown()
