"""PC-Axis, JSON-stat and JSON records as long tables."""

import itertools
import json
import math
import re
from collections.abc import Sequence
from typing import Any

from pps.files.reading.formats.sheet import Sheet, check_cells
from pps.files.reading.vocabulary.labels import key_of, understand

_ENTRY = re.compile(r'\s*([A-Z-]+)(\[[\w-]+\])?(?:\(((?:"[^"]*"|[^")])*)\))?\s*=((?:"[^"]*"|[^";])*);')


def cell_text(value: object) -> str:
    """A typed value as text that reads back to the same number."""
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        # A fourth decimal keeps 1.234 from looking like a thousands separator.
        return repr(value) + "0" * (repr(value)[-4:-3] == "." and "e" not in repr(value))
    return "" if value is None else str(value)


def _long(axes: dict[str, list[str]], values: Sequence[str]) -> list[list[str]]:
    keys = itertools.product(*axes.values())
    return [[*axes, "value"], *([*key, value] for key, value in zip(keys, values, strict=True))]


def _px_entries(head: str) -> dict[tuple[str, str], list[str]]:
    """Keywords in the file's first language, or in another if only that one's title is understood."""
    languages: dict[str, dict[tuple[str, str], list[str]]] = {"": {}}
    position = 0
    while entry := _ENTRY.match(head, position):
        position = entry.end()
        texts = re.findall(r'"([^"]*)"', re.sub(r'"\s*\n\s*"', "", entry[4])) or [entry[4].strip()]
        languages.setdefault(entry[2] or "", {})[entry[1], (entry[3] or "").strip('"')] = texts

    def understood(entries: dict[tuple[str, str], list[str]]) -> int:
        axes = [axis for keyword, axis in entries if keyword == "VALUES"]
        named = any(understand(text).measures for text in entries.get(("TITLE", ""), []))
        return named + sum(bool(key_of(axis)) for axis in axes)

    first = languages[""]
    # The rows of a sparse file are keyed in its first language.
    return (
        first
        if any(keyword == "KEYS" for keyword, _axis in first)
        else max(languages.values(), key=understood)
    )


def _px_sparse(entries: dict[tuple[str, str], list[str]], data: str) -> list[str]:
    """With KEYS, each row begins with its keys, and rows of zeros are left out."""
    stub, heading = entries["STUB", ""], entries.get(("HEADING", ""), [])
    keys = [entries[entries["KEYS", axis][0], axis] for axis in stub]
    width = math.prod(len(entries["VALUES", axis]) for axis in heading)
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


def px_sheet(text: str, name: str, source: str) -> Sheet:
    head, data = re.split(r"(?<![\w-])DATA\s*=", text, maxsplit=1)
    entries = _px_entries(head)
    names = entries.get(("STUB", ""), []) + entries.get(("HEADING", ""), [])
    axes = {axis: entries["VALUES", axis] for axis in names}
    check_cells(math.prod(map(len, axes.values())) * (len(axes) + 1), source)
    for axis in entries.get(("CONTVARIABLE", ""), []):
        axes[axis] = [" ".join([one, *entries.get(("UNITS", one), [])]) for one in axes[axis]]
    if ("KEYS", names[0]) in entries:
        values = _px_sparse(entries, data)
    else:
        values = [value.strip('"') for value in re.split(r"[\s,;]+", data) if value.strip("\x1a")]
    about = ("TITLE", "CONTENTS", "UNITS", "REFPERIOD")
    titles = tuple(title for key in about for title in entries.get((key, ""), []))
    return Sheet(name, _long(axes, values), titles, ",")


def json_sheets(text: str, name: str, source: str) -> list[Sheet]:
    found = json.loads(text)
    if isinstance(found, list):
        columns = list(dict.fromkeys(key for record in found for key in record))
        return [Sheet(name, [columns, *([cell_text(one.get(key)) for key in columns] for one in found)])]
    if "dimension" in found:
        return [_dataset(found, name, source)]
    return [_dataset(one, key, source) for key, one in found.items()]


def _dataset(dataset: dict[str, Any], name: str, source: str) -> Sheet:
    dimensions = dataset["dimension"]
    shape = dataset if "id" in dataset else dimensions
    roles = {key: role for role, keys in (shape.get("role") or {}).items() for key in keys or ()}
    axes: dict[str, list[str]] = {}
    for key in shape["id"]:
        heading = {"time": "year", "geo": "region"}.get(
            roles.get(key, ""), dimensions[key].get("label") or key
        )
        axes[key if heading in axes else heading] = _categories(dimensions[key]["category"])
    size = math.prod(map(len, axes.values()))
    check_cells(size * (len(axes) + 1), source)
    values = dataset["value"]
    if isinstance(values, dict):
        values = [values.get(str(index)) for index in range(size)]
    return Sheet(
        name, _long(axes, [cell_text(value) for value in values]), (dataset.get("label") or "",), ","
    )


def _categories(category: dict[str, Any]) -> list[str]:
    labels, units = category.get("label", {}), category.get("unit", {})
    index = category.get("index", list(labels))
    keys = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    texts = []
    for key in keys:
        unit = units.get(key, {})
        scale = {3: "thousands", 4: "wan", 6: "millions"}.get(unit.get("multiplier"), "")
        texts.append(f"{labels.get(key, key)} {unit.get('label') or unit.get('base') or ''} {scale}".strip())
    return texts
