"""What a database holds: its base, regions, scenarios and runs."""

from dataclasses import dataclass
from pathlib import Path

from pps.store import bases, observations, regions, results, scenarios
from pps.store.database import reading
from pps.store.regions import Region
from pps.store.results import Run
from pps.tasks.common.lookup import named, region_of


@dataclass(frozen=True)
class Overview:
    base_year: int | None
    """Of the current base; None in an empty database."""
    top: Region | None
    ages: int
    """The open age plus one."""
    population_years: list[int]
    """Those for which a base can be built."""
    scenarios: list[str]
    runs: dict[str, Run]


def overview(path: Path) -> Overview:
    with reading(path) as db:
        base, runs = bases.standing(db), results.runs(db)
        top = named(region_of(db, base.id, base.top)) if base else None
        years, names = observations.population_years(db), list(scenarios.everything(db))
    return Overview(base.year if base else None, top, base.ages if base else 0, years, names, runs)


def region_list(path: Path, scenario: str | None = None) -> list[Region]:
    """The regions of the current base, or of the base that a scenario was run on."""
    with reading(path) as db:
        run, base = results.runs(db).get(scenario or ""), bases.standing(db)
        return [named(one) for one in regions.of_base(db, run.base if run else base.id if base else 0)]


def region_by_code(path: Path, code: str) -> Region:
    """The region of a code that a table holds."""
    with reading(path) as db:
        return named(regions.by_code(db, code))
