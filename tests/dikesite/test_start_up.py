"""What a process loads before it does any work."""

import os
import subprocess
import sys

from django.conf import settings

START = """
import sys, django, solver
django.setup()
import dikesite.worker, planning.management.commands.solve, planning.studies
django.core.management.call_command("check")
for kind in planning.operations.jobs.kinds():
    django.utils.module_loading.import_string(kind.task)
planning.studies.kinds()
solver.preload()
print("pandas" in sys.modules)
"""


def test_the_solver_commands_and_workers_start_without_pandas(tmp_path):
    own = {"DIKESITE_HOME": str(tmp_path), "DJANGO_SETTINGS_MODULE": "dikesite.settings"}
    output = subprocess.check_output(
        [sys.executable, "-c", START], cwd=settings.BASE_DIR, env=os.environ | own, text=True
    )
    assert output.splitlines()[-1] == "False"
