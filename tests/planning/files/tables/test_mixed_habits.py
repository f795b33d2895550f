"""An invented ring, written in a mix of habits, reads back as it does when written plainly."""

import csv
import io
import random
from decimal import Decimal

import pytest
from openpyxl import Workbook

from planning.files.contents import ReadSettings
from planning.files.reading import read_rings

# By column: its Dutch heading, the range of its digits, their power of ten, and another unit.
COLUMNS = {
    "probability": ("Overstromingskans", 10, 99, -5, ("%", 2)),
    "alpha": ("Alfa", 20, 60, -3, ("1/m", 2)),
    "rise_cm_per_year": ("Stijging", 20, 90, -2, ("mm/jaar", 1)),
    "fixed_cost": ("Vaste kosten", 50, 400, -1, ("k€", 3)),
    "cost_per_cm": ("Variabele kosten", 20, 90, -2, ("k€/cm", 3)),
    "lambda": ("Labda", 10, 40, -4, ("1/m", 2)),
    "damage": ("Schade", 1000, 9000, 0, ("mld euro", -3)),
    "growth": ("Groei", 10, 25, -3, ("%", 2)),
}
DUTCH = {name: column[0] for name, column in COLUMNS.items()}
DUTCH |= {"ring": "Dijkring", "segment": "Dijkvak", "discount_rate": "Discontovoet"}


def invented_ring(dice):
    def values():
        return {
            name: Decimal(dice.randint(low, high)).scaleb(power)
            for name, (_dutch, low, high, power, _unit) in COLUMNS.items()
        }

    own = {name: value for name, value in values().items() if name in ("damage", "growth")}
    own["discount_rate"] = Decimal(dice.randint(150, 550)).scaleb(-4)
    names = dice.sample(["01A", "28.10", "16-1", "Noord", "B", "C", "vak 7"], dice.randint(2, 5))
    return [{"ring": "77", "segment": name, **values(), **own} for name in names]


def laid_out(ring, dice):
    rows = [dict(row) for row in ring]
    label = DUTCH.get if dice.random() < 0.5 else str
    above, below = [], []
    if dice.random() < 0.5:
        above.append(["Invoer voor de dijkring, versie 3"])
    if dice.random() < 0.6:
        (rate,) = {row.pop("discount_rate") for row in rows}
        line = dice.choice([[label("discount_rate"), rate], [f"Discontovoet: {rate * 100}%"]])
        dice.choice([above, below]).append(line)
    if dice.random() < 0.4:
        rows = [row | {"Meenemen": "ja"} for row in rows]
        rows.insert(dice.randint(0, len(rows)), rows[0] | {"segment": "oud", "Meenemen": "nee"})
    names = list(rows[0])
    dice.shuffle(names)
    headings = {name: label(name) or name for name in names}
    units, in_row = {}, dice.choice(["above", "below"])
    for name in dice.sample(list(COLUMNS), dice.randint(0, 4)):
        unit, power = COLUMNS[name][4]
        place = dice.choice(["heading", "row", "title", "footnote", "column"])
        for row in rows:
            row[name] = row[name].scaleb(power)
            row[f"{name} unit"] = unit
        if place == "heading":
            headings[name] += f" [{unit}]"
        elif place == "row":
            units[name] = unit
        elif place == "column":
            headings[f"{name} unit"] = f"eenheid {label(name)}"
        else:
            (above if place == "title" else below).append([f"{label(name)} in {unit}"])
    table = [list(headings.values()), *([row[name] for name in headings] for row in rows)]
    turn = dice.random() < 0.3
    if units:
        table.insert(turn or in_row == "below", [units.get(name, "") for name in headings])
    if turn:
        table = [list(column) for column in zip(*table, strict=True)]
    return [*above, [], *table, [], *below]


def as_text(rows, separator=",", mark="."):
    text = io.StringIO()
    width = max(map(len, rows))
    csv.writer(text, delimiter=separator).writerows(
        [f"{cell:f}".replace(".", mark) if isinstance(cell, Decimal) else cell for cell in row]
        + [""] * (width - len(row))
        for row in rows
    )
    return text.getvalue()


def saved(rows, dice):
    form = dice.choice(["text", "text", "sheet", "column A"])
    text = as_text(rows, *dice.choice([",.", ";,", *(["\t,", "\t."] if form == "text" else [])]))
    if form == "text":
        return text.encode(dice.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    book, indent = Workbook(), [None] * dice.randint(0, 1)
    for row in rows if form == "sheet" else ([line] for line in text.splitlines()):
        book.active.append(indent + row)
    if dice.random() < 0.5:
        sums = book.create_sheet("Berekening", dice.randint(0, 1))
        sums.append(["profiel", "b", "c", "p"])
        sums.append(["dp 12", 4.5, 2, 0.31])
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("seed", range(60))
def test_a_ring_reads_back_from_any_mix_of_habits(seed):
    dice = random.Random(seed)
    ring = invented_ring(dice)
    plain = as_text([list(ring[0]), *(list(row.values()) for row in ring)]).encode()
    mixed = saved(laid_out(ring, dice), dice)
    found, expected = (read_rings([("file", each)], ReadSettings()) for each in (mixed, plain))
    assert found.rings == expected.rings
