"""Giving rings the outlines of a file."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from planning import formatting
from planning.files.outlines.coordinates import System
from planning.files.outlines.features import Feature
from planning.files.outlines.reading import read_features
from planning.models import DikeRing, Outline, Team, User
from planning.models.version import fingerprint
from planning.operations.audit import Source, acting
from planning.operations.teams.permissions import require_editor
from planning.standards import plain

CODE_PROPERTIES = ("code", "ring_code", "ring", "dijkringnummer", "dijkring", "dijkringnr")
PART_PROPERTIES = ("part", "dijkringdeel")
NAME_PROPERTIES = ("name", "naam", "ring_name")
ID_PROPERTIES = ("traject_id", "feature id", "id")
SHAPEFILE_NAME_LENGTH = 10
MAX_POINTS_OF_RING = 50_000


@dataclass(frozen=True)
class Matching:
    """What an upload did. `unmatched` names the features that no ring took."""

    added: list[DikeRing]
    replaced: list[DikeRing]
    unchanged: list[DikeRing]
    unmatched: list[str]
    from_rd: bool
    turned: bool
    by_id: list[DikeRing]

    @property
    def count(self) -> int:
        return len(self.added) + len(self.replaced) + len(self.unchanged)


def upload_outlines(
    file_name: str,
    content: bytes,
    team: Team,
    *,
    by: User,
    ring: DikeRing | None = None,
    code_property: str = "",
) -> Matching:
    """Match features to the team's rings, or give them all to `ring`. Raises ValidationError."""
    require_editor(by, ring.team_id if ring else team.pk)
    everything = read_features(content)
    features = [one for one in everything if one.lines or one.areas]
    codes = (code_property.casefold(),) if code_property else CODE_PROPERTIES
    ids = [name for name in ID_PROPERTIES if not _numbers_rows(everything, name)]
    rings = list(team.rings.all())
    shapes, by_id = ({ring: features}, []) if ring else _match(features, rings, codes, ids)
    if not shapes:
        message = _(
            "No feature matches a ring of this team by code, name or id. The first feature has: "
            "%(properties)s. Name the property that holds the ring's code, or choose one ring."
        )
        pairs = [f"{key} = {value}" for key, value in features[0].properties.items()]
        raise ValidationError(message % {"properties": ", ".join(pairs[:12]) or formatting.MISSING})
    taken = {feature.number for own in shapes.values() for feature in own}
    unmatched = [_label(one, codes) for one in features if one.number not in taken]
    systems = {feature.read_as for feature in features}
    from_rd, turned = System.RD in systems, System.LATITUDE_FIRST in systems
    matching = Matching([], [], [], unmatched, from_rd, turned, by_id)
    reason = _("Uploaded from %(file)s.") % {"file": file_name}
    with transaction.atomic(), acting(by, reason, Source.IMPORT):
        for owner in sorted(shapes, key=lambda one: one.sort_key):
            _store(owner, shapes[owner], file_name, matching)
    return matching


@transaction.atomic
def remove_outline(ring: DikeRing, *, by: User) -> None:
    require_editor(by, ring.team_id)
    with acting(by):
        Outline.objects.filter(ring=ring).delete()


def _store(ring: DikeRing, features: Sequence[Feature], file_name: str, report: Matching) -> None:
    lines = [path for feature in features for path in feature.lines]
    areas = [path for feature in features for path in feature.areas]
    if sum(map(len, lines + areas)) > MAX_POINTS_OF_RING:
        message = _("The outline of %(ring)s has more than %(limit)s points. Simplify it.")
        limit = formatting.number(MAX_POINTS_OF_RING)
        raise ValidationError(message % {"ring": ring, "limit": limit})
    sha256 = fingerprint([lines, areas])
    if Outline.objects.filter(ring=ring, sha256=sha256).exists():
        report.unchanged.append(ring)
        return
    values = {"lines": lines, "areas": areas, "sha256": sha256, "file_name": file_name}
    _outline, is_new = Outline.objects.update_or_create(ring=ring, defaults=values)
    (report.added if is_new else report.replaced).append(ring)


def _match(
    features: Sequence[Feature], rings: Sequence[DikeRing], codes: Sequence[str], ids: Sequence[str]
) -> tuple[Mapping[DikeRing, list[Feature]], list[DikeRing]]:
    """The features of each ring, and the rings that only an id pointed to.

    Part 1 of ring 16 goes to ring 16/1 and to ring 16. Where there is no code a name counts, and
    after that an id.
    """
    by_code, by_name = defaultdict(list), defaultdict(list)
    for ring in rings:
        by_code[plain(ring.code)].append(ring)
        by_name[ring.name.casefold()].append(ring)
    shapes: dict[DikeRing, list[Feature]] = defaultdict(list)
    named: set[DikeRing] = set()
    for feature in features:
        if code := _code(feature, codes):
            spellings = {plain(code), plain(_first(feature, codes))}
            owners = [ring for spelling in spellings for ring in by_code[spelling]]
        else:
            name = _first(feature, NAME_PROPERTIES)
            namesakes = by_name[name.casefold()]
            owners = namesakes if len(namesakes) == 1 else by_code[plain(name)]
        named.update(owners)
        if not code and not owners:
            given = filter(None, map(feature.properties.get, ids))
            owners = next(filter(None, (by_code[plain(one)] for one in given)), [])
        for ring in owners:
            shapes[ring].append(feature)
    return shapes, [ring for ring in shapes if ring not in named]


def _numbers_rows(features: Sequence[Feature], name: str) -> bool:
    """Many programs give the ids 1, 2, 3 and so on, which say nothing of rings 1, 2 and 3."""
    values = [feature.properties.get(name, "") for feature in features]
    counts = ([str(first + row) for row in range(len(values))] for first in (0, 1))
    return len(values) > 2 and values in counts


def _first(feature: Feature, names: Sequence[str]) -> str:
    spellings = (name[:length] for name in names for length in (None, SHAPEFILE_NAME_LENGTH))
    return next(filter(None, map(feature.properties.get, spellings)), "")


def _code(feature: Feature, codes: Sequence[str]) -> str:
    code, part = _first(feature, codes), _first(feature, PART_PROPERTIES)
    return f"{code}/{part}" if code and part else code


def _label(feature: Feature, codes: Sequence[str]) -> str:
    label = f"{_code(feature, codes)} {_first(feature, NAME_PROPERTIES)}".strip()
    label = label or _first(feature, ID_PROPERTIES)
    return label or _("Feature %(number)s") % {"number": feature.number}
