"""JSON-stat 1 and 2, and JSON records."""

import itertools
import json
from decimal import Decimal, InvalidOperation
from typing import Any

from pps.errors import Note, warn
from pps.files.reading.formats.cubes import Axis, long_table, size_of
from pps.files.reading.formats.sheet import Sheet, cell_text
from pps.i18n import _

_POWERS = {2: "hundreds", 3: "thousands", 4: "wan", 6: "millions"}
"""Multipliers that the reader takes as units, and so knows how the numbers were rounded."""


def json_sheets(text: str, name: str, source: str, notes: list[Note]) -> list[Sheet]:
    found = json.loads(text)
    if isinstance(found, list):
        columns = list(dict.fromkeys(key for record in found for key in record))
        return [Sheet(name, [columns, *([cell_text(one.get(key)) for key in columns] for one in found)])]
    return _within(found, name, source, notes)


def _within(found: dict[str, Any], name: str, source: str, notes: list[Note]) -> list[Sheet]:
    if "dimension" in found and "value" in found:
        return [_dataset(found, name, source)]
    if "class" not in found:
        return [_dataset(one, key, source) for key, one in found.items()]
    if not (items := found.get("link", {}).get("item")):
        notes.append(warn(_("Skipped, with no table to read: {names}.", names=name or source)))
    named = ((item, item.get("label") or str(number)) for number, item in enumerate(items or (), 1))
    return [sheet for item, label in named for sheet in _within({"class": ""} | item, label, source, notes)]


def _dataset(dataset: dict[str, Any], name: str, source: str) -> Sheet:
    dimensions = dataset["dimension"]
    shape = dataset if "id" in dataset else dimensions
    roles = {key: role for role, keys in (shape.get("role") or {}).items() for key in keys or ()}
    axes: list[Axis] = []
    powers = []
    for key in shape["id"]:
        heading = {"time": "year", "geo": "region"}.get(
            roles.get(key, ""), dimensions[key].get("label") or key
        )
        taken = heading in (axis.heading for axis in axes)
        axis, left = _axis(key if taken else heading, dimensions[key]["category"])
        axes.append(axis)
        powers.append(left)
    size, values = size_of(axes, source), dataset["value"]
    if isinstance(values, dict):
        values = [values.get(str(index)) for index in range(size)]
    if any(map(any, powers)):
        pairs = zip(values, itertools.product(*powers), strict=True)
        values = [_scaled(value, sum(power)) for value, power in pairs]
    rows = long_table(axes, [cell_text(value) for value in values])
    return Sheet(name, rows, (dataset.get("label") or "",), ",")


def _axis(heading: str, category: dict[str, Any]) -> tuple[Axis, list[int]]:
    """With each category's power of ten, where its label does not say it."""
    labels, units = category.get("label", {}), category.get("unit", {})
    index = category.get("index", list(labels))
    keys = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
    texts, powers = [], []
    for key in keys:
        unit = units.get(key, {})
        power, named = int(unit.get("multiplier") or 0), unit.get("label") or unit.get("base")
        texts.append(
            f"{labels.get(key, key)} {f'({named})' if named else ''} {_POWERS.get(power, '')}".strip()
        )
        powers.append(0 if power in _POWERS else power)
    return Axis(heading, texts, keys), powers


def _scaled(value: object, power: int) -> object:
    """A mark for a missing value stays as it is."""
    try:
        return float(Decimal(str(value)).scaleb(power))
    except InvalidOperation:
        return value
