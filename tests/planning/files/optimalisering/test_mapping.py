"""The mapping, on small invented tables."""

import math
import re
from dataclasses import replace

import pytest

from planning.files.contents import FileError, ReadSettings
from planning.files.optimalisering import rings as rings_module
from planning.files.optimalisering.rings import read_parts
from planning.files.tool_settings import TOOL_OPTIONS, ToolSettings

CURVES, COSTS = "Klimaat_AftoppenAfvoerDataTraject", "ParametersKostenfunctieData"
DAMAGE = "ScenarioVoorHoeveelheidSchadeData"
PARTS = [("16", 1.0), ("2", 1.0)]
SEGMENTS = [("16", 1.0, 2.0), ("16", 1.0, 1.0), ("2", 1.0, 1.0)]
OTHER = ToolSettings(1, 1, 1, 1, 1, 2, 2, 2)


def table(columns, rows):
    return [dict(zip(columns.lower().split(), row, strict=True)) for row in rows]


def by_part(columns, *rows):
    return table(f"Dijkring DijkringDeel {columns}", [(*p, *row) for p in PARTS for row in rows])


def by_segment(columns, rows):
    columns = f"Dijkring DijkringDeel DijkringTraject {columns}"
    return table(columns, [(*key, *row) for key in SEGMENTS for row in rows(key[-1])])


@pytest.fixture
def tables():
    return {
        "BeginJaar": table("BeginJaar_p BeginJaar_s", [(2015, 2015)]),
        "DijkringDelen": table(
            "Dijkring DijkringDeel Naam Inwoners",
            [("16", 1, "Polder", 5000), ("2", 1, None, None), ("9", 1, "Empty", 0)],
        ),
        "DijkringTrajecten": by_segment("H0 Factor", lambda n: [(500 - n, n)]),
        CURVES: by_segment(
            "Klimaat_AftoppenafvoerId P0_overstromingskans Alpha_overstromingskans Eta",
            lambda n: [(17.0, 0.001, 0.02 * n, 0.4 * n), (1.0, 0.002, 0.03 * n, 0.1)],
        ),
        COSTS: by_segment(
            "ParametersKostenfunctieId C_exp b_exp Lambda_exp c_kwad b_kwad a_kwad Omega",
            lambda n: [
                (cost_set, 10 * cost_set, 1, 0.003, 20, 2, 0.1, 0.002) for cost_set in (1, 2)
            ],
        ),
        "EconomischScenarioData": by_part("EconomischScenarioID Gamma", (3, 0.02), (1, 0.007)),
        DAMAGE: by_part(
            "ScenarioVoorHoeveelheidSchadeId SchadeFunctieId Schade",
            *[(estimate, function, 500 * estimate) for estimate in (1, 2) for function in (1, 2)],
        ),
        "SchadeFunctieData": by_part(
            "SchadeFunctieId Nu Zeta Psi", (2, 0.004, 0.001, 0.01), (1, 0, 0, 0), (3, 0, 0, 0.01)
        ),
        "RamingVoorSlachtoffersData": by_part(
            "RamingVoorSlachtoffersId Slachtoffers Getroffenen", (2, 10, 1000), (1, 1, 0)
        ),
        "DijkringspecifiekeFactorSchadeData": by_part(
            "DijkringspecifiekeFactorSchadeId AanpassingsFactor", (1, 2), (2, 3)
        ),
        "Klimaat_AftoppenAfvoer": table("Id Name", [(1, "Calm"), (17, "Warm")]),
        "EconomischScenario": table("ID Naam", [(1, "Traag"), (3, "Vlot")]),
    }


def read(tables, **settings):
    return read_parts("in.mdb", tables, ReadSettings(**settings))


def polder(tables, **settings):
    return read(tables, **settings).rings[-1]


def test_parts_and_segments_come_in_natural_order(tables):
    rings = read(tables).rings
    assert [(ring.code, ring.document.name, ring.name) for ring in rings] == [
        ("2/1", "2/1", "2/1"),
        ("16/1", "16/1", "Polder"),
    ]
    assert [segment.name for segment in rings[1].document.segments] == ["1", "2"]


def test_parameters_follow_the_mapping(tables):
    document = polder(tables).document
    damage, second = document.damage, document.segments[1]
    assert (document.start_year, document.discount.rates[0].rate) == (2015, 0.055)
    assert damage.initial == pytest.approx(2 * (1600 + 67 + 12) * 0.02 / 0.016)
    assert (damage.growth, damage.per_cm, damage.reference_segment) == (0.028, 0.005, "2")
    curve, cost = second.probability, second.cost
    assert (curve.initial, curve.alpha, curve.rise_cm_per_year) == (0.002, 0.04, 0.8)
    assert (cost.fixed, cost.per_cm, cost.lambda_, second.upkeep_share) == (
        11.1,
        1.11,
        0.003,
        0.002,
    )
    cost = polder(tables, tool=ToolSettings(cost_form=2)).document.segments[1].cost
    assert (cost.fixed, cost.per_cm, cost.per_cm2) == (22.2, 2.22, 0.111)


@pytest.mark.parametrize("name", [option.name for option in TOOL_OPTIONS])
def test_each_setting_changes_the_document_and_needs_data(tables, name):
    tool = ToolSettings(**{name: getattr(OTHER, name)})
    assert polder(tables, tool=tool).document != polder(tables).document
    with pytest.raises(FileError, match=r"no data for choice 99\. Choose from: 1, "):
        read(tables, tool=ToolSettings(**{name: 99}))


def test_rate_and_ceiling_reach_the_document(tables):
    document = polder(tables, discount_rate=0.04, max_height_cm=200).document
    assert (document.discount.rates[0].rate, document.grid.heights_cm[-1]) == (0.04, 200)


def test_outlooks_combine_to_what_the_settings_give(tables):
    ring = polder(tables)
    climate, economy = ring.climate_outlooks[0], ring.economic_outlooks[0]
    direct = polder(tables, tool=replace(ToolSettings(), climate=1, economy=1)).document
    assert (climate.name, economy.name) == ("1. Calm", "1. Traag")
    assert economy.growth + climate.extra_growth == pytest.approx(direct.damage.growth)
    initial = ring.document.damage.initial * climate.damage_factor
    assert initial == pytest.approx(direct.damage.initial)
    assert [curve.initial_probability for curve in climate.segments] == [
        segment.probability.initial for segment in direct.segments
    ]


def test_later_start_moves_probability_and_damage(tables):
    now, reading = polder(tables).document, read(tables, start_year=2025)
    later = reading.rings[-1].document
    assert later.grid.years[0] == 2025
    assert later.segments[1].probability.initial == pytest.approx(0.002 * math.exp(0.32))
    assert later.damage.initial == pytest.approx(now.damage.initial * math.exp(0.28))
    assert any("moved to 2025" in note for note in reading.notes)
    with pytest.raises(FileError, match="probability at most 1"):
        read(tables, start_year=9000)


def test_damage_function_borrows_amounts_only_if_the_others_agree(tables):
    tool = ToolSettings(damage_function=3)
    assert polder(tables, tool=tool).document.damage.initial == 2 * (1600 + 67 + 12)
    tables[DAMAGE][2]["schade"] += 1
    assert [ring.code for ring in read(tables, tool=tool).rings] == ["2/1"]


def test_what_is_left_out_is_named(tables):
    tables[COSTS].append(tables[COSTS][0] | {"dijkringtraject": 7})
    tables[CURVES][-1]["eta"] = None
    tables[DAMAGE][3]["schade"] = None
    reading = read(tables)
    notes = "\n".join(reading.notes)
    assert [(ring.code, len(ring.climate_outlooks)) for ring in reading.rings] == [("2/1", 1)]
    assert f"Part 16/1 is left out. Table {DAMAGE} has no Schade" in notes
    assert "Outlook 1 of part 2/1 is left out" in notes
    assert "9/1" in notes
    assert "16/1/7" in notes


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda tables: tables.pop(COSTS), f"missing or empty: {COSTS}"),
        (lambda tables: tables[CURVES][0].pop("eta"), "lacks these columns: Eta"),
        (lambda tables: tables[COSTS][1].update(dijkring=None), "row 2 has no valid Dijkring"),
        (lambda tables: tables[COSTS].append(tables[COSTS][0] | {"omega": 0}), "two different"),
        (lambda tables: [row.update(c_exp=-1) for row in tables[COSTS]], "cost.fixed"),
        (lambda tables: [row.update(nu=1) for row in tables["SchadeFunctieData"]], "above Nu"),
        (lambda tables: [row.update(omega=True) for row in tables[COSTS]], "column of numbers"),
    ],
)
def test_senseless_tables_are_refused_with_the_cause(tables, spoil, cause):
    spoil(tables)
    with pytest.raises(FileError, match=cause):
        read(tables)


@pytest.mark.parametrize(
    ("name", "column", "factor"),
    [
        (COSTS, "C_exp", 10_000),
        (COSTS, "b_exp", 10_000),
        (COSTS, "Omega", 200),
        (CURVES, "Eta", 0.01),
        (CURVES, "Eta", 10),
        (DAMAGE, "Schade", 10_000),
        ("EconomischScenarioData", "Gamma", 20),
    ],
)
def test_a_column_in_another_unit_is_refused(tables, name, column, factor):
    for row in tables[name]:
        row[column.lower()] *= factor
    with pytest.raises(FileError, match=f"Table {name} has {column} outside the plausible"):
        read(tables)


def test_what_is_odd_but_possible_gets_a_note(tables):
    assert not re.search("plausible|per metre", " ".join(read(tables).notes))
    tables[CURVES][0]["eta"], tables[COSTS][0]["b_exp"] = 0.009, 45
    notes = " ".join(read(tables).notes)
    assert "Eta outside the plausible 0.02 to 3 in 1 of its rows, such as 0.009" in notes
    assert "In segment 16/1/2 one cm costs more" in notes


@pytest.mark.parametrize(
    ("setting", "damage"),
    [
        ({"damage_markup": 1}, 1000 + 67 + 12),
        ({"per_casualty": 0}, 1600 + 12),
        ({"per_person_affected": 0.02}, 1600 + 67 + 20),
        ({"per_inhabitant": 0.01}, 1600 + 67 + 12 + 50),
        ({"risk_aversion": 2}, 1600 + 670 + 12),
    ],
)
def test_amounts_price_the_damage(tables, setting, damage):
    document = polder(tables, tool=ToolSettings(**setting)).document
    assert document.damage.initial == pytest.approx(2 * damage * 0.02 / 0.016)


def test_costs_have_a_markup_and_a_rate_of_their_own(tables):
    document = polder(tables, tool=ToolSettings(cost_markup=1.5, investment_rate=0.03)).document
    cost, discount = document.segments[0].cost, document.discount
    assert (cost.fixed, cost.per_cm) == (15, 1.5)
    assert (discount.rates[0].rate, discount.investment_rates[0].rate) == (0.055, 0.03)


def test_an_amount_in_euros_is_refused(tables):
    with pytest.raises(FileError, match=r"affected \(million\): Enter a value from 0 to 1"):
        read(tables, tool=ToolSettings(per_person_affected=12_000))


def test_the_tools_own_start_year_is_noted_unless_one_was_chosen(tables):
    assert any("starts in 2020 by default" in note for note in read(tables).notes)
    assert not any("by default" in note for note in read(tables, start_year=2015).notes)


@pytest.mark.parametrize("limit", ["MAX_PARTS", "MAX_COMBINATIONS"])
def test_parts_and_their_outlooks_are_limited(tables, monkeypatch, limit):
    monkeypatch.setattr(rings_module, limit, 1)
    with pytest.raises(FileError, match="more than 1 "):
        read(tables)
