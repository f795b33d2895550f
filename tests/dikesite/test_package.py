"""What the package declares. `.ci/wheel` installs and uses it."""

import ast
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

from django.conf import settings
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = settings.BASE_DIR
PACKAGES = {"dikesite", "planning", "solver"}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
# Django, Pyomo or zoneinfo imports these, or they are run or served as they are.
USED_BY_NAME = {"axes", "bootstrap", "csp", "gunicorn", "highspy", "plotly", "psycopg", "tzdata"}


def imported_modules():
    for package in PACKAGES:
        for file in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_text())):
                if isinstance(node, ast.Import):
                    yield from (alias.name for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    yield node.module


def test_the_declared_dependencies_are_exactly_those_in_use():
    modules = {name.partition(".")[0] for name in imported_modules()} | USED_BY_NAME
    owners = packages_distributions()
    used = {
        canonicalize_name(owner)
        for module in modules - PACKAGES - sys.stdlib_module_names
        for owner in owners[module]
    }
    assert used == {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"]}


def test_each_dependency_is_pinned_within_its_range():
    lines = (ROOT / "requirements.txt").read_text().split()
    pins = {canonicalize_name(name): pin for name, pin in (line.split("==") for line in lines)}
    for line in [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["dev"]]:
        requirement = Requirement(line)
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier, line


def test_a_python_without_the_dependencies_is_told_what_to_do():
    command = [sys.executable, "-S", "-E", ROOT / "manage.py", "solve", "my ring.json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert "make install\n    .venv/bin/python manage.py solve 'my ring.json'" in done.stderr
    assert "Traceback" not in done.stderr
