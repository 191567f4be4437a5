"""What cannot be believed of a projection's ages."""

import numpy as np

from pps.model.arrays import Floats, Ints

EMPTIED = 25
"""A group that falls to this many times fewer, and to a fifth of its share, has been emptied."""
FEWEST = 50
"""A smaller group may die out."""


def emptied(population: Floats) -> Ints:
    """From [region, year, sex, age], the first five-year group under 60 that is emptied; -1 for none."""
    groups = min(population.shape[-1] - 1, 60) // 5
    years = np.unique(np.append(np.arange(0, population.shape[1], 5), population.shape[1] - 1))
    people = population[:, years].sum(axis=-2)
    grouped = people[..., : 5 * groups].reshape(*people.shape[:2], groups, 5).sum(-1)
    total, first = people.sum(-1, keepdims=True), grouped[:, :1]
    lost = (EMPTIED * grouped < first) & (5 * grouped * total[:, :1] <= first * total) & (first >= FEWEST)
    found = np.pad(lost.any(axis=1), ((0, 0), (1, 0)))
    return np.asarray(found.argmax(axis=-1) - 1)
