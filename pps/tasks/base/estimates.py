"""`--estimate-migration auto`: the best that the data allows, for the regions that recorded none."""

import numpy as np

from pps.errors import Note, warn
from pps.i18n import _
from pps.model import estimates, series
from pps.model.arrays import BySexAge, Floats, has_value, persons
from pps.model.base_migration import Migration, balance
from pps.model.measures import mean_of_years
from pps.model.roll import REMEMBERED
from pps.store import observations
from pps.store.database import Database
from pps.tasks.base.nation import china
from pps.tasks.base.observed import Observed
from pps.tasks.base.vital_rates import Vital
from pps.tasks.base.window import Window

LONGEST_INTERVAL = 20
BEST_INTERVAL = 10
SHARED_KEPT = 0.5
"""Of the change that a system's regions share. The rest is taken for error in mortality and the counts."""


def best_estimate(db: Database, window: Window, migration: Migration) -> None:
    if migration.movers.moves is not None or not migration.lacking.any():
        window.notes.append(Note(_("Migration is recorded, so none was estimated.")))
        return
    everyone = migration.lacking.all()
    if not (window.against.whole and window.tree.leaves == 1):
        _from_censuses(db, window, migration)
    _from_structure(window, migration)
    _from_totals(window, migration)
    if (rough := migration.sources == "structure").any():
        text = _(
            "One census tells little of how many come to or leave {regions}. Import an earlier one, or roll "
            "the base on yearly totals.",
            regions=window.names(rough),
        )
        window.notes.append(warn(text, "roll"))
    if everyone and window.against.whole and window.tree.leaves > 1 and not migration.lacking.any():
        migration.close()
        window.notes.append(Note(_("These regions make up China, so their migration sums to zero.")))


def census(db: Database, window: Window, year: int) -> Floats:
    """[node, sex, age] in a year outside the window; NaN where it has none."""
    tree, table = window.tree, observations.ages(db, year, year, window.tree.codes)
    table = table.assign(place=table.region.map(tree.index).astype(int))
    return tree.filled(Observed(table, len(tree), window.ages).people("population").values)


def _from_censuses(db: Database, window: Window, migration: Migration) -> None:
    years = [y for y in observations.population_years(db) if 0 < window.year - y <= LONGEST_INTERVAL]
    dying = None
    for year in sorted(years, key=lambda year: abs(window.year - year - BEST_INTERVAL)):
        first = census(db, window, year)[: window.tree.leaves]
        if not (used := migration.lacking & has_value(first) & ~window.broad).any():
            continue
        dying = _mortality(window, migration) if dying is None else dying
        estimate = np.full_like(first, np.nan)
        estimate[used] = _between(
            window, year, first[used], window.leaves[used], dying[used], migration.turnover[used]
        )
        migration.take_estimate(estimate, "censuses")
        text = _(
            "Migration is estimated from the populations of {first} and {year}.", first=year, year=window.year
        )
        window.notes.append(Note(text))
        if not migration.lacking.any():
            break


def _mortality(window: Window, migration: Migration) -> BySexAge:
    own = Vital(window, migration.by_year()).mortality().probability
    return np.where(np.isnan(own), window.against.mortality(window.year, window.ages), own)


def _between(
    window: Window, year: int, first: BySexAge, second: BySexAge, dying: BySexAge, turnover: BySexAge
) -> BySexAge:
    years, against = window.year - year, window.against
    national = against.chinese and not against.whole
    then = china().people(year, window.ages) if national else None
    common = dying.mean(axis=0)
    if then is not None and against.nation is not None:
        shared = estimates.surplus(then, against.nation, common, years)
    elif len(first) > 1:
        then = first.sum(axis=0)
        shared = estimates.surplus(then, second.sum(axis=0), common, years) * (
            1 if against.whole else 1 - SHARED_KEPT
        )
    else:
        shared = np.zeros(())
    if then is not None:
        first = first - estimates.students(first, then, persons(turnover) > 0)
    gained = estimates.surplus(first, second - turnover, dying, years) - shared
    gained = estimates.without_missed_children(gained, years)
    return estimates.migrants(second - turnover, estimates.from_surplus(gained, years))


def _from_structure(window: Window, migration: Migration) -> None:
    against = window.against
    if against.larger is None or window.ages <= 50 or not (used := migration.lacking & ~window.broad).any():
        return
    residents = window.leaves - migration.turnover
    estimate = estimates.migrants(residents, estimates.from_structure(residents, against.larger))
    migration.take_estimate(np.where(used[:, None, None], estimate, np.nan), "structure")
    if against.chinese and not against.whole:
        text = _("Migration by age is estimated from one census, by comparing its ages with China's.")
    else:
        text = _(
            "Migration by age is estimated from one census, by comparing each region's ages with their sum."
        )
    window.notes.append(Note(text))


def _from_totals(window: Window, migration: Migration) -> None:
    """The mean of the last years' balances, without a year in which the series breaks."""
    span = max(window.options.pool, REMEMBERED)
    years = range(window.year - span - 5, window.year + 1)
    size = window.total("total", years)
    size[-1] = np.where(np.isnan(size[-1]), persons(window.population[-1]), size[-1])
    births, deaths = (
        window.yearly_events(*names, years[1:])
        for names in (("births", "birth_rate"), ("deaths", "death_rate"))
    )
    net = np.where(series.jumps(size.T).T[1:] == 0, balance(size, births, deaths), np.nan)[-span:]
    # As in a roll, the years that are missing count as one in which nobody moved.
    seen = np.isfinite(net).sum(axis=0)
    mean = mean_of_years(net) * seen / np.minimum(seen + 1, span)
    migration.take_totals(mean[None], "balance", migration.sources == "structure")
    if (used := migration.sources == "balance").any():
        text = _(
            "The net migration of {regions} is what births and deaths leave of the yearly totals, "
            "over up to {years} years.",
            regions=window.names(used),
            years=span,
        )
        window.notes.append(Note(text))
