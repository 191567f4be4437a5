"""The simple methods that a projection must beat, and the errors by which it is judged."""

import numpy as np

from pps.model.arrays import FEMALE, BySexAge, Floats, aged, persons, ratio
from pps.model.results import five_year_groups

GROUPS = 18
"""Five-year groups to 85+."""


def grouped(population: BySexAge) -> Floats:
    return five_year_groups(population, GROUPS)


def age_error(projected: Floats, observed: Floats) -> Floats:
    """People in the wrong group or sex, as a share of those observed."""
    return ratio(persons(np.abs(projected - observed)), persons(observed), np.nan)


def total_error(projected: Floats, observed: Floats) -> Floats:
    return ratio(projected - observed, observed, np.nan)


def linear(earlier: Floats, latest: Floats, apart: Floats, years: int) -> Floats:
    """[region, year]: the totals' straight line, carried on."""
    return np.maximum(
        latest[:, None] + ratio(latest - earlier, apart, np.nan)[:, None] * np.arange(1, years + 1), 0
    )


def hamilton_perry(earlier: Floats, latest: Floats, years: int, apart: int = 5) -> Floats:
    """[region, year, sex, group], NaN but at every step of the years that the counts are `apart`.

    Hamilton and Perry (1962): each cohort changes as the one before it did between the counts, and children
    keep their ratio to women of 15 to 49, or at ages 5-9 to those of 20 to 54.
    """

    def older(groups: Floats) -> Floats:
        return aged(groups) if apart == 5 else aged(aged(groups))

    def women(groups: Floats, child: int) -> Floats:
        mothers: Floats = groups[:, FEMALE, 3 + child : 10 + child].sum(-1, keepdims=True)
        return mothers

    change = ratio(latest, older(earlier), 1.0)
    children = [ratio(latest[..., child], women(latest, child)) for child in range(apart // 5)]
    projected = np.full((len(latest), years, *latest.shape[1:]), np.nan)
    for year in range(apart - 1, years, apart):
        latest = older(latest) * change
        for child, per_woman in enumerate(children):
            latest[..., child] = per_woman * women(latest, child)
        projected[:, year] = latest
    return projected
