"""Observed figures by single age, with what is known of how they were given."""

from dataclasses import dataclass

import numpy as np

from pps.model import standards
from pps.model.arrays import BySexAge, Flags, Floats, Ints, anywhere, ratio


@dataclass
class Measure:
    """One measure by place, NaN where a place has none."""

    values: Floats
    """[place, sex, age]"""
    given: Flags
    shared: Flags
    """Given for both sexes together."""
    at_event: Flags
    grouped: Flags

    @property
    def ever(self) -> Flags:
        """Where the places are [year, node]: the nodes that have it in any year."""
        return anywhere(self.given, 0)


def mean_of_years(values: Floats) -> Floats:
    """The mean over the first axis of what is not NaN."""
    return ratio(np.nansum(values, axis=0), (~np.isnan(values)).sum(axis=0), np.nan)


def first_given(*ways: tuple[Measure, Floats]) -> Floats:
    """For each node the first way that the base year gives, or else that any pooled year does."""
    chosen = np.full_like(ways[0][1], np.nan)
    for years in (slice(None), slice(-1, None)):
        for measure, values in reversed(ways):
            given = anywhere(measure.given[years], 0)
            chosen[given] = values[given]
    return chosen


def between_sexes(counts: Floats, people: BySexAge) -> BySexAge:
    """Counts for both sexes together, [..., 1, age], shared out like the people."""
    return counts * ratio(people, people.sum(axis=-2, keepdims=True), 0.5)


def open_age_rate(row: Ints, age: Ints, rate: Floats) -> Floats:
    """For each entry, the mean of its row's rates, weighted by standard survivors. Odd rows are women's."""
    weight = standards.survivors(age.max() + 1)[row % 2, age]
    merged: Floats = ratio(np.bincount(row, weight * rate), np.bincount(row, weight))[row]
    return merged
