"""China's censuses, which pps ships, and what a system of regions is to be compared with."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from pps.model import life_table, reference, standards
from pps.model.arrays import BySexAge, Floats, aged
from pps.model.base import Base
from pps.model.reference import Nation
from pps.resources import shipped

PUBLISHED_LIFE_EXPECTANCY = {2010: 74.8, 2020: 77.93}
RANKS = ("县", "旗", "盟", "自治州", "自治区")
"""Endings that only places in mainland China have."""
UNDER_COUNT = 2.0
"""Years of life expectancy above the published one, from which deaths are doubted."""


@cache
def china() -> Nation:
    def read(year: int) -> Floats:
        file = shipped("sample_db") / "china" / f"china-{year}.csv"
        return np.loadtxt(file, delimiter=",", skiprows=1, usecols=3, encoding="utf-8").reshape(2, -1)

    # That of 2020 is the census year's mean, half a year before the count. Births were falling, so the
    # infants at the count are those of the half year before, continued.
    mean = read(2020)
    later = aged(mean) * (1 - standards.death_probabilities(mean.shape[-1]))
    later[:, 0] = mean[:, 0] ** 2 / mean[:, 1]
    return Nation({2010: read(2010), 2020: (mean + later) / 2}, PUBLISHED_LIFE_EXPECTANCY)


@dataclass(frozen=True)
class Comparison:
    larger: Floats | None
    """[sex, age]: China, for regions that are part of it; else their own sum; None for a region alone."""
    nation: Floats | None = None
    """China's people, where the regions are part of it."""
    whole: bool = False
    """Whether they are all of China, which migration hardly enters or leaves."""

    @classmethod
    def of_base(cls, base: Base) -> "Comparison":
        return cls.of(base.year, base.population, base.chinese)

    @classmethod
    def of(cls, year: int, people: BySexAge, chinese: bool | None) -> "Comparison":
        """Where it is not known whether they are `chinese`, their cohorts tell."""
        summed, nation = people.sum(axis=0), china().people(year, people.shape[-1])
        own = summed if len(people) > 1 else None
        if nation is None or not (reference.resembles(summed, nation) if chinese is None else chinese):
            return cls(own)
        whole = reference.is_whole(summed, nation)
        return cls(own if whole else nation, nation, whole)

    @property
    def chinese(self) -> bool:
        return self.nation is not None

    def mortality(self, year: int, ages: int) -> Floats:
        """[sex, age], for regions that know none of their own."""
        return china().mortality(year, ages) if self.chinese else standards.death_probabilities(ages)

    def under_counted(self, year: int, death_probability: Floats) -> bool:
        """Whether Chinese regions with this mortality outlive the nation by more than is likely."""
        e0 = life_table.life_expectancy(death_probability).mean()
        return bool(self.chinese and e0 > china().published(year) + UNDER_COUNT)
