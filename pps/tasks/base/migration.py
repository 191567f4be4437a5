"""What the observations say of migration, put to the model."""

import numpy as np

from pps.errors import Note, PpsError
from pps.i18n import _
from pps.model import standards
from pps.model.arrays import Floats, persons
from pps.model.base_migration import Migration, balance
from pps.store import observations
from pps.store.database import Database
from pps.tasks.base.movers import movers_of
from pps.tasks.base.observed import Observed
from pps.tasks.base.vital_rates import Vital
from pps.tasks.base.window import Window

LONGEST_INTERVAL = 20


def migration_of(db: Database, window: Window) -> Migration:
    migration, estimate = _recorded(db, window), window.options.estimate_migration
    if estimate == "totals":
        migration.take_totals(_balance(db, window), "balance")
    elif estimate:
        _from_censuses(db, window, migration, closed=estimate == "census-survival")
    if migration.lacking.any() and migration.movers.moves is None:
        note = _(
            "No migration is recorded for {regions}, so none is projected. A scenario can set it, "
            "or --estimate-migration can derive it.",
            regions=window.names(migration.lacking),
        )
        window.notes.append(Note(note, warning=not migration.lacking.all()))
    return migration


def _recorded(db: Database, window: Window) -> Migration:
    movers, mobility = movers_of(db, window), standards.mobility(window.ages)
    recorded = window.events("net_migration", mobility)
    migration = Migration(window.tree, window.leaves, movers, recorded, window.options.smooth)
    overruled = migration.take_stated(
        window.events("migrants", mobility), window.flat_rates("migration_rate")
    )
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
    counted = np.concatenate([persons(_census(db, window, years[0]))[None], persons(window.population)])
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
    first = None if year is None else _census(db, window, year)[:leaves]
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


def _census(db: Database, window: Window, year: int) -> Floats:
    """[node, sex, age] in a year outside the window; NaN where it has none."""
    tree, table = window.tree, observations.ages(db, year, year, window.tree.codes)
    table = table.assign(place=table.region.map(tree.index).astype(int))
    return tree.filled(Observed(table, len(tree), window.ages).people("population").values)
