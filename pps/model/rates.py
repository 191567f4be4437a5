"""From counts to rates and back, for the base year."""

import numpy as np

from pps.model import fertility, life_table, smoothing, standards
from pps.model.arrays import FEMALE, MALE, ByAge, ByRegion, BySexAge, Flags, Floats, male_share, ratio, shares
from pps.model.engine import Rates, project


def _rates(events: Floats, exposure: Floats, standard: Floats, width: float, smooth: bool) -> Floats:
    if smooth:
        return smoothing.steady(events, exposure, standard, width)
    # An age with nobody in it has no rate of its own, yet people will reach it.
    level = ratio(events.sum(-1, keepdims=True), (exposure * standard).sum(-1, keepdims=True))
    return np.where(exposure > 0, ratio(events, exposure), standard * level)


def mortality_from_counts(
    deaths: BySexAge, exposure: BySexAge, at_event: Flags, shared: Flags, smooth: bool
) -> BySexAge:
    """Deaths over exposure. In `shared` regions both sexes have the rates of their sum."""
    ages = deaths.shape[-1]
    standard = np.where(
        at_event[:, None, None], standards.death_rates(ages), standards.death_probabilities(ages)
    )
    both = shared[:, None, None]
    deaths, exposure = (np.where(both, x.sum(axis=1, keepdims=True), x) for x in (deaths, exposure))
    standard = np.where(both, standard.mean(axis=1, keepdims=True), standard)
    rates = _rates(deaths, exposure, standard, 4.0, smooth)
    return np.where(at_event[:, None, None], life_table.probabilities_from_rates(rates), np.minimum(rates, 1))


def mortality_from_rates(death_rate: BySexAge, at_event: Flags) -> BySexAge:
    of_cohorts = np.minimum(death_rate / (1 + death_rate / 2), 1)
    return np.where(at_event[:, None, None], life_table.probabilities_from_rates(death_rate), of_cohorts)


def fertility_from_counts(births: ByAge, women: ByAge, at_event: Flags, smooth: bool) -> ByAge:
    # A trace outside the standard's ages lets a rare birth there be smoothed like any other.
    standard = standards.TFR * standards.fertility(births.shape[-1]) + 1e-4 * (births > 0)
    return fertility_from_rates(_rates(births, women, standard, 2.0, smooth), at_event)


def fertility_from_rates(fertility_rate: ByAge, at_event: Flags) -> ByAge:
    return np.where(at_event[:, None], fertility.by_year_end_age(fertility_rate), fertility_rate)


def cohort_behind(stayers: BySexAge, death_probability: BySexAge) -> BySexAge:
    """The cohorts that this mortality leaves at `stayers`.

    Certain death says little of how many there were.
    """
    return ratio(np.maximum(stayers, 0), np.maximum(1 - np.nan_to_num(death_probability), 0.1))


def with_deaths_behind(death_probability: BySexAge, stayers: BySexAge, deaths: ByRegion) -> BySexAge:
    """Mortality scaled so that this many died in the year that `stayers` survived."""
    cohort = cohort_behind(stayers, death_probability)
    death_probability = life_table.lowered_towards(death_probability, cohort, deaths)
    for _ in range(200):
        before = death_probability
        death_probability = life_table.with_deaths(before, cohort_behind(stayers, before), deaths)
        if np.abs(death_probability - before).max(initial=0) < 1e-12:
            break
    return death_probability


def cohort_deaths(by_age_at_death: BySexAge, expected: BySexAge, shared: Flags) -> BySexAge:
    """Deaths counted by age at death, laid out over the cohorts as the life table expects them."""
    counted = by_age_at_death.sum(-1, keepdims=True)
    by_sex = shares(expected) * counted
    together: Floats = shares(expected, (-2, -1)) * counted.sum(-2, keepdims=True)
    return np.where(shared[:, None, None], together, by_sex)


def sex_ratio_of(newborn: Floats, smooth: bool) -> ByRegion:
    """From [region, sex]. Without children of both sexes there is no ratio but the usual one."""
    boys, girls = newborn[:, MALE], newborn[:, FEMALE]
    if smooth:
        return smoothing.steady_sex_ratio(boys, girls)
    return np.where(boys > 0, ratio(100 * boys, girls, standards.SEX_RATIO), standards.SEX_RATIO)


def to_year_end(
    counted: BySexAge, part: float, dying: BySexAge, bearing: ByAge, sex_ratio: ByRegion, migrants: BySexAge
) -> BySexAge:
    """A population counted with `part` of the year still to go, moved that part of a year's projection.

    Without mortality the standard serves; without fertility age 0 stays as large as it was counted.
    """
    dying = np.where(np.isnan(dying), standards.death_probabilities(counted.shape[-1]), dying)
    rates = Rates(dying, np.nan_to_num(bearing), male_share(sex_ratio), migrants=migrants)
    later = next(project(counted, [rates])).population
    barren = np.isnan(bearing[:, 0])
    later[barren, :, 0] = counted[barren, :, 0]
    return counted + part * (later - counted)


def whipple_index(population: BySexAge) -> ByRegion:
    """Heaping on ages ending in 0 and 5, among those 23 to 62: 100 for none."""
    people = population[..., 23:63].sum(axis=-2)
    return ratio(500 * people[..., 2::5].sum(-1), people.sum(-1), 100.0)
