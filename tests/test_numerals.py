import pytest

from pps import i18n
from pps.errors import PpsError
from pps.numerals import format_number, format_short, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,234.5", 1234.5),
        ("１２３．５", 123.5),
        ("1062.07万", 10_620_700),
        ("14.08 亿人", 1.408e9),
        ("−.5", -0.5),
        ("1e3", 1000),
    ],
)
def test_numbers_as_typed(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "1,5", "0,015", "1.2.3", "nan", "inf", "1e999", "12个", "5%"])
def test_what_might_mean_something_else_is_refused(text):
    with pytest.raises(PpsError):
        parse_number(text)


def test_numbers_as_read():
    assert [format_number(value) for value in (1234567.8, 1.5, 0.00123, -1e-7, float("nan"))] == [
        "1,234,568",
        "1.50",
        "0.001230",
        "0",
        "",
    ]
    assert format_short(1.408e9) == "1.408bn"
    i18n.set_language("zh")
    assert (format_short(1.408e9), format_short(9.54e6)) == ("14.08亿", "954万")
