"""A run's uncertainty: as the scenario states it, or from the region's history, or the defaults."""

from dataclasses import replace

import numpy as np

from pps.errors import Note, PpsError
from pps.i18n import _
from pps.model import uncertainty as model
from pps.model.arrays import Floats, ratio
from pps.model.plan import Plan
from pps.model.uncertainty import Drift, Uncertainty
from pps.store.database import Database
from pps.tasks.base import history
from pps.tasks.scenarios.planner import Planner

LONGEST_HISTORY = 30


def uncertainty_of(db: Database, planner: Planner, plan: Plan, pooled: int) -> tuple[Uncertainty, list[Note]]:
    """`pooled` is how many years the base's rates come from."""
    base, leaves = planner.base, planner.tree.leaves
    past = history.observed(
        db, base.tree, range(base.year - LONGEST_HISTORY, base.year + 1), base.ages
    ).totals
    births, deaths, size, net = (
        past[name][:leaves] for name in ("births", "deaths", "total", "net_migration")
    )
    fertility = model.walk(births, size, model.FERTILITY, trend=False)
    mortality = model.walk(deaths, size, model.MORTALITY, trend=True)

    def stated(key: str, otherwise: Floats) -> Floats:
        path = planner.path(f"uncertainty.{key}")
        return otherwise if path is None else np.where(np.isnan(path[0]), otherwise, path[0])

    persistence = stated("persistence", np.full(leaves, model.PERSISTENCE))
    migration = model.swing(ratio(net, size, np.nan), base, persistence)
    estimated = migration.shock / np.sqrt(1 - persistence**2)
    # A region that the scenario closes stays closed.
    spread = stated("migration", estimated * (plan.migration != Plan.NONE))
    drifts: list[Drift] = [
        replace(fertility, shock=stated("fertility", fertility.shock)),
        replace(mortality, shock=stated("mortality", mortality.shock)),
        replace(migration, shock=spread * np.sqrt(1 - persistence**2)),
    ]
    for given in planner.given("uncertainty.correlation"):
        if given.node != base.tree.top:
            raise PpsError(
                _("uncertainty.correlation holds for the whole system. Move it out of the region's section.")
            )
        drifts = [replace(drift, correlation=given.value) for drift in drifts]
    note = _(
        "Uncertainty: fertility {fertility:.1%} and mortality {mortality:.1%} a year, net "
        "migration {migration:.2%} of the "
        "population. Years of history: {years}; where there are few, the defaults serve.",
        fertility=drifts[0].shock.mean(),
        mortality=drifts[1].shock.mean(),
        migration=spread.mean(),
        years=int(np.median(np.isfinite(net).sum(axis=1))),
    )
    link = model.link(births, size, ratio(net, size, np.nan))
    return Uncertainty(drifts[0], drifts[1], drifts[2], pooled, link), [Note(note)]
