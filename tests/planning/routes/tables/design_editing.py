from planning.models import Segment
from tests.planning.routes.table import EDIT, FORM, READ, Route


def assessed(world):
    """A segment with one design, whose part is a script."""
    curve = {"piping": [4.0]}
    segment, _new = Segment.objects.get_or_create(
        ring=world.ring,
        name="assessed",
        defaults={
            "position": 99,
            "probability_kind": "none",
            "cost_kind": "none",
            "reliability_years": [2025],
            "reliability_index": curve,
            "designs": [
                {
                    "name": "berm",
                    "part": world.script,
                    "cost": 1.0,
                    "reliability_index": curve,
                    "builds_on": [],
                }
            ],
        },
    )
    return segment


ROUTES = [
    Route("design-new", EDIT, "segment", FORM),
    Route("design-edit", EDIT, assessed, FORM, query="name=berm"),
    Route("api:list_designs", READ, "ring"),
]
