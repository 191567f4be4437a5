import re
from pathlib import Path

import pytest

from pps import i18n
from pps.files import reading
from pps.ui.remedies import for_menus
from tests.messages import messages_in


@pytest.mark.parametrize(
    ("language", "message", "expected"),
    [
        ("en", "Give it with --year.", "Give it with “Year”."),
        ("en", "Run it first, with “pps run”.", "Run it first, with “Run” (entry 2 of the main menu)."),
        ("zh", "设定总和生育率（--tfr）。", "设定总和生育率。"),
        ("zh", "请用 --sheet 选择。", "请用“F3 › 工作表”选择。"),
        (
            "en",
            "a--year.csv, x/--year and “--year” are names",
            "a--year.csv, x/--year and “--year” are names",
        ),
    ],
)
def test_flags_and_commands_become_fields_and_entries(language, message, expected):
    i18n.set_language(language)
    assert for_menus(message) == expected


def test_no_message_of_the_reader_keeps_a_flag():
    messages = [message for message in messages_in(Path(reading.__file__).parent) if "--" in message]
    texts = [i18n.translate(message, code) for message in messages for code in i18n.LANGUAGES]
    assert texts and [text for text in texts if re.search("--[a-z]", for_menus(text))] == []
