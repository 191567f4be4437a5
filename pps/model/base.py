"""A base year: the people, what happened to them, and the rates that a projection starts from."""

from dataclasses import dataclass, field

import numpy as np

from pps.model.arrays import FEMALE, TRACE, ByAge, ByRegion, BySexAge, Flags, Floats, male_share, ratio
from pps.model.engine import Year
from pps.model.migration import Moves
from pps.model.tree import Tree


@dataclass(frozen=True)
class Base:
    """Arrays hold the tree's leaves. Deaths, births and their probabilities are NaN where unknown."""

    year: int
    tree: Tree
    population: BySexAge
    deaths: BySexAge
    births: ByAge
    net_migration: BySexAge
    """In the base year, moves inside the system included."""
    death_probability: BySexAge
    birth_probability: ByAge
    mortality_decay: BySexAge
    sex_ratio: ByRegion
    migrants: BySexAge
    """Yearly net migration with the outside, as counts."""
    migration_rate: BySexAge
    """The same as rates."""
    as_rates: Flags
    """Which of the two each region is projected on."""
    moves: Moves | None = None
    sources: dict[str, list[str]] = field(default_factory=dict)
    """For mortality, fertility and migration, where each region's rates came from."""
    turnover: BySexAge | None = None
    """Students and others who stay their age. `migrants` holds the flows that renew them."""
    recent: Floats | None = None
    """[year, region]: after a roll, the yearly net migration that `migrants` is the mean of."""
    chinese: bool | None = None
    """Whether the regions are in China; None for a base from before that was kept."""

    @property
    def ages(self) -> int:
        return int(self.population.shape[-1])

    @property
    def cohort(self) -> BySexAge:
        return cohort_of(self.population, self.deaths, self.net_migration)

    @property
    def closed(self) -> bool:
        """Whether the regions' migration with the outside is really with each other."""
        gross = np.abs(self.migrants).sum()
        return bool(gross > 0 and np.abs(self.migrants.sum(axis=0)).sum() < 1e-6 * gross)

    def as_year(self) -> Year:
        return Year(
            self.cohort,
            self.births,
            self.deaths,
            self.net_migration,
            self.population,
            self.death_probability,
            self.birth_probability,
            male_share(self.sex_ratio),
        )

    def with_parents(self) -> dict[str, Floats]:
        """Every array by node. A parent's counts are sums, and its rates are weighted by exposure."""
        add_up, weight = self.tree.add_up, self.cohort + TRACE
        names = ("population", "deaths", "births", "net_migration", "migrants")
        arrays = {name: add_up(getattr(self, name)) for name in names}
        weights = dict.fromkeys(("death_probability", "migration_rate", "mortality_decay"), weight)
        weights |= {"birth_probability": weight[:, FEMALE], "sex_ratio": weight[:, FEMALE, 0]}
        for name, exposure in weights.items():
            rates = getattr(self, name)
            arrays[name] = ratio(add_up(rates * exposure), add_up(exposure))
            arrays[name][: self.tree.leaves] = rates
        return arrays


def cohort_of(population: BySexAge, deaths: BySexAge, net_migration: BySexAge) -> BySexAge:
    """The people who began the year, by the paper's equation 1. Unknown events count as none."""
    return np.maximum(population + np.nan_to_num(deaths) - np.nan_to_num(net_migration), 0)
