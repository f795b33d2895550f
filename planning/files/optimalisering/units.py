"""Values of a database that suggest a wrong unit, by the bounds that hold for a sheet."""

from collections.abc import Collection, Iterator

from django.utils.translation import gettext as _

from planning.files.columns.definitions import seems_per_metre
from planning.files.contents import FileFault
from planning.files.fault_log import Findings
from planning.files.optimalisering import tables as t
from planning.files.optimalisering.part import PLAIN_COLUMNS
from planning.files.optimalisering.tables import Key, Layout, Tables, code_of
from planning.files.tool_settings import QUADRATIC_COSTS, ToolSettings
from planning.formatting import significant
from planning.parameters import file_column

# For each column of the tool, the parameter whose bounds it has.
_PARAMETERS = {
    t.YEARS: dict.fromkeys(t.YEARS.values, "start_year"),
    t.PROBABILITIES: {"Alpha_overstromingskans": "alpha", "Eta": "rise_cm_per_year"},
    t.GROWTH: {"Gamma": "damage_growth"},
    t.DAMAGE: {"Schade": "damage_initial"},
    t.DAMAGE_FUNCTIONS: {"Nu": "damage_per_cm", "Zeta": "damage_per_cm", "Psi": "damage_growth"},
}
_EXPONENTIAL = {"C_exp": "fixed_cost", "b_exp": "cost_per_cm", "Lambda_exp": "cost_lambda"}
_QUADRATIC = {"c_kwad": "fixed_cost", "b_kwad": "cost_per_cm", "a_kwad": "cost_per_cm2"}


def check_units(
    file: str, tables: Tables, parts: Collection[Key], tool: ToolSettings, findings: Findings
) -> None:
    """Of the parts that are read. A wrong unit spoils a whole column, so it refuses the file."""
    costs = _QUADRATIC if tool.cost_form == QUADRATIC_COSTS else _EXPONENTIAL
    for layout, columns in (_PARAMETERS | {t.COSTS: costs | PLAIN_COLUMNS}).items():
        keys = [key for key in tables.keys(layout) if not key or key[:2] in parts]
        for column, parameter in columns.items():
            values = dict(_numbers(tables, layout, keys, column))
            _check_column(file, layout, column, parameter, values, findings)
    fixed, per_cm, _third = costs
    for key in tables.keys(t.COSTS):
        row = {costs[column]: tables.given(t.COSTS, key, column) for column in (fixed, per_cm)}
        if key[:2] in parts and key[-1] == tool.cost_set and seems_per_metre(row):
            remark = _(
                "In segment %(segment)s one cm costs more than the fixed cost. Check that "
                "%(column)s is per cm, and not per metre."
            )
            findings.note(remark % {"segment": code_of(key[:-1]), "column": per_cm})
            break


def _numbers(
    tables: Tables, layout: Layout, keys: list[Key], column: str
) -> Iterator[tuple[Key, float]]:
    return ((key, value) for key in keys if (value := tables.given(layout, key, column)))


def _check_column(
    file: str,
    layout: Layout,
    column: str,
    parameter: str,
    values: dict[Key, float],
    findings: Findings,
) -> None:
    bounds = file_column(parameter)
    least, most = bounds.plausible
    if not (odd := [key for key, value in values.items() if bounds.doubts(value)]):
        return
    # As in a sheet, a small value that does occur in nature may stand beside plausible ones.
    may_be_small = bounds.rare_from < least and len(odd) < len(values) / 2
    wrong = [key for key in odd if not (may_be_small and abs(values[key]) < least)]
    shown = wrong or odd
    remark = _(
        "Table %(table)s has %(column)s outside the plausible %(least)s to %(most)s in %(count)s "
        "of its rows, such as %(value)s for %(row)s."
    ) % {
        "table": layout.name,
        "column": column,
        "least": significant(least),
        "most": significant(most),
        "count": len(shown),
        "value": significant(values[shown[0]]),
        "row": t.described(layout, shown[0]) or layout.name,
    }
    if wrong:
        advice = _("Check the unit: the database holds millions, cm and fractions.")
        findings.refuse(FileFault(file, f"{remark} {advice}"))
    else:
        advice = _("They are kept, since the other rows are plausible.")
        findings.note(f"{remark} {advice}")
