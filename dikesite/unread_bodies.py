"""Lets a refusal reach somebody who is still sending.

Clients send the whole request before they read the answer. Gunicorn closes a connection on which
much is left unread, and the client then sees a reset in place of the answer.
"""

import time
from collections.abc import Iterable
from contextlib import suppress
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

LONGEST_SECONDS = 300
_CHUNK_BYTES = 2**16


def discarding_unread_bodies(application: WSGIApplication) -> WSGIApplication:
    def respond(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        body = environ["wsgi.input"]
        response = application(environ, start_response)
        # Without this promise of the server, reading past the body's end would wait for ever.
        if environ.get("wsgi.input_terminated"):
            deadline = time.monotonic() + LONGEST_SECONDS
            with suppress(OSError):
                while body.read(_CHUNK_BYTES) and time.monotonic() < deadline:
                    pass
        return response

    return respond
