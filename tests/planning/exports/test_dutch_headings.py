import io

from django.utils import translation
from openpyxl import load_workbook

from planning.exports.ring_workbook import template_workbook
from planning.files.columns.definitions import MEASURES, POINTS, SEGMENTS, STEPS
from planning.files.columns.dutch_headings import DUTCH_HEADINGS
from planning.files.columns.headings import read_heading
from planning.files.contents import ReadSettings
from planning.files.reading import read_rings


def template_in(language):
    with translation.override(language):
        return template_workbook()


def test_every_heading_is_dutch_and_means_what_the_english_one_does():
    english, dutch = (load_workbook(io.BytesIO(template_in(code))) for code in ("en", "nl"))
    for layout, tab in zip((SEGMENTS, MEASURES, POINTS, STEPS), dutch, strict=False):
        names = [cell.value for cell in english[layout.title][1]]
        assert [cell.value for cell in tab[1]] == [DUTCH_HEADINGS[name] for name in names]
        for name in names:
            own, plain = read_heading(DUTCH_HEADINGS[name], layout), read_heading(name, layout)
            assert (own.column, own.unknown_unit) == (plain.column, "")
    headed = {cell.value: cell.number_format for cell in dutch["Dijkvakken"][1]}
    assert headed["Normtraject"] == headed["Overstromingskans"] == "@"


def test_the_dutch_template_imports_as_the_english_one():
    english, dutch = (
        read_rings([("template", template_in(code))], ReadSettings()) for code in ("en", "nl")
    )
    assert dutch.rings == english.rings
    assert len(dutch.notes) == len(english.notes)
