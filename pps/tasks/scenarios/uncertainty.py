"""A run's uncertainty: as the scenario states it, or from the region's history, or the defaults."""

from dataclasses import replace

import numpy as np

from pps.errors import Note, PpsError
from pps.i18n import _
from pps.model import carrying
from pps.model import uncertainty as model
from pps.model.arrays import Floats, persons, ratio
from pps.model.base import Base
from pps.model.plan import Plan
from pps.model.uncertainty import Drift, Nesting, Uncertainty
from pps.store.database import Database
from pps.tasks.base import history
from pps.tasks.base.estimates import BEST_INTERVAL
from pps.tasks.base.nation import Comparison
from pps.tasks.scenarios.planner import Planner

LONGEST_HISTORY = 30


def usual_spread(base: Base, against: Comparison) -> Floats:
    """By node, that of the yearly net migration rate, before any yearly history is heard."""
    spread = model.usual_migration(base.tree.add_up(persons(base.population)), against.chinese)
    factor = np.full(len(spread), model.turbulence(base, against.chinese))
    if against.whole:
        factor[-1] = model.CALMEST
    spread *= factor
    return spread


def uncertainty_of(db: Database, planner: Planner, plan: Plan, pooled: int) -> tuple[Uncertainty, list[Note]]:
    """`pooled` is how many years the base's rates come from."""
    base, tree, leaves = planner.base, planner.tree, slice(0, planner.tree.leaves)
    past = history.observed(db, tree, range(base.year - LONGEST_HISTORY, base.year + 1), base.ages).totals
    births, deaths, size = (past[name] for name in ("births", "deaths", "total"))
    net, people = ratio(past["net_migration"], size, np.nan), tree.add_up(persons(base.population))

    def stated(key: str, otherwise: Floats) -> Floats:
        """By node."""
        values = np.full(len(tree), np.nan)
        for given in planner.given(f"uncertainty.{key}"):
            values[given.node] = given.value
        source = tree.nearest(~np.isnan(values))
        return np.where(source >= 0, values[source], otherwise)

    against = Comparison.of_base(base)
    usual = model.CHINA_FERTILITY if against.chinese else model.FERTILITY
    fertility = stated("fertility", model.walk(births, size, usual, trend=False))
    mortality = stated("mortality", model.walk(deaths, size, model.MORTALITY, trend=True))
    persistence = stated("persistence", np.full(len(tree), model.PERSISTENCE))
    chance = ratio(tree.add_up(persons(np.abs(base.migrants))), people**2)
    spread = model.swing(net, chance, usual_spread(base, against), persistence)
    # A region that the scenario closes stays closed, and so does a closed system as a whole.
    spread[tree.add_up((plan.ways != carrying.NONE) * 1.0) == 0] = 0
    if plan.closed is not None:
        spread[-1] = 0
    spread, correlation = stated("migration", spread), _correlation(planner)

    def drift(shock: Floats, persistence: Floats) -> Drift:
        together = Nesting(tree, people, shock) if correlation is None else correlation
        return Drift(shock[leaves], persistence[leaves], together)

    note = _(
        "Uncertainty: fertility {fertility:.1%} and mortality {mortality:.1%} a year, net "
        "migration {migration:.2%} of the "
        "population. Years of history: {years}; where there are few, the defaults serve.",
        fertility=fertility[leaves].mean(),
        mortality=mortality[leaves].mean(),
        migration=spread[leaves].mean(),
        years=int(np.median(np.isfinite(net[leaves]).sum(axis=1))),
    )
    doubt = Uncertainty(
        drift(fertility, np.ones(len(tree))),
        drift(mortality, np.ones(len(tree))),
        replace(
            drift(spread * np.sqrt(1 - persistence**2), persistence),
            fade=np.where((plan.ways == carrying.FADING) & (base.moves is None), carrying.FADE, 1.0),
        ),
        (pooled, pooled, _migration_years(base, pooled)),
        model.link(births[leaves], size[leaves], net[leaves]),
    )
    return doubt, [Note(note)]


def _migration_years(base: Base, pooled: int) -> int:
    if base.recent is not None:
        return len(base.recent)
    return BEST_INTERVAL if "censuses" in base.sources["migration"] else pooled


def _correlation(planner: Planner) -> float | None:
    stated = list(planner.given("uncertainty.correlation"))
    if any(given.node != planner.tree.top for given in stated):
        raise PpsError(
            _("uncertainty.correlation holds for the whole system. Move it out of the region's section.")
        )
    return stated[-1].value if stated else None
