"""`python -m tests.released.make VERSION` keeps a release's files, which later ones must open.

Run it once for each release. A folder that was released is never made again.
"""

import gzip
import json
import sys
from pathlib import Path

from tests.benchmarks.installation import installation


def make(folder):
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connection

    from planning.models import Run
    from planning.operations.audit import hash_chain
    from tests.released.everything import fill, stored_models

    fill()
    run = Run.objects.filter(state="finished").earliest("pk")
    expected = {
        "note": "All data in this folder is invented.",
        "head": hash_chain.verify().sha256,
        "run": run.pk,
        "objective": run.objective,
        "rows": {one._meta.label_lower: one._base_manager.count() for one in stored_models()},
    }
    copy = settings.HOME.path / "copy.sqlite3"
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(copy)])

    folder.mkdir()
    call_command("backup", folder / "dikesite.backup")
    (folder / "dikesite.sqlite3.gz").write_bytes(gzip.compress(copy.read_bytes(), mtime=0))
    for name, content in [("document", run.version.document), ("expected", expected)]:
        (folder / f"{name}.json").write_text(json.dumps(content, indent=1) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 2 or (folder := Path(__file__).parent / sys.argv[1]).exists():
        sys.exit(__doc__)
    with installation():
        make(folder)
