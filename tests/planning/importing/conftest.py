import json

import pytest

import solver
from planning.files.contents import Reading, ReadSettings, RingData
from planning.models import DikeRing, Segment
from planning.models.change import Change
from planning.operations.importing import Delivery, import_rings
from tests.planning.conftest import small_document

HEADER = "ring,ring_name,segment,probability,alpha,rise_cm_per_year,fixed_cost,cost_per_cm,lambda"
TABLE = f"""{HEADER},damage,growth
901,Invented polder,01A,0.0005,0.033,0.45,12.5,0.42,0.0018,3250.5,0.019
901,Invented polder,28.10,0.0008,0.026,0.7,8.25,0.31,0.0021,3250.5,0.019
"""


def ring_of(content=None, code="13a", **more):
    document = solver.parse_document(content or small_document())
    return RingData(code, document.name, document, **more)


def delivery_of(*rings, name="survey.xlsx"):
    return Delivery([name], ReadSettings(), Reading(rings))


def traces():
    """All that an import which changes nothing must leave as it is."""
    revisions = list(DikeRing.objects.values_list("revision", flat=True))
    return revisions, Change.objects.count(), DikeRing.history.count(), Segment.history.count()


@pytest.fixture
def bring(team, analyst):
    return lambda *rings, **file: import_rings(delivery_of(*rings, **file), team, by=analyst)


@pytest.fixture
def case(cases):
    return lambda name: json.loads((cases / f"{name}.json").read_text())
