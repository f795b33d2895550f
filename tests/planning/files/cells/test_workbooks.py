import json
import random
from pathlib import Path

import pytest

from planning.files.cells.workbooks import book
from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings
from tests.planning.fixtures.oversized_workbooks import OVERSIZED
from tests.planning.fixtures.workbooks import WRITERS, Cell, Sheet, xls, xlsx, xlsx_of, zipped

INPUTS = Path(__file__).parents[3] / "inputs"
CLEAN = (INPUTS / "clean.csv").read_text(encoding="utf-8")
COLUMNS = CLEAN.splitlines()[0].split(",")
each_kind = pytest.mark.parametrize("write", WRITERS)


def read(content):
    content = content.encode() if isinstance(content, str) else content
    return read_rings([("file", content)], ReadSettings())


def faults(content):
    with pytest.raises(FileError) as caught:
        read(content)
    return caught.value.faults


def clean_sheet(**layout):
    header, *rows = (line.split(",") for line in CLEAN.splitlines())
    rows = [[*row[:3], *map(float, row[3:])] for row in rows]
    return Sheet([[Cell(value) for value in row] for row in (header, *rows)], **layout)


def formatted(column, heading, code, convert):
    sheet, at = clean_sheet(), COLUMNS.index(column)
    sheet.rows[0][at].value = f"{column} {heading}"
    for row in sheet.rows[1:]:
        row[at] = Cell(float(f"{convert(row[at].value):.12g}"), code)
    return sheet


@pytest.mark.parametrize(
    "name",
    [
        "carriage-return-in-cell.xlsx",
        "libreoffice.ods",
        "odd-style.xlsx",
        "old-excel.xls",
        "strict-open-xml.xlsx",
        "unit-in-number-format.xlsx",
    ],
)
def test_a_reported_workbook_gives_the_clean_ring(name):
    assert read((INPUTS / "reported" / f"same-{name}").read_bytes()).rings == read(CLEAN).rings


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("formula-placeholder-zero.xlsx", [2, 3, 4], "never calculated"),
        ("struck-out-row.xlsx", [5], "struck out"),
        ("markup-named-xls.xls", [None], "web page"),
    ],
)
def test_a_reported_workbook_is_refused_with_its_cause(name, rows, cause):
    found = faults((INPUTS / "reported" / f"refuse-{name}").read_bytes())
    assert [fault.row for fault in found] == rows
    assert all(cause in fault.cause for fault in found)


@pytest.mark.parametrize(
    ("column", "heading", "code", "factor"),
    [
        ("damage", "", '"€" 0.00 "mld"', 1e-3),
        ("damage", "", r"0.0\ \m\l\d", 1e-3),
        ("damage", "", "0.0 mld", 1e-3),
        ("damage", "", "#,##0 [$k€-40C]", 1e3),
        ("damage", "", "#,##0 [$kr-414]", 1),
        ("damage", "", '#,##0.0,,"M"', 1e6),
        ("damage", "", '"€" #,##0.0,, "M€"', 1e6),
        ("damage", "[€]", '#,##0.0,, "mln"', 1e6),
        ("damage", "[€]", "#,##0,", 1e6),
        ("damage", "[M€]", "#,##0.0,,", 1e6),
        ("damage", "[k€]", "#,##0,", 1e6),
        ("damage", "[k€]", '_ "€" * #,##0.00_ ;_ "€" * -#,##0.00_ ;_ "€" * "-"??_ ;_ @_ ', 1e3),
        ("damage", "", '[$€-413] #,##0",-";[Red]-0', 1),
        ("fixed_cost", "", '[>=10000000]0.0,,"M";[>=1000]0,"k";0', 1e6),
        ("cost_per_cm", "[k€]", '0 "k€/m"', 1e5),
        ("cost_per_cm", "[per m]", '0 "k€"', 1e5),
        ("rise_cm_per_year", "", '0.0 "mm/jaar"', 10),
        ("alpha", "", '0.0" /m"', 100),
        ("growth", "", '0.0"%"', 100),
        ("growth", "[%]", r"0.0\%", 100),
        ("growth", "[%]", '0.0% "per jaar"', 1),
        ("probability", "", "0.00E+00", 1),
        ("probability", "", "?/?????", 1),
    ],
)
def test_a_unit_in_a_number_format_counts(column, heading, code, factor):
    sheet = formatted(column, heading, code, lambda value: value * factor)
    assert read(xlsx(sheet)).rings == read(CLEAN).rings


def test_a_number_that_shows_as_one_in_so_many_is_a_return_period():
    sheet = formatted("probability", "", '"1/"#,##0', lambda value: 1 / value)
    assert read(xlsx(sheet)).rings == read(CLEAN).rings


def test_a_unit_in_the_format_of_a_text_counts():
    sheet = formatted("fixed_cost", "", "0", lambda value: value * 1000)
    sheet.rows[0][6].code = '@" (k€)"'
    for row in sheet.rows[1:]:
        row[9] = Cell("3.2505", '@" mld"')
    assert read(xlsx(sheet)).rings == read(CLEAN).rings


@pytest.mark.parametrize(
    ("column", "heading", "code"),
    [
        ("damage", "[k€]", '0 "mld"'),
        ("damage", "", '0 "ton"'),
        ("damage", "", "0,"),
        ("cost_per_cm", "", "0.0,,"),
        ("damage", "", '[>=1000]0 "mld";0 "mln"'),
        ("rise_cm_per_year", "[cm/jaar]", '0.0 "mm"'),
        ("growth", "", '0.0"‰"'),
    ],
)
def test_a_format_that_leaves_doubt_is_refused(column, heading, code):
    found = faults(xlsx(formatted(column, heading, code, float)))
    assert [fault.row for fault in found if "number format" in fault.cause] == [2, 3, 4]


@each_kind
def test_any_mix_of_formats_gives_the_clean_ring(write):
    chance, clean = random.Random(1), read(CLEAN).rings
    formats = {"General": 1, '0 "k€"': 1e3, '0.0 "mld"': 1e-3, '0,, "mln"': 1e6, '0, "k€"': 1e6}
    for _ in range(5):
        sheet = clean_sheet()
        for cell in (row[at] for row in sheet.rows[1:] for at in (6, 7, 9)):
            cell.code = chance.choice(list(formats))
            cell.value = float(f"{cell.value * formats[cell.code]:.12g}")
        assert read(write(sheet)).rings == clean


@each_kind
@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("lambda", Cell(0.002, struck=True), "struck out"),
        ("segment", Cell("old", kind="rich"), "struck out"),
        ("damage", Cell(0, kind="error"), "#DIV/0!"),
        ("lambda", Cell(0, kind="uncalculated"), "never calculated"),
    ],
)
def test_a_cell_that_cannot_be_trusted_is_refused(write, column, cell, cause):
    sheet = clean_sheet()
    sheet.rows[2][COLUMNS.index(column)] = cell
    (fault,) = faults(write(sheet))
    assert (fault.sheet, fault.row, fault.column) == ("S0", 3, column)
    assert cause in fault.cause


def test_a_struck_cell_beside_the_table_is_noted():
    sheet = clean_sheet()
    sheet.rows[0].append(Cell("Omschrijving"))
    sheet.rows[2].append(Cell("Noord", struck=True))
    assert any("Struck-out" in note and note.endswith(": 3.") for note in read(xlsx(sheet)).notes)


def inline():
    """The clean table as rows of XML."""
    cells = (
        "".join(f'<c t="str"><v>{text}</v></c>' for text in line.split(","))
        for line in CLEAN.splitlines()
    )
    return [f"<row>{each}</row>" for each in cells]


def test_a_strike_in_the_style_of_a_row_or_in_a_rule_is_not_passed_over():
    styles = (
        '<fonts><font/><font><strike/></font></fonts><cellXfs><xf/><xf fontId="1"/></cellXfs>'
        "<dxfs><dxf><font><strike/></font></dxf></dxfs>"
    )
    rows = inline()
    ruled = xlsx_of("".join(rows), styles=styles, after='<cfRule dxfId="0"/>')
    assert any("conditional format" in note for note in read(ruled).notes)
    rows[3] = rows[3].replace("<row>", '<row s="1" customFormat="1">')
    (fault,) = faults(xlsx_of("".join(rows), styles=styles))
    assert (fault.row, "struck out" in fault.cause) == (4, True)


def test_a_formula_counts_by_its_stored_result():
    rows = "".join(inline()).replace('<c t="str"><v>0.45</v>', "<c><f>1-1</f><v>0</v>")
    assert read(xlsx_of(rows)).rings[0].document.segments[0].probability.rise_cm_per_year == 0
    given = xlsx_of(rows.replace("<v>0</v>", "<v>0.45</v>"), book='<calcPr fullCalcOnLoad="true"/>')
    assert read(given).rings == read(CLEAN).rings
    assert any("left its formulas" in note for note in read(given).notes)


def test_an_escaped_carriage_return_does_not_split_a_ring():
    sheet = clean_sheet()
    sheet.rows[2][0].value = "901_x000D_"
    sheet.rows[2][1].value = "Ru_x00ef_nepolder_x000D__x000A_"
    assert read(xlsx(sheet)).rings == read(CLEAN).rings
    sheet.rows[1][2].value = "a_x005F_x000D_"
    assert read(xlsx(sheet)).rings[0].document.segments[0].name == "a_x000D_"


@each_kind
def test_an_accent_is_the_same_however_it_is_stored(write):
    sheet = clean_sheet()
    sheet.rows[2][1].value = "Rui\u0308nepolder"
    assert read(write(sheet)).rings == read(CLEAN).rings


@each_kind
def test_hidden_rows_and_columns_are_read_and_named(write):
    reading = read(write(clean_sheet(hidden_rows=(3, 4), hidden_column=5)))
    assert reading.rings == read(CLEAN).rings
    assert [note for note in reading.notes if "Hidden" in note] == [
        "file, sheet S0: Hidden rows are read like any other: 3–4.",
        "file, sheet S0: Hidden columns are read like any other: E.",
    ]


@each_kind
def test_a_cell_merged_down_counts_for_each_row(write):
    sheet = clean_sheet(merged=[(2, 3, 7)])
    sheet.rows[2][6].value = ""
    segments = read(write(sheet)).rings[0].document.segments
    assert [segment.cost.fixed for segment in segments] == [12.5, 12.5, 21]


@pytest.mark.parametrize(
    "wrapping",
    [
        "// A ring\n%s",
        "/* A\nring */ %s",
        "# A ring\n\n%s",
        "```json\n%s\n```",
        "Here it is:\r\n\r\n~~~\r\n// A ring\r\n%s\r\n~~~\r\nAsk if anything lacks.",
    ],
)
def test_a_document_is_found_behind_a_comment_or_in_a_fence(wrapping):
    text = json.dumps(read(CLEAN).rings[0].document.to_json())
    reading = read(wrapping % text)
    assert reading.rings == read(text).rings
    assert "around the JSON" in reading.notes[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<?xml version="1.0"?>\n<Workbook/>', "XML file"),
        ("<!-- export -->\n<TABLE border=1>", "web page"),
        ("MIME-Version: 1.0\n", "web page"),
        ("```\n{}\n```\n```\n{}\n```", "several blocks"),
        (zipped({"xl/workbook.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "damaged"),
        (xlsx_of("<a>" * 100_000 + "</a>" * 100_000), "damaged"),
    ],
    ids=range(6),
)
def test_what_is_no_workbook_is_named(content, cause):
    assert cause in faults(content)[0].cause


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("xlsx, a far cell", "row 1048576, column XFD: This cell lies beyond"),
        ("xlsb, a far cell", "column XFD: This cell lies beyond"),
        ("xls, shared texts", "500000 different texts"),
        ("ods, repeated cells", "500 columns"),
        ("ods, repeated rows", "200000 rows"),
        ("ods, a repeated block", "2000000 cells"),
    ],
)
def test_a_small_workbook_that_stands_for_a_huge_one_is_refused(name, cause):
    assert cause in str(faults(OVERSIZED[name]())[0])


@each_kind
@pytest.mark.parametrize("what", ["sheets", "styles", "elements", "characters", "merged"])
def test_each_part_of_a_workbook_is_counted(write, what, monkeypatch):
    monkeypatch.setitem(book.MOST, what, 0)
    assert "more than 0 " in faults(write(clean_sheet(merged=[(2, 3, 1)])))[0].cause


def test_a_damaged_xls_raises_nothing_but_a_refusal():
    chance, whole, failures = random.Random(1), xls(clean_sheet()), []
    for _ in range(100):
        content = bytearray(whole)
        for _ in range(20):
            content[chance.randrange(8, len(content))] = chance.choice([0, 1, 2, 255])
        try:
            read(bytes(content))
        except FileError as error:
            failures += ["damaged" in str(error)]
    assert any(failures)


@each_kind
def test_a_workbook_that_is_cut_off_is_refused(write):
    whole = write(clean_sheet())
    for tenths in range(1, 7):
        assert "cut off" in faults(whole[: len(whole) * tenths // 10])[0].cause
