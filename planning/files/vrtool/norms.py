"""A trajectory's constants, by which the design by section shares out its standard."""

from collections.abc import Sequence

from planning.files.baselines import MechanismNorm, SectionNorms
from planning.files.vrtool.sections import OVERFLOW, PIPING, REVETMENT, STABILITY, Section
from planning.files.vrtool.tables import Row

# VRTOOL's own share of the standard for revetments, which its database does not hold.
REVETMENT_SHARE = 0.1 / 3
_SUFFIXES = {PIPING: "piping", STABILITY: "stability_inner"}
COLUMNS = (
    *("p_max", "traject_length", "omega_overflow"),
    *(f"{name}_{suffix}" for suffix in _SUFFIXES.values() for name in ("omega", "a", "b")),
)


class LackingError(LookupError):
    """Names the column that has no usable value."""


def section_norms(row: Row, sections: Sequence[Section], mechanisms: Sequence[str]) -> SectionNorms:
    """Raises LackingError."""
    norms = tuple(_norm(row, sections, mechanism) for mechanism in mechanisms)
    return SectionNorms(_value(row, "p_max", 1), _value(row, "traject_length", 1e7), norms)


def _norm(row: Row, sections: Sequence[Section], mechanism: str) -> MechanismNorm:
    if mechanism == OVERFLOW:
        return MechanismNorm(mechanism, _value(row, "omega_overflow", 1))
    if mechanism == REVETMENT:
        return MechanismNorm(mechanism, REVETMENT_SHARE)
    suffix = _SUFFIXES[mechanism]
    fractions = {one.name: one.sensitive_fraction(mechanism) for one in sections}
    return MechanismNorm(
        mechanism,
        omega=_value(row, f"omega_{suffix}", 1),
        a=_value(row, f"a_{suffix}", 1),
        b_m=_value(row, f"b_{suffix}", 1e7),
        sensitive_fractions={name: one for name, one in fractions.items() if one is not None},
    )


def _value(row: Row, column: str, most: float) -> float:
    value = row[column]
    if not (isinstance(value, int | float) and 0 < value <= most):
        raise LackingError(column)
    return float(value)
