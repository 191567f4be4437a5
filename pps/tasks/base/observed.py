"""Observations by age, in whatever groups they came, as arrays by single age."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from pps.errors import PpsError
from pps.files.tables import AGE_COUNTS, OPEN
from pps.i18n import _
from pps.model import splitting, standards
from pps.model.arrays import FEMALE, Flags, Floats, Ints
from pps.model.measures import Measure, between_sexes, open_age_rate

_OF_EVERY_AGE = (
    "population",
    "mean_population",
    "deaths",
    "death_rate",
    "death_probability",
    "mortality_decay",
)
_LOWEST_EXTENDED = 50


def ages_for(table: pd.DataFrame) -> int:
    """The oldest open age of any population in the table, plus one.

    A low open age is extended, unless it is merely the last of single ages that were not marked as open.
    """
    people = table[table.population.notna()]
    last = people.age_to.where(people.age_to == people.age, people.age_to + 1).where(
        people.age_to != OPEN, people.age
    )
    oldest = int(last.max())
    if oldest >= _LOWEST_EXTENDED and (people.age_to != people.age).any():
        oldest = max(oldest, standards.OPEN_AGE)
    if oldest < 1:
        raise PpsError(_("The population has only one age. Give it by single ages or age groups."))
    return oldest + 1


class Observed:
    """`table` has a column `place` that numbers its regions and years."""

    def __init__(self, table: pd.DataFrame, places: int, ages: int) -> None:
        self.table, self.places, self.ages = table, places, ages
        people = table[table.population.notna()]
        self._oldest = np.full(places, min(ages - 1, 80))
        oldest = people.groupby("place").age.max()
        self._oldest[oldest.index] = np.minimum(oldest.to_numpy(), ages - 1)

    def people(self, name: str) -> Measure:
        return self._measure(
            name, lambda v, starts, rows: splitting.split_people(v, starts, self.ages, rows % 2)
        )

    def events(self, name: str, guide: Floats, people: Floats) -> Measure:
        """Counts split like `guide`; those given for both sexes are shared out like `people`."""
        flat = self._flat(guide)
        measure = self._measure(name, lambda v, starts, rows: splitting.split_like(v, starts, flat[rows]))
        shared = measure.shared
        measure.values[shared] = between_sexes(measure.values[shared, :1], people[shared])
        return measure

    def rates(self, name: str, guide: Floats | float, exposure: Floats | float) -> Measure:
        guides, weights = self._flat(guide), self._flat(exposure)
        return self._measure(
            name, lambda v, starts, rows: splitting.split_rates(v, starts, guides[rows], weights[rows])
        )

    def flat_rates(self, name: str) -> Measure:
        """Rates that hold alike through each group."""
        return self._measure(name, lambda v, starts, rows: v[:, splitting.group_of_age(starts, self.ages)])

    def _flat(self, values: Floats | float) -> Floats:
        return np.broadcast_to(np.nan_to_num(values), (self.places, 2, self.ages)).reshape(-1, self.ages)

    def _measure(self, name: str, split: Callable[[Floats, Ints, Ints], Floats]) -> Measure:
        table = self.table[self.table[name].notna()]
        given, shared, at_event, grouped = (np.zeros(self.places, bool) for _flag in range(4))
        values = np.full((self.places, 2, self.ages), np.nan)
        if table.empty:
            return Measure(values, given, shared, at_event, grouped)
        place = table.place.to_numpy()
        given[place], shared[place[table.sex == "both"]], at_event[place[table.ages == "at-event"]] = (
            True,
            True,
            True,
        )
        both = table[table.sex == "both"]
        table = pd.concat([table, both.assign(sex="female")]) if len(both) else table
        counts, starts = self._gather(table, name)
        values[given] = 0
        flat, rows = values.reshape(-1, self.ages), np.flatnonzero(starts.any(axis=1))
        kinds, kind = np.unique(np.packbits(starts[rows], axis=1), axis=0, return_inverse=True)
        for number in range(len(kinds)):
            alike = rows[kind.ravel() == number]
            starts[alike[0], 0] = True
            first = np.flatnonzero(starts[alike[0]])
            flat[alike] = split(counts[alike][:, first], first, alike)
            grouped[alike // 2] |= len(first) < self.ages
        return Measure(values, given, shared, at_event, grouped)

    def _gather(self, table: pd.DataFrame, name: str) -> tuple[Floats, Flags]:
        """By [place and sex, age]: each group's value at its first age, and where groups start."""
        row = 2 * table.place.to_numpy() + (table.sex == "female").to_numpy() * FEMALE
        age, age_to, value = table.age.to_numpy(), table.age_to.to_numpy(), table[name].to_numpy()
        first, shape = np.minimum(age, self.ages - 1), (2 * self.places, self.ages)
        values, starts = np.zeros(shape), np.zeros(shape, bool)
        starts[row, first] = True
        if name in AGE_COUNTS:
            np.add.at(values, (row, first), value)
        else:
            values[row, first] = value
            self._merge_oldest(values, row, age, value)
        ends = age_to + 1 < self.ages
        if name in _OF_EVERY_AGE:
            last = np.full(shape[0], -1)
            np.maximum.at(last, row, age_to)
            self._check_whole(table, name, last.reshape(-1, 2))
            # Only a population's closed last group leaves the ages above it empty.
            ends &= (age_to > age) & (name == "population")
        starts[row[ends], age_to[ends] + 1] = True
        return values, starts

    def _merge_oldest(self, values: Floats, row: Ints, age: Ints, value: Floats) -> None:
        """Rates beyond the open age become one."""
        beyond = np.isin(row, row[age >= self.ages]) & (age >= self.ages - 1)
        if beyond.any():
            values[row[beyond], -1] = open_age_rate(row[beyond], age[beyond], value[beyond])

    def _check_whole(self, table: pd.DataFrame, name: str, last: Ints) -> None:
        short = (last.max(axis=1) >= 0) & (last.min(axis=1) < (0 if name == "population" else self._oldest))
        if short.any():
            place = int(short.argmax())
            row = table[table.place == place].iloc[0]
            about = {"measure": name, "region": row.region, "year": row.year}
            if last[place].min() < 0:
                raise PpsError(
                    _(
                        "{measure} of {region} in {year} is given for one sex only. "
                        "Import both sexes together.",
                        **about,
                    )
                )
            raise PpsError(
                _(
                    "{measure} of {region} in {year} stops at age {age}, before the population does. "
                    "Add the older ages, or mark the last as open, like {age}+.",
                    age=last[place].min(),
                    **about,
                )
            )
