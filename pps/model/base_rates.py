"""A base's mortality and fertility: a region's own, or else inherited and scaled to what it knows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pps.model import fertility, life_table, rates, standards
from pps.model.arrays import (
    FEMALE,
    ByRegion,
    BySexAge,
    Flags,
    Floats,
    Ints,
    anywhere,
    has_value,
    persons,
    ratio,
)
from pps.model.base import cohort_of
from pps.model.inheritance import as_counted, counts_for, inherit
from pps.model.measures import Measure, first_given, mean_of_years
from pps.model.tree import Tree


@dataclass(frozen=True)
class Exposure:
    """Who was at risk in the pooled years, by [year, node, sex, age]. The base year is the last."""

    tree: Tree
    population: Floats
    mean_population: Floats
    """NaN where the year's end must stand for it."""
    deaths: Floats
    net_migration: Floats
    """Zero where it is not known."""

    @cached_property
    def cohort(self) -> Floats:
        return cohort_of(self.population, self.deaths, self.net_migration)

    def at_risk(self, at_event: Flags) -> Floats:
        mean = np.where(np.isnan(self.mean_population), self.population, self.mean_population)
        return np.where(at_event[:, None, None], mean, self.cohort)


@dataclass(frozen=True)
class Evidence:
    """All that is given of deaths, or of births, by [year, node]. Of those by age, a later field wins."""

    counts: Measure
    central_rates: Measure
    probabilities: Measure
    totals: Floats
    levels: Floats
    """Total fertility, or life expectancy with a last axis of sex."""


@dataclass(frozen=True)
class Derived:
    """For the leaves: probabilities, the base year's events, and where the rates came from."""

    probability: Floats
    events: Floats
    sources: list[str]
    unused: Flags
    """By node, where some year's counts had no population, or another age convention."""
    overdrawn: int = 0
    """The ages that have more deaths than people."""


class _Pooled:
    """Events and exposure summed over the years that have both, in the latest one's age convention."""

    def __init__(self, counts: Measure, people: Exposure) -> None:
        latest = len(counts.given) - 1 - counts.given[::-1].argmax(axis=0)
        self.at_event = counts.at_event[latest, np.arange(len(latest))]
        at_risk = people.at_risk(self.at_event)
        used = counts.given & (counts.at_event == self.at_event) & ~np.isnan(at_risk[..., 0, 0])
        self.counts, self.unused = replace(counts, given=used), anywhere(counts.given & ~used, 0)
        self.events, self.at_risk = (
            np.where(used[..., None, None], values, 0).sum(axis=0) for values in (counts.values, at_risk)
        )


def mortality_of(people: Exposure, given: Evidence, smooth: bool) -> Derived:
    """Raises OutOfReach for a life expectancy that no mortality gives."""
    tree, leaves, pooled = people.tree, people.tree.leaves, _Pooled(given.counts, people)
    deaths, central, stated = pooled.counts, given.central_rates, given.probabilities
    shared = anywhere(deaths.shared, 0)
    counted = rates.mortality_from_counts(pooled.events, pooled.at_risk, pooled.at_event, shared, smooth)
    from_rates = rates.mortality_from_rates(
        np.nan_to_num(mean_of_years(central.values)), anywhere(central.at_event, 0)
    )
    own = first_given(
        (stated, np.minimum(mean_of_years(stated.values), 1)), (central, from_rates), (deaths, counted)
    )
    stayers = people.population[-1, :leaves] - people.net_migration[-1, :leaves]
    probability, sources = _inherited_mortality(people, given, own, stayers, smooth)
    expected = rates.cohort_behind(stayers, probability) * probability
    seen = deaths.values[-1, :leaves]
    converts = (deaths.at_event[-1] & ~stated.given[-1])[:leaves, None, None]
    seen = np.where(converts, rates.cohort_deaths(seen, expected, deaths.shared[-1, :leaves]), seen)
    events = np.where(deaths.given[-1, :leaves, None, None], seen, expected)
    overdrawn = (pooled.events > pooled.at_risk) & ~(pooled.at_event | shared)[:, None, None]
    events = as_counted(tree, given.totals[-1], events, deaths.given[-1])
    return Derived(probability, events, sources, pooled.unused, int(overdrawn.sum()))


def _inherited_mortality(
    people: Exposure, given: Evidence, own: Floats, stayers: BySexAge, smooth: bool
) -> tuple[Floats, list[str]]:
    known, expectancy = mean_of_years(given.totals), mean_of_years(given.levels)

    def to_level(probability: Floats, nodes: Ints) -> Floats:
        aimed = np.zeros(expectancy.shape, bool)
        aimed[nodes] = ~np.isnan(expectancy[nodes])
        probability[aimed] = life_table.with_life_expectancy(probability[aimed], expectancy[aimed])
        return probability

    standard, knows = standards.death_probabilities(own.shape[-1]), ~np.isnan(known) | has_value(expectancy)
    probability, sources = inherit(people.tree, own, people.population[-1], standard, knows, to_level)
    expected = persons(rates.cohort_behind(stayers, probability) * probability)
    settled = has_value(own) | has_value(expectancy)
    deaths = counts_for(people.tree, known, expected, settled, smooth, len(given.totals))
    held = ~np.isnan(deaths)
    probability[held] = rates.with_deaths_behind(probability[held], stayers[held], deaths[held])
    return probability, sources


def fertility_of(people: Exposure, given: Evidence, deaths: BySexAge, smooth: bool) -> Derived:
    """`deaths` are the leaves' in the base year; with the survivors they make the mothers' cohorts."""
    tree, leaves, pooled = people.tree, people.tree.leaves, _Pooled(given.counts, people)
    births, central, stated = pooled.counts, given.central_rates, given.probabilities
    cohort = cohort_of(people.population[-1, :leaves], deaths, people.net_migration[-1, :leaves])
    women = tree.add_up(cohort)[:, FEMALE]
    counted = rates.fertility_from_counts(
        pooled.events.sum(axis=1), pooled.at_risk[:, FEMALE], pooled.at_event, smooth
    )
    from_rates = rates.fertility_from_rates(
        mean_of_years(central.values)[:, FEMALE], anywhere(central.at_event, 0)
    )
    own = first_given(
        (stated, mean_of_years(stated.values)[:, FEMALE]), (central, from_rates), (births, counted)
    )
    probability, sources = _inherited_fertility(tree, given, own, women, smooth)
    seen = births.values[-1, :leaves].sum(axis=1)
    seen = rates.fertility_from_rates(seen, (births.at_event[-1] & ~stated.given[-1])[:leaves])
    events = np.where(births.given[-1, :leaves, None], seen, probability * women[:leaves])
    return Derived(
        probability, as_counted(tree, given.totals[-1], events, births.given[-1]), sources, pooled.unused
    )


def _inherited_fertility(
    tree: Tree, given: Evidence, own: Floats, women: Floats, smooth: bool
) -> tuple[Floats, list[str]]:
    known, level = mean_of_years(given.totals), mean_of_years(given.levels)

    def to_level(probability: Floats, nodes: Ints) -> Floats:
        nodes = nodes[~np.isnan(level[nodes])]
        probability[nodes] = level[nodes, None] * fertility.pattern_of(probability[nodes])
        return probability

    standard, knows = standards.TFR * standards.fertility(own.shape[-1]), ~np.isnan(known) | ~np.isnan(level)
    probability, sources = inherit(tree, own, women, standard, knows, to_level)
    women, pattern = women[: tree.leaves], fertility.pattern_of(probability)
    expected, settled = (probability * women).sum(-1), has_value(own) | ~np.isnan(level)
    births = counts_for(tree, known, expected, settled, smooth, len(given.totals))
    scaled = pattern * ratio(births, (pattern * women).sum(-1))[:, None]
    return np.where(np.isnan(births)[:, None], probability, scaled), sources


def sex_ratio_of(people: Exposure, stated: Floats, smooth: bool) -> ByRegion:
    """Each leaf's nearest of those `stated` by node, or else that of its own infants."""
    tree = people.tree
    source = tree.nearest(~np.isnan(stated))[: tree.leaves]
    of_infants = rates.sex_ratio_of(np.nansum(people.cohort[:, : tree.leaves, :, 0], axis=0), smooth)
    return np.where(source >= 0, stated[source], of_infants)
