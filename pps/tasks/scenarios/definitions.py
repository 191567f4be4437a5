"""Defining scenarios. A definition is a dict with the keys of a scenario file."""

import copy as copying
import dataclasses
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pps.errors import Note, PpsError
from pps.files import scenario_file
from pps.files.saving import check_free, saving
from pps.files.scenario_file import Scenario, as_dict, to_toml, validated
from pps.i18n import _
from pps.numerals import parse_number
from pps.store import log, regions, results, scenarios
from pps.store.database import Database, reading, writing
from pps.store.scenarios import Stored
from pps.tasks.common.lookup import Finder, base_of
from pps.tasks.common.tables import Table
from pps.tasks.scenarios import schedules
from pps.tasks.scenarios.planner import check_horizon
from pps.text import checked_name, plain, similar

Definition = dict[str, Any]

STORED = "stored:"
"""Starts the value of `schedules` in a definition whose schedule is already in the database."""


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


def path_text(value: float | Mapping[int, float] | None) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{year}={path_text(point)}" for year, point in value.items())
    return "" if value is None else repr(float(value)).removesuffix(".0")


def with_values(definition: Mapping[str, Any], values: Mapping[str, Any]) -> Definition:
    """A copy with keys such as "fertility.tfr" set.

    None removes one, and either way of giving mortality the other.
    """
    changed = copying.deepcopy(dict(definition))
    if values.get("mortality.decay") is not None:
        changed.get("mortality", {}).pop("life_expectancy", None)
    if any(
        key.startswith("mortality.life_expectancy") and value is not None for key, value in values.items()
    ):
        changed.get("mortality", {}).pop("decay", None)
    for key, value in values.items():
        *sections, last = key.split(".")
        inner = changed
        for section in sections:
            inner = inner.get(section, {}) if value is None else inner.setdefault(section, {})
        if value is None:
            inner.pop(last, None)
        else:
            inner[last] = value
    return changed


def read_file(file: Path) -> Definition:
    found = as_dict(validated(scenario_file.read(file), str(file)))
    if "schedules" in found and not found["schedules"].startswith(STORED):
        found["schedules"] = str(file.parent / found["schedules"])
    return found


def stored(db: Database, name: str) -> Stored:
    known = scenarios.everything(db)
    if name in known:
        return known[name]
    if not known:
        raise PpsError(_("There are no scenarios yet. Define one first, with “pps scenario add”."))
    raise PpsError(
        _("There is no scenario “{name}”. Choose from: {near}.", name=name, near=similar(name, known))
    )


def scenario_of(one: Stored) -> Scenario:
    plain_keys = {"to": one.to_year, "note": one.note}
    optional = {"base_year": one.base_year, "schedules": one.schedule and STORED + one.schedule}
    return validated(
        one.assumptions | plain_keys | {key: value for key, value in optional.items() if value}, one.name
    )


def schedule_of(db: Database, scenario: Scenario) -> str | None:
    if not scenario.schedules:
        return None
    if not scenario.schedules.startswith(STORED):
        return schedules.read(Path(scenario.schedules))
    if csv := scenarios.schedule(db, scenario.schedules.removeprefix(STORED)):
        return csv
    raise PpsError(
        _("The schedule is in another database. Use “pps scenario export” there, which writes it to a file.")
    )


def definition(path: Path, name: str) -> Definition:
    with reading(path) as db:
        return as_dict(scenario_of(stored(db, name)))


def toml(path: Path, name: str) -> str:
    return to_toml(definition(path, name))


def listing(path: Path) -> Table:
    """`state` is "not run", "out of date" or "current"."""
    with reading(path) as db:
        known, runs = scenarios.everything(db), results.runs(db)
    rows = []
    for name, one in known.items():
        run = runs.get(name)
        state = "not run" if run is None else "out of date" if run.out_of_date else "current"
        rows.append(
            (
                name,
                run.base_year if run else one.base_year,
                one.to_year,
                state,
                run.draws if run else 0,
                one.note,
            )
        )
    table = pd.DataFrame(rows, columns=["name", "base_year", "to", "state", "draws", "note"])
    return Table(table.astype({"base_year": "Int64"}))


def save_in(db: Database, name: str, definition: Mapping[str, Any], replace: bool = False) -> str:
    name = stored(db, name).name if replace else _unused(db, name)
    scenario = validated(definition, name)
    base = base_of(db, scenario.base_year)
    known = {region.code: region for region in regions.of_base(db, base.id)}
    check_horizon(scenario.to, base.year, len(known))
    finder = Finder(known)
    for sections in (scenario, *scenario.regions.values()):
        for label in (sections.urban and sections.urban.regions) or ():
            finder.code(label)
    if len({finder.code(label) for label in scenario.regions}) < len(scenario.regions):
        raise PpsError(_("The scenario names one region twice. Put its keys under one name."))
    csv = schedule_of(db, scenario)
    keys = {key: value for key, value in as_dict(scenario).items() if isinstance(value, dict)}
    scenarios.save(
        db,
        Stored(
            name,
            scenario.to,
            scenario.base_year,
            scenario.note,
            keys,
            csv and scenarios.save_schedule(db, csv),
        ),
    )
    log.add(db, "edit scenario" if replace else "add scenario", name, [Note(to_toml(as_dict(scenario)))])
    return name


def _unused(db: Database, name: str) -> str:
    name = checked_name(name)
    if name in scenarios.everything(db):
        raise PpsError(_("There is a scenario “{name}” already. Edit it, or choose another name.", name=name))
    return name


def add(path: Path, name: str, definition: Mapping[str, Any]) -> None:
    with writing(path) as db:
        save_in(db, name, definition)


def edit(path: Path, name: str, definition: Mapping[str, Any]) -> None:
    """Replaces the definition. Stored results stay, marked out of date."""
    with writing(path) as db:
        save_in(db, name, definition, replace=True)


def copy(path: Path, name: str, new_name: str) -> None:
    with writing(path) as db:
        one = stored(db, name)
        scenarios.save(db, dataclasses.replace(one, name=_unused(db, new_name)))
        log.add(db, "copy scenario", f"{name} → {new_name}")


def rename(path: Path, name: str, new_name: str) -> None:
    with writing(path) as db:
        scenarios.rename(db, stored(db, name).name, _unused(db, new_name))
        log.add(db, "rename scenario", f"{name} → {new_name}")


def remove(path: Path, name: str) -> None:
    """The definition stays in the log."""
    with writing(path) as db:
        log.add(db, "remove scenario", name, [Note(to_toml(as_dict(scenario_of(stored(db, name)))))])
        scenarios.remove(db, name)


def export(path: Path, name: str, file: Path, overwrite: bool = False) -> list[Path]:
    """Writes the scenario as TOML, and its schedule, if it has one, as CSV beside it."""
    with reading(path) as db:
        scenario = scenario_of(stored(db, name))
        csv = schedule_of(db, scenario)
    beside = file.with_name(f"{file.stem}-schedules.csv")
    texts = {file: to_toml(as_dict(scenario) | ({"schedules": beside.name} if csv else {}))}
    if csv:
        texts[beside] = "\ufeff" + csv
    for target in texts:
        check_free(target, overwrite)
    for target, text in texts.items():
        with saving(target, overwrite) as draft:
            draft.write_text(text, encoding="utf-8")
    return list(texts)
