"""The Dutch catalog is whole and in use. `python -m tests.translations` refreshes it."""

import gettext
import re

import pytest
from babel.messages import Catalog, Message
from django.utils import translation
from django.utils.translation import trans_real

from planning import formatting
from planning.models import DikeRing, Regime, User
from planning.operations.scenarios.versions import create_scenario, inputs_moved_on, save_version
from solver import Message as SolverMessage
from tests.translations import (
    MO_FILE,
    forms,
    read_catalog,
    source_messages,
    template_messages,
    untranslated,
)

PLACEHOLDER_OR_TAG = re.compile(r"%\(\w+\)[\d.]*[a-z]|%%|</?\w+[^>]*>")


@pytest.fixture(scope="module")
def catalog() -> Catalog:
    return read_catalog()


@pytest.fixture(scope="module")
def messages(catalog: Catalog) -> list[Message]:
    return [message for message in catalog if message.id]


def looked_up(message: Message, translations: gettext.NullTranslations) -> tuple[str, ...]:
    prefix = f"{message.context}\x04" if message.context else ""
    first, *plural = forms(message.id)
    if plural:
        return tuple(translations.ngettext(prefix + first, plural[0], count) for count in (1, 2))
    return (translations.gettext(prefix + first),)


def test_every_way_to_mark_text_in_a_template_is_found() -> None:
    source = """
        {% translate "Ring's name" %} {% translate "Open" context "state" %}
        {% include "chart.html" with title=_("Height") %}
        {% blocktranslate count n=1 trimmed %}
          {{ n }} ring {% plural %} {{ n }} rings
        {% endblocktranslate %}
    """
    assert [(message.context, message.id) for message in template_messages(source)] == [
        (None, "Ring's name"),
        ("state", "Open"),
        (None, "Height"),
        (None, ("%(n)s ring", "%(n)s rings")),
    ]


def test_catalog_holds_every_message_of_the_source(catalog: Catalog) -> None:
    def is_held(message: Message) -> bool:
        held = catalog.get(message.id, message.context)
        return held is not None and set(forms(message.id)) <= set(forms(held.id))

    assert [message.id for message in source_messages() if not is_held(message)] == []


def test_every_message_is_translated_and_none_is_fuzzy(catalog: Catalog) -> None:
    assert untranslated(catalog) == []


def test_each_form_keeps_its_placeholders_and_markup(messages: list[Message]) -> None:
    def marks(texts: tuple[str, ...]) -> list[list[str]]:
        return [sorted(PLACEHOLDER_OR_TAG.findall(text)) for text in texts]

    assert [m.id for m in messages if marks(forms(m.id)) != marks(forms(m.string))] == []


def test_translation_with_placeholders_has_no_stray_percent_sign(messages: list[Message]) -> None:
    filled = [text for message in messages for text in forms(message.string) if "%(" in text]
    assert [text for text in filled if "%" in PLACEHOLDER_OR_TAG.sub("", text)] == []


def test_compiled_catalog_equals_its_source(messages: list[Message]) -> None:
    with MO_FILE.open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    assert [m.id for m in messages if looked_up(m, compiled) != forms(m.string)] == []


def test_site_finds_the_catalog_and_no_other_app_overrules_it(messages: list[Message]) -> None:
    site = trans_real.translation("nl")
    assert [m.id for m in messages if looked_up(m, site) != forms(m.string)] == []


def test_nested_solver_message_reads_as_one_dutch_sentence() -> None:
    rule = SolverMessage(
        "the standard of 1/%(return_period)s from %(year)s", return_period=4000.0, year=2050
    )
    reason = SolverMessage("No plan on this grid of years and heights meets %(rule)s.", rule=rule)
    with translation.override("nl"):
        assert formatting.message(reason) == (
            "Geen enkel plan op dit rooster van jaren en hoogten "
            "voldoet aan de norm van 1/4.000 vanaf 2050."
        )


def test_reading_in_dutch_does_not_change_a_scenario(ring: DikeRing, analyst: User) -> None:
    scenario = create_scenario(ring, by=analyst, name="With the shipped grid")
    save_version(scenario, by=analyst, message="Saved in English")
    scenario.refresh_from_db()
    with translation.override("nl"):
        assert str(scenario.discretization).startswith("Standaard")
        assert not inputs_moved_on(scenario)


def test_shipped_regime_is_translated_and_a_teams_own_text_is_not() -> None:
    name = "Signal values since 2017"
    with translation.override("nl"):
        assert str(Regime(name=name)) == "Signaleringswaarden sinds 2017"
        assert str(Regime(name=name, team_id=1)) == name
