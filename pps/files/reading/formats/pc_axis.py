"""PC-Axis files, after Statistics Sweden's specification of 2013."""

import itertools
import math
import re

from pps.files.reading.formats.cubes import Axis, long_table, size_of
from pps.files.reading.formats.sheet import Sheet, plainly_decimal
from pps.files.reading.vocabulary.labels import is_total, key_of, understand

_ENTRY = re.compile(r'\s*([A-Z\d-]+)(\[[\w-]+\])?(?:\(((?:"[^"]*"|[^")])*)\))?\s*=((?:"[^"]*"|[^";])*);')
_DATA = re.compile(r"\s*DATA\s*=")

Entries = dict[tuple[str, str], list[str]]
"""The values of each keyword and the axis or value that it is about."""


def is_px(text: str) -> bool:
    return bool(re.match(r"\s*[A-Z-]+\s*=", text) and re.search(r"VALUES\s*\(", text))


def code_page(data: bytes) -> str | None:
    """The one that the file states. An editor may have saved it as UTF-8 since, and left the statement."""
    if not (stated := re.search(rb'(?:^|;)\s*CODEPAGE\s*=\s*"([\w-]+)"', data[:5000])):
        return None
    for name in ("utf-8", stated[1].decode()):
        try:
            data.decode(name)
        except (UnicodeError, LookupError):
            continue
        return name
    return None


def px_sheet(text: str, name: str, source: str) -> Sheet:
    entries, data = _parsed(text)
    names = entries.get(("STUB", ""), []) + entries.get(("HEADING", ""), [])
    axes = [_axis(entries, one) for one in names]
    size_of(axes, source)
    if ("KEYS", names[0]) in entries:
        values = _sparse(entries, axes, data)
    else:
        values = [value.strip('"') for value in re.split(r"[\s,;]+", data) if value.strip("\x1a")]
    # The mark is always a point.
    values = list(map(plainly_decimal, values))
    about = [one for key in ("TITLE", "CONTENTS") for one in entries.get((key, ""), [])]
    about += _units(entries, "") + entries.get(("REFPERIOD", ""), [])
    return Sheet(name, long_table(axes, values), tuple(about), ",")


def _parsed(text: str) -> tuple[Entries, str]:
    """Keywords in the file's first language, or in another if only that one's title is understood."""
    languages: dict[str, Entries] = {"": {}}
    position = 0
    while not _DATA.match(text, position) and (entry := _ENTRY.match(text, position)):
        position = entry.end()
        texts = re.findall(r'"([^"]*)"', re.sub(r'"\s*\n\s*"', "", entry[4])) or [entry[4].strip()]
        if entry[1] == "TIMEVAL":
            texts = _times(entry[4], texts)
        languages.setdefault(entry[2] or "", {})[entry[1], (entry[3] or "").strip('"')] = texts

    def understood(entries: Entries) -> int:
        axes = [axis for keyword, axis in entries if keyword == "VALUES"]
        named = any(understand(text).measures for text in entries.get(("TITLE", ""), []))
        return named + sum(bool(key_of(axis)) for axis in axes)

    # The rows of a sparse file are keyed in its first language.
    sparse = any(keyword == "KEYS" for keyword, _axis in languages[""])
    _head, data = re.split(r"(?<![\w-])DATA\s*=", text[position:], maxsplit=1)
    return languages[""] if sparse else max(languages.values(), key=understood), data


def _times(value: str, listed: list[str]) -> list[str]:
    """Years, listed or as a span. Shorter periods are not read from here."""
    if span := re.match(r'\s*TLIST\(A1,\s*"(\d{4})"?\s*-\s*"?(\d{4})"\)', value):
        return [str(year) for year in range(int(span[1]), int(span[2]) + 1)]
    return listed if re.match(r"\s*TLIST\(A1", value) else []


def _units(entries: Entries, of: str) -> list[str]:
    """In brackets, where 1000 is understood as a unit."""
    return [f"({unit})" for unit in entries.get(("UNITS", of), [])]


def _axis(entries: Entries, name: str) -> Axis:
    labels = entries.get(("VALUES", name)) or entries["TIMEVAL", name]
    if [name] == entries.get(("CONTVARIABLE", "")):
        labels = [" ".join([one, *_units(entries, one)]) for one in labels]
    elif key_of(name) in ("sex", "age"):
        # ELIMINATION names the value that stands for all. A place that does is known by its sums.
        whole = entries.get(("ELIMINATION", name), [])
        labels = ["Total" if one in whole and not is_total(one) else one for one in labels]
    timed = entries.get(("TIMEVAL", name)) and not key_of(name)
    return Axis("year" if timed else name, labels, entries.get(("CODES", name), ()))


def _sparse(entries: Entries, axes: list[Axis], data: str) -> list[str]:
    """With KEYS, each row begins with its keys, and rows of zeros are left out."""
    stub = entries["STUB", ""]
    keys = [entries[entries["KEYS", axis][0], axis] for axis in stub]
    width = math.prod(len(axis.labels) for axis in axes[len(stub) :])
    cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^\s,;\x1a]+', data)]
    rows = {}
    for start in range(0, len(cells), len(stub) + width):
        rows[tuple(cells[start : start + len(stub)])] = cells[start + len(stub) : start + len(stub) + width]
    if len(rows) * (len(stub) + width) != len(cells):
        raise ValueError("a row is doubled or cut short")
    values = [value for key in itertools.product(*keys) for value in rows.pop(key, ["0"] * width)]
    if rows:
        raise ValueError("a key is not among the values")
    return values
