"""Text that users type, and names in the messages that answer it."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from pps import limits
from pps.errors import PpsError
from pps.i18n import _, joined

_ACCENTS = re.compile("[\u0300-\u036f]")
_CHINESE_GAP = re.compile(r"(?<=[\u3400-\u9fff])\s+(?=[\u3400-\u9fff])")


def plain(text: str) -> str:
    """Typed text with full-width digits and signs made ordinary."""
    return unicodedata.normalize("NFKC", text).replace("。", ".").replace("−", "-").strip()


def closed_up(text: str) -> str:
    """Without the spaces that yearbooks set between Chinese characters: 北 京."""
    return _CHINESE_GAP.sub("", text)


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    """The one spelling in which labels are compared and searched: without case, accents or odd spaces."""
    text = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", plain(text))))
    return closed_up(" ".join(text.casefold().replace("_", " ").split()))


def listed(items: Iterable[object], most: int = 5) -> str:
    names = [item if isinstance(item, str) else str(item) for item in items]
    shown = joined(*names[:most], between=", ")
    return shown if len(names) <= most else _("{shown} and {more} more", shown=shown, more=len(names) - most)


def similar(name: str, names: Iterable[str]) -> str:
    """The likeliest of `names` for one that was not found."""
    names = list(names)
    return listed(difflib.get_close_matches(name, names, 3) or names, 8)


def checked_name(name: str) -> str:
    name = name.strip()
    if (
        not name
        or len(name) > limits.NAME_LENGTH
        or not "".join(name.split(" ")).replace("\u3000", "").isprintable()
    ):
        raise PpsError(_("A name needs 1 to {most} characters, on one line.", most=limits.NAME_LENGTH))
    return name
