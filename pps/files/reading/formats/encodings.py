"""Bytes as text."""

import codecs
import re

from pps.errors import AmbiguousError, PpsError
from pps.files.reading.vocabulary.words import terms
from pps.i18n import _
from pps.text import fold

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Each code page, and the narrower one that holds its everyday characters, up to this first byte.
_LEGACY = {
    "gb18030": ("gb2312", 0xD7),
    "cp950": ("big5", 0xC6),
    "cp932": ("shift_jis", 0x98),
    "cp949": ("euc_kr", 0xC8),
    "cp1252": ("latin-1", 0xFF),
}


def encoding_of(data: bytes, source: str, given: str | None) -> str:
    if given:
        if _decoded(data, given) is None:
            message = _(
                "{file} is not in the encoding {name}. Give another with --encoding.", file=source, name=given
            )
            raise AmbiguousError(message, "encoding", ["utf-8", "utf-16", *_LEGACY])
        return given
    marked = [name for mark, name in _MARKS if data.startswith(mark)]
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(data[:4000]) // 10):
        marked.append("utf-16-be" if even > odd else "utf-16-le")
    for name in marked or ["utf-8"]:
        if _decoded(data, name) is not None:
            return name
    if marked or b"\0" in data:
        raise unreadable(source)
    lenient = data[:1_000_000].decode("utf-8", "replace")
    if 0 < 4 * lenient.count("\ufffd") <= len(re.findall("[\x80-\ufffc]", lenient)):
        message = _(
            "{file}, row {row}: a character is damaged. Type it again, or give the encoding with --encoding.",
            file=source,
            row=lenient.count("\n", 0, lenient.index("\ufffd")) + 1,
        )
        raise AmbiguousError(message, "encoding", list(_LEGACY))
    scores = {name: _score(text, name) for name in _LEGACY if (text := _decoded(data, name)) is not None}
    if not scores:
        raise unreadable(source)
    best = [name for name, score in scores.items() if score >= max(scores.values()) - 0.02]
    if len(best) > 1 and best[0] != "gb18030":
        message = _("{file}: the encoding is not clear. Give it with --encoding.", file=source)
        raise AmbiguousError(message, "encoding", best)
    return best[0]


def unreadable(source: str) -> PpsError:
    return PpsError(
        _("{file} is damaged, locked or not a table. Save it again as .xlsx or .csv.", file=source)
    )


def _decoded(data: bytes, name: str) -> str | None:
    try:
        return data.decode(name)
    except (UnicodeError, LookupError):
        return None


def _score(text: str, name: str) -> float:
    """The share of everyday characters, and a point for each known word."""
    text = text[:100_000]
    narrow, last = _LEGACY[name]
    runs = re.findall(r"[^\0-\x7f]+", text) or [""]
    if name == "cp1252":
        # Two accented letters in a row are part of a word; by themselves they are one Chinese character.
        alone = re.findall(r"(?<![A-Za-z\x80-\uffff])[^\0-\x7f]{2}(?![A-Za-z\x80-\uffff])", text)
        usual = sum(len(run) for run in runs if len(run) == 1 or (len(run) == 2 and run.isalpha()))
        usual -= 2 * sum(run.isalpha() for run in alone)
        return 1.05 * usual / max(1, sum(map(len, runs)))
    coded = [character.encode(narrow, "ignore") for run in runs for character in run]
    usual = sum(len(code) == 2 and code[0] <= last for code in coded)
    seen = fold(" ".join(set(runs)))
    known = {term for section in ("key", "measure", "sex") for term in terms(section) if not term.isascii()}
    return usual / max(1, len(coded)) + sum(term in seen for term in known if len(term) > 1 or term in "男女")
