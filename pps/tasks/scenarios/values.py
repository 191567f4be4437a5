"""The values in a scenario's definition: finding them, changing them, and paths as they are typed."""

import copy
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pps.errors import PpsError
from pps.files.scenario_file import Definition
from pps.files.scenario_keys import rivals
from pps.i18n import _
from pps.numerals import parse_number
from pps.tasks.common.lookup import Finder
from pps.text import plain


@dataclass(frozen=True)
class Given:
    """One key as the scenario sets it for a region and those below it."""

    node: int
    leaves: slice
    value: Any
    step: bool


def scopes(definition: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """The whole, and then each region's sections."""
    return [definition, *definition.get("regions", {}).values()]


def scope_for(definition: Definition, finder: Finder, code: str, top: str) -> Definition:
    """Where a region's keys are written: under the name that the definition has for it, if any."""
    label = next((label for label in definition.get("regions", {}) if finder.code(label) == code), None)
    if label is None and code == top:
        return definition
    scope: Definition = definition.setdefault("regions", {}).setdefault(label or code, {})
    return scope


def value_at(scope: Mapping[str, Any], name: str) -> Any:
    """Of a key such as fertility.tfr; None where it is not set."""
    *sections, last = name.split(".")
    for section in sections:
        scope = scope.get(section, {})
    return scope.get(last)


def with_values(definition: Mapping[str, Any], values: Mapping[str, Any]) -> Definition:
    """A copy with keys such as fertility.tfr set. None removes one, and so does setting its rival."""
    changed = copy.deepcopy(dict(definition))
    replaced = [rival for name, value in values.items() if value is not None for rival in rivals(name)]
    for name, value in (dict.fromkeys(replaced) | dict(values)).items():
        *sections, last = name.split(".")
        tables = [changed]
        for section in sections:
            tables.append(tables[-1].setdefault(section, {}))
        tables[-1][last] = value
        # From the inside out, since an emptied table would still count as given.
        for table, part in zip(tables[::-1], (last, *sections[::-1]), strict=True):
            if table[part] is None or (table[part] == {} and value is None):
                del table[part]
    return changed


def parse_path(text: str) -> float | dict[int, float]:
    """An assumption as typed: 1.5, or 2030=1.3, 2040=1.5."""
    text = plain(text).replace("、", ",").replace(":", "=")
    if "=" not in text:
        return parse_number(text)
    head, *parts = re.split(r"(?:^|[,;\s]+)(\d+)\s*年?\s*=", text)
    years = [int(year) for year in parts[::2]]
    if head or len(set(years)) < len(years):
        raise PpsError(_("“{text}” is not a path. Write each year once, like 2030=1.3, 2040=1.5.", text=text))
    return {year: parse_number(value.strip(" ,;")) for year, value in zip(years, parts[1::2], strict=True)}


def parse_ages(text: str) -> dict[str, float]:
    """Numbers by age as typed: 18-22=30000, 23=500."""
    text = re.sub("[~–—至到]", "-", plain(text).replace("、", ",").replace(":", "=").replace("岁", ""))
    head, *parts = re.split(r"(?:^|[,;\s]+)(\d+(?:-\d+|\+)?)\s*=", text)
    if head or len(set(parts[::2])) < len(parts) / 2:
        raise PpsError(_("“{text}” is not a table by age. Write each age once, like 18-22=30000.", text=text))
    return {
        ages: parse_number(value.strip(" ,;")) for ages, value in zip(parts[::2], parts[1::2], strict=True)
    }


def path_text(value: float | Mapping[Any, float] | None) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{year}={path_text(point)}" for year, point in value.items())
    return "" if value is None else repr(float(value)).removesuffix(".0")
