"""How a base's migration is carried on into the years ahead."""

from dataclasses import dataclass

import numpy as np

from pps.model import standards
from pps.model.arrays import BySexAge, Floats, aged, ratio
from pps.model.base import Base, cohort_of

COUNTS, RATES, NONE, FADING = 0.0, 1.0, 2.0, 3.0
"""In the order of the choices of `migration.method`."""

HALF_LIFE = 15
FADE: float = 0.5 ** (1 / HALF_LIFE)
"""What is left of the past's migration after a year."""
STEEPEST = (-0.3, 0.03)
"""The most that fading migration takes from a cohort in a year, and the most that it adds as a rate."""


def renewal(staying: BySexAge, death_probability: BySexAge | None = None) -> BySexAge:
    """The yearly net migrants by which a group keeps its numbers at each age."""
    dying = standards.death_probabilities(staying.shape[-1])
    if death_probability is not None:
        dying = np.where(np.isnan(death_probability), dying, death_probability)
    return staying - aged(staying) * (1 - dying)


@dataclass
class Carried:
    """For a block of leaves: a part that lasts and a part that fades, each as rates and as counts."""

    rate: BySexAge
    counts: BySexAge
    fading_rate: BySexAge
    fading_counts: BySexAge
    staying: BySexAge
    renewal: BySexAge

    @classmethod
    def of(cls, base: Base, leaves: slice, way: Floats, declared: BySexAge | None) -> "Carried":
        """`declared` are groups that turn over, in place of the base's; NaN for a region that keeps those.

        Fading takes losses as ratios, which empty no cohort, and large gains as differences, which do not
        compound (Hauer, 2019). Small gains follow the cohort's size, as the larger population's cohorts do.
        """
        way, migrants = way[:, None, None], base.migrants[leaves]
        fades, held = way == FADING, (way == COUNTS) | (way == RATES)
        none = np.zeros((5, *migrants.shape))
        carried = cls(base.migration_rate[leaves] * (way == RATES), migrants * (way == COUNTS), *none[:4])
        found = none[4] if base.turnover is None else base.turnover[leaves]
        if base.turnover is not None or declared is not None:
            carried.staying = found * (way != NONE)
            if declared is not None:
                carried.staying = np.where(np.isnan(declared[leaves]), carried.staying, declared[leaves])
            carried.renewal = renewal(carried.staying, base.death_probability[leaves])
            # Counts and rates hold the base's own renewal already.
            carried.counts += carried.renewal - held * renewal(found, base.death_probability[leaves])
        if fades.any():
            cohort = cohort_of(base.population[leaves], base.deaths[leaves], base.net_migration[leaves])
            rest, residents = (migrants - renewal(found)) * fades, np.maximum(cohort - aged(found), 0)
            carried.fading_rate = np.clip(ratio(rest, residents), *STEEPEST)
            large = np.maximum(rest - STEEPEST[1] * residents, 0)
            carried.fading_counts = large - carried.fading_rate * aged(carried.staying)
        return carried
