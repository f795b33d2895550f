"""Static files that are compressed and cached for good, without a collectstatic step.

An address carries a digest of the file's content, so an upgrade changes it, on all hosts alike.
"""

import gzip
import hashlib
import re
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import patch_vary_headers
from whitenoise.middleware import WhiteNoiseMiddleware

FOR_GOOD = "max-age=31536000, public, immutable"
TEXT_SUFFIXES = (".css", ".js", ".map", ".svg")


@cache
def _digest(name: str) -> str | None:
    path = finders.find(name)
    if not path or not Path(path).is_file():
        return None
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()[:12]


@cache
def _compressed(name: str) -> bytes:
    return gzip.compress(Path(str(finders.find(name))).read_bytes(), compresslevel=6, mtime=0)


class DigestStorage(StaticFilesStorage):
    def url(self, name: str | None) -> str:
        digest = name and not settings.DEBUG and _digest(name)
        return super().url(name) + (f"?v={digest}" if digest else "")


class StaticFiles(WhiteNoiseMiddleware):  # type: ignore[misc]
    def serve(self, static_file: Any, request: HttpRequest) -> HttpResponseBase:
        response: HttpResponseBase = super().serve(static_file, request)
        if settings.DEBUG or response.status_code not in {200, 304}:
            return response
        name = request.path_info.removeprefix(self.static_prefix)
        # Half-way an upgrade, a host may be asked for a newer file than it has.
        if request.GET.get("v", "") == _digest(name):
            response["Cache-Control"] = FOR_GOOD
        if not name.endswith(TEXT_SUFFIXES):
            return response
        patch_vary_headers(response, ["Accept-Encoding"])
        accepted = re.search(r"\bgzip\b", request.headers.get("Accept-Encoding", ""))
        if not accepted or request.method != "GET" or response.status_code != 200:
            return response
        if file := getattr(response, "file_to_stream", None):
            file.close()
        content = _compressed(name)
        headers = {**response.headers, "Content-Encoding": "gzip", "Content-Length": len(content)}
        headers.pop("ETag", None)  # It is that of the plain file. Last-Modified stays.
        return HttpResponse(content, headers=headers)
