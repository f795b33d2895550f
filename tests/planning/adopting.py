"""A document as a stored ring and scenario, without the detour of an import."""

from django.db import transaction

from planning.operations.scenarios.from_document import add_ring, scenario_choices
from planning.operations.scenarios.versions import create_scenario


@transaction.atomic
def adopt_document(document, *, team, by, **ring_fields):
    content = document.to_json()
    ring = add_ring(content, team=team, by=by, **ring_fields)
    choices = scenario_choices(content, team=team, by=by)
    return create_scenario(ring, by=by, name="Base case", **choices)
