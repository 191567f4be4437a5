"""A larger population that a region is compared with, and whether the region is part of it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pps.model import life_table, splitting, standards
from pps.model.arrays import BySexAge, Floats, aged, persons, with_ages

FARTHEST = 15
"""Years from its nearest census within which a nation's people can be told."""
LIKENESS = 0.15
WHOLE = 0.9
"""The share of the nation from which a system of regions is the nation."""


@dataclass(frozen=True)
class Nation:
    censuses: Mapping[int, Floats]
    """By year, [sex, age]."""
    life_expectancy: Mapping[int, float]
    """As published for those years, for both sexes."""

    def published(self, year: int) -> float:
        """The life expectancy of any year, along the line through the last two."""
        (first, early), (last, late) = sorted(self.life_expectancy.items())[-2:]
        return late + (year - last) * (late - early) / (last - first)

    def mortality(self, year: int, ages: int) -> Floats:
        """[sex, age]: the standard pattern at that life expectancy, with its gap between the sexes."""
        standard = standards.death_probabilities(ages)
        own = life_table.life_expectancy(standard)
        return life_table.with_life_expectancy(standard, own - own.mean() + self.published(year))

    def people(self, year: int, ages: int) -> Floats | None:
        """From the last census up to that year, so that a backtest sees no later one; else from the first."""
        census = max((one for one in self.censuses if one <= year), default=min(self.censuses))
        if abs(year - census) > FARTHEST:
            return None
        people = self.censuses[census]
        surviving = 1 - self.mortality(census, people.shape[-1])
        for _ in range(year - census):
            people = np.concatenate([people[:, :1], (aged(people) * surviving)[:, 1:]], axis=1)
        for _ in range(census - year):
            people = np.concatenate([(people / surviving)[:, 1:], people[:, -1:] / 2], axis=1)
        return with_ages(people, ages)


def resembles(people: Floats, nation: Floats) -> bool:
    """Whether a population, [sex, age], has the nation's large and small cohorts.

    Famines and booms mark every region of a country alike, so its five-year groups run more smoothly as
    shares of the nation's than by themselves. Those of another country run less so.
    """
    if people.shape[-1] <= 75:
        return False
    own, national = (np.log(one[:, 20:75].reshape(2, -1, 5).sum(axis=(0, 2)) + 1) for one in (people, nation))
    alone, as_shares = (np.sqrt(np.mean(np.diff(series, 2) ** 2)) for series in (own, own - national))
    return bool(as_shares < alone * np.exp(LIKENESS))


def is_whole(people: BySexAge, nation: Floats) -> bool:
    return bool(WHOLE < people.sum() / persons(nation) < 1 / WHOLE)


def regrouped(people: BySexAge) -> BySexAge:
    """Split anew from five-year groups, so that populations given in different detail compare."""
    ages = people.shape[-1]
    starts, rows = np.arange(0, min(ages, 86), 5), people.reshape(-1, ages)
    groups = np.add.reduceat(rows, starts, axis=-1)
    return splitting.split_people(groups, starts, ages, np.arange(len(rows)) % 2).reshape(people.shape)
