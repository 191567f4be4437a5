"""What the observations say of migration, put to the model."""

import numpy as np

from pps.errors import Note, PpsError
from pps.i18n import _
from pps.model import estimates, standards
from pps.model.arrays import Flags, Floats, persons
from pps.model.base_migration import Migration, balance
from pps.numerals import format_number
from pps.store import observations
from pps.store.database import Database
from pps.tasks.base.estimates import LONGEST_INTERVAL, best_estimate, census
from pps.tasks.base.movers import movers_of
from pps.tasks.base.vital_rates import Vital
from pps.tasks.base.window import Window


def migration_of(db: Database, window: Window) -> Migration:
    migration, estimate = _recorded(db, window), window.options.estimate_migration
    if estimate == "auto":
        best_estimate(db, window, migration)
    elif estimate in ("life-table", "census-survival"):
        _from_censuses(db, window, migration, closed=estimate == "census-survival")
    elif estimate == "totals":
        migration.take_totals(_balance(db, window), "balance")
    migration.keep_turnover()
    if migration.lacking.any() and migration.movers.moves is None and not window.against.whole:
        regions = window.names(migration.lacking)
        if estimate == "auto":
            note = _(
                "Nothing tells of the migration of {regions}, so none is projected. "
                "Import an earlier census, yearly totals, or the regions around it. "
                "If it is in China, say so with --country.",
                regions=regions,
            )
        else:
            note = _(
                "No migration is recorded for {regions}, so none is projected. "
                "--estimate-migration auto can derive it, or a scenario can set it.",
                regions=regions,
            )
        window.notes.append(Note(note, estimate == "auto" or not migration.lacking.all(), "roll"))
    return migration


def _find_turnover(window: Window, migration: Migration, stated_migrants: Flags) -> None:
    """An exported base states it. Recorded moves and rates have it in them, and do not fade."""
    stated = window.events("turnover", np.ones(window.ages))
    leaves, larger = slice(0, window.tree.leaves), window.against.larger
    if larger is not None and migration.movers.moves is None:
        free = ~(migration.as_rates | stated_migrants[leaves] | window.broad)
        migration.turnover = estimates.students(window.leaves, larger) * free[:, None, None]
    given = stated.given[-1, leaves]
    migration.turnover[given] = np.minimum(stated.values[-1, leaves], window.leaves)[given]
    if (found := (persons(migration.turnover) > 0) & ~given).any():
        text = _(
            "{people} people of 16 to 26 in {regions} are taken for students, who stay their age. "
            "A scenario can say otherwise, with migration.turnover.",
            people=format_number(migration.turnover[found].sum(), 0),
            regions=window.names(found),
        )
        window.notes.append(Note(text))


def _recorded(db: Database, window: Window) -> Migration:
    movers, mobility = movers_of(db, window), standards.mobility(window.ages)
    recorded = window.events("net_migration", mobility)
    migration = Migration(window.tree, window.leaves, movers, recorded, window.options.smooth)
    stated = window.events("migrants", mobility)
    overruled = migration.take_stated(stated, window.flat_rates("migration_rate"))
    _find_turnover(window, migration, stated.given[-1])
    if overruled.any():
        text = _(
            "Migration is given as counts and as rates for {regions}; the counts are used.",
            regions=window.names(overruled),
        )
        window.notes.append(Note(text))
    migration.hand_down()
    migration.take_totals(window.total("net_migration"), "totals")
    return migration


def _balance(db: Database, window: Window) -> Floats:
    def events(name: str, rate: str) -> Floats:
        stated = window.yearly_events(name, rate)
        return np.where(np.isnan(stated), persons(window.events(name, np.ones(window.ages)).values), stated)

    years = range(window.years[0] - 1, window.year + 1)
    counted = np.concatenate([persons(census(db, window, years[0]))[None], persons(window.population)])
    size = np.where(np.isnan(window.total("total", years)), counted, window.total("total", years))
    net = balance(size, events("births", "birth_rate"), events("deaths", "death_rate"))
    if np.isnan(net).all():
        raise PpsError(
            _(
                "Estimating migration from totals needs the births, deaths and total "
                "of {year}, and the total of the year before. Import them.",
                year=window.year,
            )
        )
    return net


def _from_censuses(db: Database, window: Window, migration: Migration, closed: bool) -> None:
    dying, leaves = Vital(window, migration.by_year()).mortality().probability, window.tree.leaves
    earlier = [
        y for y in observations.population_years(db) if window.year - LONGEST_INTERVAL <= y < window.year
    ]
    year = max((y for y in earlier if y <= window.years[0] - 1), default=min(earlier, default=None))
    first = None if year is None else census(db, window, year)[:leaves]
    if year is None or first is None or np.isnan(first).any():
        raise PpsError(
            _(
                "Estimating migration by survival ratios needs an earlier population by age for every "
                "region, at most {most} years before {year}. Import one.",
                most=LONGEST_INTERVAL,
                year=window.year,
            )
        )
    if closed and leaves < 2:
        raise PpsError(
            _("Census survival ratios need several regions that together are closed. Use life-table.")
        )
    if not closed and np.isnan(dying).any():
        raise PpsError(
            _(
                "The life-table method needs mortality. "
                "Import deaths or a life expectancy, or use census-survival."
            )
        )
    migration.take_census(first, window.year - year, dying, closed)
    text = _(
        "Migration is estimated from the populations of {first} and {year}.", first=year, year=window.year
    )
    window.notes.append(Note(text))
