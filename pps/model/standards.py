"""Standard age patterns, for what a user's data leaves out. docs/model.md names them."""

import numpy as np

from pps.model.arrays import Floats, shares, with_ages
from pps.model.life_table import person_years, probabilities_from_rates

SEX_RATIO = 105.0
E0_GAP = 5
"""Years by which women outlive men, as in China's census of 2020."""
TFR = 1.8
"""Only a starting point, from which a few counted births move."""
OPEN_AGE = 100
"""The open age to which a lower one is extended."""


def death_rates(ages: int) -> Floats:
    """[sex, age]: Siler's three risks, the last levelling off as in Kannisto's model."""
    age = np.arange(ages) + 0.5
    childhood = np.array([[0.0006], [0.0005]]) * np.exp(-0.35 * age)
    childhood[:, 0] += (0.0055, 0.0045)
    # Accidents and violence set in during the teens.
    background = 0.0001 + np.array([[0.0004], [0.0001]]) / (1 + np.exp(17 - age))
    senescence = np.array([[1.8e-5], [4.5e-6]]) * np.exp(np.array([[0.102], [0.114]]) * age)
    # The pace of middle age alone would leave several times too many centenarians.
    senescence *= np.exp(0.03 * np.maximum(age - 80, 0))
    rates: Floats = childhood + background + senescence / (1 + senescence)
    return rates


def death_probabilities(ages: int) -> Floats:
    return probabilities_from_rates(death_rates(ages))


def survivors(ages: int) -> Floats:
    """[sex, age]: the stationary population of the standard mortality."""
    return person_years(death_probabilities(ages))


def fertility(ages: int) -> Floats:
    """[age], summing to 1: a gamma curve from age 14, as Song Jian used, with its mean near 29."""
    age = np.arange(ages)
    since = np.maximum(age - 14.0, 0)
    return shares(np.where(age <= 49, since**6.5 * np.exp(-since / 2), 0))


def mobility(ages: int) -> Floats:
    """[age]: yearly chance of moving, Rogers and Castro's (1981) standard schedule."""
    age = np.arange(ages, dtype=float)
    labour = 0.06 * np.exp(-0.1 * (age - 20) - np.exp(-0.4 * (age - 20)))
    rates: Floats = 0.02 * np.exp(-0.1 * age) + labour + 0.003
    return rates


def newcomers(profile: str, ages: int) -> Floats:
    """[age], summing to 1: the ages at which one kind of migrant arrives."""
    age = np.arange(OPEN_AGE + 1, dtype=float)

    def bell(peak: float, width: float, first: int, last: int) -> Floats:
        return shares(np.exp(-0.5 * ((age - peak) / width) ** 2) * (age >= first) * (age <= last))

    # Those who move come from a population that is younger than the stationary one.
    movers = mobility(len(age)) * survivors(len(age)).mean(axis=0) * np.exp(-0.01 * age)
    weights = {
        "movers": movers,
        "workers": movers * (age >= 18) * (age <= 54),
        "families": 2 * bell(33, 6, 22, 49) + bell(3, 6, 0, 15),
        "students": bell(18.5, 1.5, 17, 24),
        "retirees": bell(61, 6, 55, 80),
    }[profile]
    return shares(with_ages(weights, ages))
