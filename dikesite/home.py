"""The folder that holds one installation's data. Nothing here touches the disk until asked to."""

import hashlib
import os
import re
import secrets
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import platformdirs
from django.core.exceptions import ImproperlyConfigured

# The kernel's limit is 104 on macOS and 108 on Linux.
MAX_SOCKET_PATH_BYTES = 100


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def from_environment(cls) -> Self:
        path = os.environ.get("DIKESITE_HOME") or platformdirs.user_data_dir("dikesite")
        return cls(Path(path).expanduser().resolve())

    @property
    def database(self) -> Path:
        return self.path / "dikesite.sqlite3"

    @property
    def serve_lock(self) -> Path:
        return self.path / "serve.lock"

    @property
    def queue_socket(self) -> Path:
        """Where the embedded queue listens. Every command finds it from the home alone."""
        socket = self.path / "queue" / "socket"
        # A worker asks the queue for its own address, which redis-py splits at these characters.
        readable = not re.search(r"[\s=]", str(socket))
        if readable and len(os.fsencode(socket)) <= MAX_SOCKET_PATH_BYTES:
            return socket
        # Not TMPDIR: it may be long too, and may differ between two shells.
        digest = hashlib.sha256(os.fsencode(self.path)).hexdigest()[:16]
        return Path("/tmp") / f"dikesite-{os.getuid()}-{digest}" / "socket"

    def create(self) -> None:
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise self.unusable(error) from error

    def secret_key(self) -> str:
        """The key that signs sessions, generated on first use."""
        file = self.path / "secret-key"
        try:
            if not file.exists():
                self.create()
                # A link appears whole or not at all, so processes that start together agree.
                with tempfile.NamedTemporaryFile("w", dir=self.path) as draft:
                    draft.write(secrets.token_urlsafe(50))
                    draft.flush()
                    os.fsync(draft.fileno())
                    with suppress(FileExistsError):
                        os.link(draft.name, file)
            return file.read_text().strip()
        except OSError as error:
            raise self.unusable(error) from error

    def unusable(self, error: OSError) -> ImproperlyConfigured:
        return ImproperlyConfigured(
            f"Cannot keep data in {self.path}: {error.strerror}. "
            "Set DIKESITE_HOME to a folder that you may write to."
        )
