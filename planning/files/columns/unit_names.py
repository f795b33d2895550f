"""Units written out, in a way that `read_unit` reads back."""

from planning.files.columns.units import Unit
from planning.parameters.columns import Column

_MONEY = {-6: "€", -3: "k€", 0: "M€", 3: "mld €"}
_LENGTHS = {-1: "mm", 0: "cm", 1: "dm", 2: "m"}


def unit_name(unit: Unit, column: Column) -> str:
    """In full: what the unit leaves open is the column's own. Empty for a column without one."""
    if column.holds == "money":
        above = _MONEY.get(unit.money or 0) or f"1e{unit.money} M€"
    else:
        above = "%" if unit.percent else "fraction" if column.holds == "fraction" else ""
    if column.length:
        length = _LENGTHS[unit.length_power // column.length] + "²" * (abs(column.length) > 1)
        above = length if column.length > 0 else f"{above or 1}/{length}"
    if unit.time_power:
        return f"{above or 1}/century"
    return f"{above}/year" if column.name.endswith("_per_year") else above


def units_of(column: Column) -> list[str]:
    """Those that the column may be in."""
    shares = (False, True) if column.holds in ("fraction", "probability") else (False,)
    units = (
        Unit(money, column.length, column.length * length, percent, time)
        for time in ((0, -2) if column.name.endswith("_per_year") else (0,))
        for length in (_LENGTHS if column.length else (0,))
        for money in (_MONEY if column.holds == "money" else (None,))
        for percent in shares
    )
    names = [name for unit in units if (name := unit_name(unit, column))]
    return ["fraction", *names] if column.holds == "probability" else names
