import pytest

from planning.models import Study
from planning.studies import kinds
from tests.planning.studies.starting import filled_in, perform_parts


def test_every_kind_starts_from_the_pages_defaults_in_either_language(api, run):
    offered = api.get(f"/runs/{run.pk}/study-kinds").json()["kinds"]
    assert [one["kind"] for one in offered] == list(kinds())
    assert [one["kind"] for one in offered if one["obstacle"]] == ["search-or-choice"]
    for one in (one for one in offered if not one["obstacle"]):
        needed = {"parameter": "rise"} if one["kind"] == "sweep" else {}
        form = filled_in(run, one["kind"], **needed)
        assert form.is_valid(), form.errors
        defaults = {setting["name"]: setting["default"] for setting in one["settings"]}
        for language, sent in (("en", defaults), ("nl", {})):
            answer = api.client.post(
                f"/api/v1/runs/{run.pk}/studies",
                {"kind": one["kind"], "settings": sent | needed},
                content_type="application/json",
                headers={"Accept-Language": language},
            )
            assert answer.status_code == 201, answer.content
            stored = Study.objects.get(pk=answer.json()["id"]).settings
            assert stored.get("gap") == form.settings().get("gap")
            assert stored.get("ranges") == form.settings().get("ranges")


def test_a_study_is_started_followed_and_read(api, run):
    settings = {"parameter": "rise", "low": 0.5, "high": 1.125, "steps": 2}
    started = api.post(f"/runs/{run.pk}/studies", kind="sweep", settings=settings).json()
    path = f"/studies/{started['id']}"
    assert (started["done"], api.get(f"{path}/result").status_code) == (0, 409)
    perform_parts(Study.objects.get())
    assert api.get(path).json()["done"] == 1
    assert api.get(f"/studies?run={run.pk}&state=finished").json()["count"] == 1
    tables = {table["key"]: table for table in api.get(f"{path}/result").json()["tables"]}
    assert [row[0] for row in tables["steps"]["rows"]] == [0.5, 1.125]
    assert api.post(f"{path}/cancel").status_code == 409
    assert api.get(path).json()["withdrawal"] is None
    assert api.post(f"{path}/withdraw", reason="Guess").json()["withdrawal"]["reason"] == "Guess"
    assert api.get(f"{path}/result").json()["headline"].startswith("Withdrawn")
    assert api.post(f"{path}/withdraw", reason="Again").status_code == 409


@pytest.mark.parametrize(
    ("kind", "settings", "field"),
    [
        ("guess", {}, "kind"),
        ("waiting", {"years": 51}, "settings.years"),
        ("waiting", {"years": True}, "settings.years"),
        ("waiting", {"years": [1]}, "settings.years"),
        ("waiting", {"yaers": 1}, "settings.yaers"),
        ("tornado", {"rise-vary": "no"}, "settings.rise-vary"),
    ],
)
def test_settings_keep_to_the_limits_of_the_form(api, run, kind, settings, field):
    answer = api.post(f"/runs/{run.pk}/studies", kind=kind, settings=settings)
    assert [fault["field"] for fault in answer.json()["errors"]] == [field]
