"""The vocabulary, and the one spelling in which labels are compared with it."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from pps.i18n import _, language

_ACCENTS = re.compile("[\u0300-\u036f]")
_CHINESE_GAP = re.compile(r"(?<=[\u3400-\u9fff]) (?=[\u3400-\u9fff])")
_LETTER = "a-zа-яøæ"


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    text = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text)))
    text = text.casefold().replace("_", " ").replace("−", "-")
    return _CHINESE_GAP.sub("", " ".join(text.split()))


@cache
def _vocabulary() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))


@cache
def terms(section: str) -> dict[str, str]:
    """Each term of a section, to its meaning."""
    return {fold(term): name for name, line in _vocabulary()[section].items() for term in line.split("|")}


def shown(name: str) -> str:
    """A measure, unit, sex or key as a note calls it: in Chinese, by its first Chinese term."""
    if name == "women":
        return _("women of childbearing age")
    if language() == "zh":
        for section in ("measure", "unit", "sex", "key"):
            for term in _vocabulary()[section].get(name, "").split("|"):
                if re.fullmatch("[\u3400-\u9fff]+", term):
                    return term
    return name


def cell_kind(text: str) -> str | None:
    return terms("cell").get(re.sub(r"(?<=\w)-(?=\w)", " ", fold(text)))


def pattern(name: str) -> str:
    return _vocabulary()["pattern"][name]


def whole_word(expression: str) -> str:
    """Matches wherever it is not part of a longer word of an alphabet."""
    return f"(?:(?<![{_LETTER}])|(?![{_LETTER}]))(?:{expression})(?:(?![{_LETTER}])|(?<![{_LETTER}]))"


@cache
def finder() -> tuple[re.Pattern[str], dict[str, tuple[str, str]]]:
    """Finds terms inside a label, the longest first; and gives each one's section and meaning."""
    meanings = {
        term: (section, name)
        for section in ("measure", "sex", "unit", "word")
        for term, name in terms(section).items()
    }
    longest_first = sorted(meanings, key=len, reverse=True)
    return re.compile(whole_word("|".join(map(re.escape, longest_first)))), meanings
