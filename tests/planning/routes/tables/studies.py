"""Studies of a plan."""

from tests.planning.routes.table import EDIT, FORM, POST, READ, Route
from tests.planning.routes.tables.admin import FIXED, NEVER, model
from tests.planning.studies.starting import perform_parts, start


def waiting(w):
    return start(w.run, "waiting", w.users["analyst"], years="1")


def finished(w):
    study = waiting(w)
    perform_parts(study)
    return study


ROUTES = [
    Route("run-studies", READ, "run"),
    Route("study-new", EDIT, "run", FORM, after=("robust",)),
    Route("study", READ, finished),
    Route("study-progress", READ, waiting),
    Route("study-cancel", EDIT, waiting, POST),
    Route("study-withdraw", EDIT, finished, FORM),
    Route("study-export", READ, finished, query="format=xlsx"),
    *model("study", waiting, change=FIXED, add=NEVER),
]
