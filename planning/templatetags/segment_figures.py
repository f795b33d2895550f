"""Segments that have no page of their own: those of a preview, or of a ring on a date."""

from collections.abc import Sequence
from typing import Any

from django import template

from planning.models import DikeRing, Segment
from planning.presentation.mechanisms import mechanism_name

register = template.Library()


@register.inclusion_tag("rings/_segment_figures.html")
def segment_figures(ring: DikeRing, segments: Sequence[Segment]) -> dict[str, Any]:
    assessed = [segment for segment in segments if segment.reliability_index]
    used = dict.fromkeys(name for segment in assessed for name in segment.reliability_index)
    listed = [mechanism["name"] for mechanism in ring.mechanisms]
    mechanisms = [name for name in dict.fromkeys([*listed, *used]) if name in used]
    return {
        "ring": ring,
        "mechanisms": list(map(mechanism_name, mechanisms)),
        "assessed_rows": [
            (segment, [segment.reliability_index.get(name) for name in mechanisms])
            for segment in assessed
        ],
        "with_heights": [segment for segment in segments if segment.has_height_curve],
    }
