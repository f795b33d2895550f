"""Study forms, filled in as a browser would."""

from planning.studies import kinds
from planning.studies.kind import Subject
from planning.studies.lifecycle import start_study
from tests.planning.studies.starting import perform_parts


def filled(run, key, only=None, **changes):
    """With its defaults. `only` lists the parameters to tick, and `rise_low` is `rise-low`."""
    context = {"run": run, "subject": Subject.of(run)}
    blank = kinds()[key].form(**context)
    data = {field.name: field.value() for field in blank if field.value() is not None}
    if only is not None:
        data = {name: value for name, value in data.items() if not name.endswith("-vary")}
        data |= {f"{parameter}-vary": "on" for parameter in only}
    for name, value in changes.items():
        data[name if name in blank.fields else name.replace("_", "-")] = value
    return kinds()[key].form({name: str(value) for name, value in data.items()}, **context)


def settings_of(run, key, only=None, **changes):
    form = filled(run, key, only, **changes)
    assert form.is_valid(), form.errors
    return form.settings()


def studied(run, key, only=None, **changes):
    study = start_study(run, key, settings_of(run, key, only, **changes), by=run.started_by)
    perform_parts(study)
    assert study.state == "finished", study.error
    return study


def findings_of(study):
    return kinds()[study.kind].present(Subject.of(study.run), study.settings, study.result)
