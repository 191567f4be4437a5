"""Building a base year from the observations."""

from datetime import date
from pathlib import Path

import numpy as np

from pps.errors import Note, warn
from pps.i18n import _
from pps.model import inheritance, rates
from pps.model.arrays import BySexAge
from pps.model.base import Base, cohort_of
from pps.options import BaseOptions
from pps.store import bases, log, observations, regions, sources, warnings
from pps.store.database import Database, reading, writing
from pps.tasks.base import doubts, levels
from pps.tasks.base.migration import migration_of
from pps.tasks.base.vital_rates import Vital
from pps.tasks.base.window import Window
from pps.tasks.common.lookup import region_name
from pps.text import listed


def assemble(db: Database, year: int, options: BaseOptions) -> tuple[Base, list[Note]]:
    window = Window.load(db, year, options)
    migration = migration_of(db, window)
    vital = Vital(window, migration.by_year())
    mortality = vital.mortality()
    fertility, sex_ratio = vital.fertility(mortality.events), vital.sex_ratio()
    net = migration.in_base_year(mortality.events)
    population = _at_year_end(window, mortality.of_the_year, fertility.probability, sex_ratio, net)
    migrants, migration_rate = migration.counts_and_rates(cohort_of(population, mortality.events, net))
    base = Base(
        year=year,
        tree=window.tree,
        population=population,
        deaths=mortality.events,
        births=fertility.events,
        net_migration=net,
        death_probability=mortality.probability,
        birth_probability=fertility.probability,
        mortality_decay=inheritance.from_nearest(window.tree, window.flat_rates("mortality_decay")),
        sex_ratio=sex_ratio,
        migrants=migrants,
        migration_rate=migration_rate,
        as_rates=migration.as_rates,
        moves=migration.movers.moves,
        sources={
            "mortality": mortality.sources,
            "fertility": fertility.sources,
            "migration": migration.sources.tolist(),
        },
        turnover=np.minimum(migration.turnover, population) if migration.turnover.any() else None,
        chinese=window.against.chinese,
    )
    return base, list(
        dict.fromkeys(
            [
                *doubts.summary(window, base),
                *window.notes,
                *doubts.of_base(window, base),
                *levels.doubts_of(window, base, fertility.of_children),
            ]
        )
    )


def _at_year_end(
    window: Window, dying: BySexAge, bearing: BySexAge, sex_ratio: BySexAge, net: BySexAge
) -> BySexAge:
    table = window.table
    dated = table[(table.year == window.year) & table.population.notna() & table.counted_on.notna()]
    population = window.leaves.copy()
    for text, codes in dated.groupby("counted_on").region.unique().items():
        day, end = date.fromisoformat(str(text)), date(window.year, 12, 31)
        rows = [node for code in codes if (node := window.tree.index[code]) < window.tree.leaves]
        if day.year != window.year or day == end or not rows:
            continue
        part = (end - day).days / end.timetuple().tm_yday
        population[rows] = rates.to_year_end(
            population[rows], part, dying[rows], bearing[rows], sex_ratio[rows], net[rows]
        )
        window.notes.append(
            Note(_("The count of {day} was moved to 31 December at the base's rates.", day=day))
        )
        if np.isnan(dying[rows]).any() or np.isnan(bearing[rows]).any():
            window.notes.append(
                Note(_("For lack of rates, that used standard mortality, or kept age 0 as counted."))
            )
    return population


def build(path: Path, year: int, options: BaseOptions = BaseOptions()) -> list[Note]:
    with writing(path) as db:
        notes = build_in(db, year, options)
        log.add(db, "build", str(year), notes)
    return notes


def build_in(db: Database, year: int, options: BaseOptions) -> list[Note]:
    current = bases.standing(db)
    base, notes = assemble(db, year, options)
    key = bases.save(db, base, "built", options)
    read = sources.of_years(db, year - options.pool + 1, year)
    warnings.save(
        db, "base", key, [*(note for one in read for note in warnings.load(db, "source", one)), *notes]
    )
    if current:
        lost = [one for one in regions.of_base(db, current.id) if one.code not in base.tree.index]
        if lost := [one for one in lost if one.code != regions.TOP]:
            names = listed(map(region_name, lost))
            notes.append(
                warn(_("Left out, having no population in {year}: {regions}.", year=year, regions=names))
            )
    unknown = "none" in (*base.sources["mortality"], *base.sources["fertility"])
    if unknown and (others := [other for other in observations.vital_years(db) if other != year]):
        text = _(
            "Deaths or births by age are stored for {years}. An earlier year's rates count with --pool; "
            "counts need the population of their own year too.",
            years=listed(others),
        )
        notes.append(Note(text))
    if current and current.year > year:
        notes.append(warn(_("The current base was {old} and is now {year}.", old=current.year, year=year)))
    return list(dict.fromkeys(notes))


def options_of(path: Path, year: int | None) -> BaseOptions:
    """Those that the year's base, or the current one, was built with; else those that the menus offer."""
    with reading(path) as db:
        base = bases.standing(db, year)
    return base.options if base else BaseOptions(estimate_migration="auto")
