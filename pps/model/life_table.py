"""Life tables, and the passage between rates by age at death and probabilities by age at year end."""

import numpy as np

from pps.model.arrays import BySexAge, Flags, Floats, Ints, OutOfReach, hazard_factor, persons, ratio

# Years lived in the first by those who die in it, for boys and girls: Coale and Demeny's rule.
_INFANT_INTERCEPT = np.array([0.045, 0.053])
_INFANT_SLOPE = np.array([2.684, 2.800])
_INFANT_MOST = np.array([0.330, 0.350])


def infant_years(death_rate: Floats) -> Floats:
    """From the death rate at age 0, [..., sex]."""
    years: Floats = np.minimum(_INFANT_INTERCEPT + _INFANT_SLOPE * death_rate, _INFANT_MOST)
    return years


def probabilities_from_rates(death_rate: BySexAge) -> BySexAge:
    """1 - L[a] / L[a-1], with a constant force within each age past 0, so that none exceeds 1."""
    surviving = np.exp(-death_rate)
    lived = ratio(-np.expm1(-death_rate), death_rate, 1.0)
    infant, years = death_rate[..., 0], infant_years(death_rate[..., 0])
    dying = np.minimum(infant / (1 + (1 - years) * infant), 1)
    surviving[..., 0], lived[..., 0] = 1 - dying, 1 - (1 - years) * dying
    survival = lived.copy()
    survival[..., 1:] *= surviving[..., :-1] / lived[..., :-1]
    # T[last] / T[last - 1], where T[last] = l[last] / rate.
    survival[..., -1] = ratio(surviving[..., -2], surviving[..., -2] + lived[..., -2] * death_rate[..., -1])
    return np.clip(1 - survival, 0, 1)


def person_years(death_probability: Floats) -> Floats:
    """L by the last axis for one birth, with T in the open age: NaN if nobody dies there."""
    lived = np.asarray(np.cumprod(1 - death_probability, axis=-1), float)
    lived[..., -1] = np.where(
        lived[..., -1] == 0, 0, ratio(lived[..., -1], death_probability[..., -1], np.nan)
    )
    return lived


def life_expectancy(death_probability: Floats) -> Floats:
    expectancy: Floats = person_years(death_probability).sum(axis=-1)
    return expectancy


def remaining_years(lived: Floats, age: int) -> Floats:
    """Life expectancy at an exact age past infancy, from `person_years`."""
    if lived.shape[-1] <= age + 1:
        return np.full(lived.shape[:-1], np.nan)
    return ratio(lived[..., age:].sum(axis=-1), (lived[..., age - 1] + lived[..., age]) / 2, np.nan)


def song_li_life_expectancy(death_probability: Floats) -> Floats:
    """Song and Li's formula 13. Their forward rate at age i is row i + 1."""
    total: Floats = np.exp(-np.cumsum(death_probability[..., 1:], axis=-1)).sum(axis=-1)
    return total


def hazard(death_probability: Floats) -> Floats:
    return -np.log1p(-np.minimum(death_probability, 1 - 1e-12))


def scaled(death_probability: Floats, factor: Floats) -> Floats:
    """Mortality with every age's hazard times `factor`, which keeps probabilities below 1."""
    return -np.expm1(-hazard(death_probability) * factor)


def share_of_decline(ages: int) -> Floats:
    """[age]: all of a fall in mortality up to 75, and evenly less to none at 105."""
    return np.clip((105 - np.arange(ages)) / 30, 0, 1)


def with_life_expectancy(death_probability: Floats, target: Floats, fading: Flags | bool = True) -> Floats:
    """Mortality (by the last axis) scaled to a life expectancy, by Newton's method on the factor's log.

    With `fading`, a fall is shared out by `share_of_decline`. A rise is the same at every age.
    """
    force = hazard(death_probability)
    if not (force[..., -1] > 0).all():
        raise OutOfReach
    falls = fading & (life_expectancy(death_probability) < target)
    share = np.where(falls[..., None], share_of_decline(force.shape[-1]), 1.0)
    for _ in range(60):
        lived = np.exp(-np.cumsum(force, axis=-1))
        leaving = -np.expm1(-force[..., -1])
        lived[..., -1] /= leaving
        missing = target - lived.sum(-1)
        if np.abs(missing).max(initial=0) < 1e-10:
            return np.minimum(-np.expm1(-force), 1 - 1e-12)
        moved = force * share
        slope = (lived * np.cumsum(moved, axis=-1)).sum(-1)
        slope += lived[..., -1] * moved[..., -1] * (1 - leaving) / leaving
        force = force * np.exp(np.clip(-ratio(missing, slope), -1, 1)[..., None] * share)
    raise OutOfReach


def with_deaths(death_probability: BySexAge, cohort: BySexAge, deaths: Floats) -> BySexAge:
    """Mortality scaled so that each region's cohorts have this many deaths."""
    flat = (*cohort.shape[:-2], 2 * cohort.shape[-1])
    factor = hazard_factor(cohort.reshape(flat), hazard(death_probability).reshape(flat), deaths)
    return scaled(death_probability, factor[..., None, None])


def lowered_towards(death_probability: BySexAge, cohort: BySexAge, deaths: Floats) -> BySexAge:
    """Mortality that gives too many deaths, brought down to about these by `share_of_decline`."""
    share, lowered = share_of_decline(cohort.shape[-1]), death_probability
    falls = (deaths > 0) & (deaths < persons(cohort * death_probability))
    for _ in range(6 if falls.any() else 0):
        expected = cohort * lowered
        excess = np.log(np.where(falls, ratio(persons(expected), deaths), 1))
        step = np.clip(excess * ratio(persons(expected), persons(expected * share)), -1, 1)
        lowered = scaled(lowered, np.exp(-step[..., None, None] * share))
    return np.where(falls[..., None, None], lowered, death_probability)


def rates_from_table(dying: Floats, starts: Ints, standard: Floats) -> Floats:
    """Central death rates by age from a life table's q by group, whose last is open.

    Within a group they have the shape of the `standard` rates, and in the open one the level of the last.
    """
    group = np.searchsorted(starts, np.arange(standard.shape[-1]), side="right") - 1
    level = hazard(dying) / np.add.reduceat(standard, starts, axis=-1)
    level[..., -1] = level[..., -2]
    rates: Floats = standard * level[..., group]
    return rates
