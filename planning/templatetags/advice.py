"""What pages say about a ring's advice, and about what it rests on."""

from django import template

from planning.models import Scenario
from planning.operations.scenarios.main import main_scenario
from planning.presentation.key_assumptions import key_assumptions

register = template.Library()

register.filter("key_assumptions", key_assumptions)


@register.filter
def is_main(scenario: Scenario) -> bool:
    return main_scenario(scenario.ring) == scenario
