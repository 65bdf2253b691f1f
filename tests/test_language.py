import ast
import re
from pathlib import Path

from bspet_core.language import LANGUAGES, _, catalogue, number, short_number, speaking, supported

ROOT = Path(__file__).parent.parent
SHOWS_TEXT = {"button", "caption", "checkbox", "error", "expander", "info", "markdown", "metric", "number_input"}
SHOWS_TEXT |= {"popover", "selectbox", "success", "text", "text_input", "warning", "write", "form_submit_button"}


def first_arguments(names):
    """The literal first argument of each call to one of `names` in the source."""
    for path in sorted(
        path for folder in ("bspet_core", "bspet_ui", "pages") for path in (ROOT / folder).rglob("*.py")
    ):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            called = isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", ""))
            if called in names and node.args and isinstance(getattr(node.args[0], "value", None), str):
                yield node.args[0].value


def source_messages():
    return list(dict.fromkeys(first_arguments({"_", "N_", "enter"})))


def test_every_message_is_translated_and_no_translation_is_left_over():
    for code in LANGUAGES.keys() - {"en"}:
        assert set(catalogue(code)) == set(source_messages())


def test_translations_keep_their_placeholders():
    for english, spanish in catalogue("es").items():
        assert set(re.findall(r"\{\w*\}", english)) == set(re.findall(r"\{\w*\}", spanish)), english


def test_no_screen_or_error_shows_text_that_bypasses_the_catalogue():
    assert list(first_arguments(SHOWS_TEXT | {"InputError", "PlannerError", "StoreError", "Problem"})) == []


def test_numbers_and_messages_follow_the_language():
    assert (number(1250.5, 1), short_number(2.50), short_number(-0.001), _("Orders")) == (
        "1,250.5",
        "2.5",
        "0",
        "Orders",
    )
    with speaking("es"):
        assert (number(1250.5, 1), _("Orders")) == ("1.250,5", "Pedidos")
    assert [supported(locale) for locale in ("es-CO", "en-GB", "pt-BR", None)] == ["es", "en", "en", "en"]
