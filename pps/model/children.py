"""Fertility as a region's own young children tell it, by reverse survival."""

from dataclasses import dataclass

import numpy as np

from pps.model import smoothing, standards
from pps.model.arrays import FEMALE, ByAge, ByRegion, BySexAge, Flags, Floats, Ints, ratio
from pps.model.tree import Groups

OLDEST = 15
"""Children under this age say something of present fertility."""
NOISE = 0.15
"""How far, in logarithms, children stray from births by miscounts and by moving."""
SEVERAL = 5


def _under(people: BySexAge, pattern: ByAge, years: Ints) -> tuple[ByRegion, ByRegion]:
    """The children under `years`, and those whom a total fertility of one would have left."""
    ages, women = people.shape[-1], people[:, FEMALE]
    living, counted, for_one = standards.survivors(ages).mean(axis=0), *np.zeros((2, len(people)))
    for age in range(min(years.max(), OLDEST, ages - 1)):
        counted += (age < years) * people[..., age].sum(-1)
        for_one += (age < years) * living[age] * (women[:, age:] * pattern[:, : ages - age]).sum(-1)
    return counted, for_one * (years <= OLDEST) * (ages > 50)


@dataclass(frozen=True)
class Told:
    level: ByRegion
    """Total fertility; NaN where the children cannot tell."""
    for_one: ByRegion
    """The children behind it, for a total fertility of one."""
    up_to_date: bool
    """Whether it is the base year's own, and not the mean of the years in which they were born."""

    @classmethod
    def of(cls, people: BySexAge, pattern: ByAge, years: Ints, nation: Floats | None) -> "Told":
        """`years` is the width of each region's youngest group. Few infants give way to those under five."""
        few = people[..., 0].sum(-1) < smoothing.WELL_FOUNDED
        years = np.where(few, np.maximum(years, 5), years)
        counted, for_one = _under(people, pattern, years)
        level = ratio(counted, for_one, np.nan)
        if nation is not None:
            whole = np.broadcast_to(nation, people.shape)
            infants, older = (ratio(*_under(whole, pattern, one), np.nan) for one in (years * 0 + 1, years))
            level *= infants / older
        return cls(level, for_one, nation is not None)

    def if_many(self) -> ByRegion:
        return np.where(self.for_one >= smoothing.WELL_FOUNDED, self.level, np.nan)

    def levels(self, inherited: ByRegion, kin: Groups, held: Flags, smooth: bool) -> ByRegion:
        """Inherited fertility, moved little by a gap that noise explains and nearly fully by a wide one.

        `kin` inherit from one source. Where they are `held` to its level, they only differ among themselves.
        """
        counted, expected = (np.nan_to_num(one * self.for_one) for one in (self.level, inherited))
        factor = ratio(kin.total(expected), kin.total(counted), 1.0)
        # A gap that many regions share, if modest, is the fall or rise of the last few years.
        shared = (kin.total(np.ones(len(held))) >= SEVERAL) & (factor > 0.75) & (factor < 4 / 3)
        counted *= np.where(held | (shared & (not self.up_to_date)), factor, 1)
        gap = np.log((counted + 1) / (expected + 1))
        moved = inherited * np.exp(gap**3 / (gap**2 + NOISE**2 + 4 / (np.maximum(counted, expected) + 1)))
        moved *= np.where(
            held, ratio(kin.total(expected), kin.total(np.nan_to_num(moved * self.for_one)), 1.0), 1
        )
        if smooth:
            counted = smoothing.steady_count(counted, standards.TFR * self.for_one)
        return np.where(np.isnan(inherited), ratio(counted, self.for_one, np.nan), moved)
