"""Outlines from any file that Dikesite reads. A file's content tells its kind, not its name."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from planning.files.limits import MEGABYTE
from planning.files.outlines.features import MAX_BYTES, Collection, Feature
from planning.files.outlines.geojson import read_json
from planning.files.outlines.geopackage import read_geopackage
from planning.files.outlines.shapefiles import SHP_SIGNATURE, read_archive
from planning.files.sqlite_files import is_sqlite


def read_features(content: bytes) -> list[Feature]:
    """Raises ValidationError. A feature that is only a point has no paths."""
    if len(content) > MAX_BYTES:
        message = _("The file is larger than %(limit)s MB. Simplify its shapes, or split it.")
        raise ValidationError(message % {"limit": MAX_BYTES // MEGABYTE})
    collection = Collection()
    if content.startswith(b"PK"):
        read_archive(content, collection)
    elif is_sqlite(content):
        read_geopackage(content, collection)
    elif content.startswith(SHP_SIGNATURE):
        raise ValidationError(
            _("This is one file of a shapefile. Upload a zip with its .shp, .dbf and .prj files.")
        )
    else:
        read_json(content, collection)
    if not any(feature.lines or feature.areas for feature in collection.features):
        raise ValidationError(_("The file holds no lines or polygons."))
    return collection.features
