"""Text that users type, and names in the messages that answer it."""

import difflib
import unicodedata
from collections.abc import Iterable

from pps import limits
from pps.errors import PpsError
from pps.i18n import _


def plain(text: str) -> str:
    """Typed text with full-width digits and signs made ordinary."""
    return unicodedata.normalize("NFKC", text).replace("。", ".").replace("−", "-").strip()


def listed(items: Iterable[object], most: int = 5) -> str:
    names = [str(item) for item in items]
    shown = ", ".join(names[:most])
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
