"""A base's mortality and fertility: a region's own, or else inherited and scaled to what it knows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pps.model import children, fertility, life_table, rates, smoothing, standards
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
from pps.model.inheritance import as_counted, counts_for, inherit, settled_nodes
from pps.model.measures import Measure, first_given, mean_of_years
from pps.model.tree import Groups, Tree

AGREEING = 0.005
"""Counts by age this close to their yearly total differ from it by rounding."""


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
class Young:
    """How the leaves' children were counted, and the nation that they belong to, if that is known."""

    years: Ints
    """The width of each leaf's youngest group."""
    nation: Floats | None = None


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
    of_children: ByRegion | None = None
    """The total fertility that each leaf's children imply, where they are many."""
    to_events: ByRegion | None = None
    """The base year's events over those that the probabilities give."""

    @property
    def of_the_year(self) -> Floats:
        """Death probabilities at the level of the base year's own deaths."""
        factor = 1.0 if self.to_events is None else self.to_events[:, None, None]
        return np.minimum(self.probability * factor, 1)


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

    def called_for(self, totals: Floats, expected: ByRegion, tree: Tree) -> Floats:
        """By node, the events that `totals` ask of the rates that give `expected`; NaN where they ask none.

        Counts by age are set against the totals of their own years, and stand where those agree.
        """
        both = self.counts.given & ~np.isnan(totals)
        stated, counted = (
            np.where(both, one, 0).sum(axis=0) for one in (totals, persons(self.counts.values))
        )
        differs = _differs(stated, counted)
        scaled = np.where(differs, ratio(stated, counted, np.nan), np.nan) * tree.add_up(expected)
        return np.where(
            self.counts.ever,
            np.where(differs & (counted == 0), mean_of_years(totals), scaled),
            mean_of_years(totals),
        )

    def knows(self, totals: Floats, stated: Flags) -> Flags:
        """The nodes with a `stated` level, or with totals and no counts by age to set them against."""
        return stated | (has_value(totals.T) & ~self.counts.ever)

    def settled(self, tree: Tree, totals: Floats, known: Floats, own: Floats, stated: Flags) -> Flags:
        """As `settled_nodes`. Counts by age whose totals only repeat them are as good as a stated level."""
        repeated = self.counts.ever & has_value(totals.T) & np.isnan(known)
        return settled_nodes(tree, known, has_value(own), stated | repeated)

    def thin(self, tree: Tree) -> Flags:
        """The leaves whose own counts are too few to set a level alone."""
        return (self.counts.ever & (persons(self.events) < smoothing.WELL_FOUNDED))[: tree.leaves]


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
    probability, sources = _mortality_levels(people, given, pooled, own, stayers, smooth)
    expected = rates.cohort_behind(stayers, probability) * probability
    seen = deaths.values[-1, :leaves]
    converts = (deaths.at_event[-1] & ~stated.given[-1])[:leaves, None, None]
    seen = np.where(converts, rates.cohort_deaths(seen, expected, deaths.shared[-1, :leaves]), seen)
    events = np.where(deaths.given[-1, :leaves, None, None], seen, expected)
    overdrawn = (pooled.events > pooled.at_risk) & ~(pooled.at_event | shared)[:, None, None]
    events = as_counted(tree, given.totals[-1], events, _agrees(deaths, given.totals))
    return Derived(
        probability,
        events,
        sources,
        pooled.unused,
        int(overdrawn.sum()),
        to_events=ratio(persons(events), persons(expected), 1.0),
    )


def _agrees(counts: Measure, totals: Floats) -> Flags:
    """By node, where the base year has counts by age, and no total of its own that says otherwise."""
    agrees: Flags = counts.given[-1] & ~_differs(totals[-1], persons(counts.values[-1]))
    return agrees


def _differs(total: Floats, counted: Floats) -> Flags:
    return np.abs(total - counted) > AGREEING * counted + 0.5


def _of_ancestors(tree: Tree, own: Floats, standard: Floats) -> Floats:
    """For each leaf, the rates of its nearest ancestor that has any, or else the standard."""
    above = tree.nearest(has_value(own))[np.array(tree.parent[: tree.leaves])]
    found = (above >= 0) & (above != np.arange(tree.leaves))
    return np.where(found.reshape(-1, *[1] * (own.ndim - 1)), own[above], standard)


def _starred(sources: list[str], counts: ByRegion) -> list[str]:
    """Also marks as scaled the leaves that have a count to meet."""
    pairs = zip(sources, np.isnan(counts), strict=True)
    return [source if free else source.removesuffix("*") + "*" for source, free in pairs]


def _mortality_levels(
    people: Exposure, given: Evidence, pooled: _Pooled, own: Floats, stayers: BySexAge, smooth: bool
) -> tuple[Floats, list[str]]:
    tree, expectancy = people.tree, mean_of_years(given.levels)

    def to_level(probability: Floats, nodes: Ints) -> Floats:
        aimed = np.zeros(expectancy.shape, bool)
        aimed[nodes] = ~np.isnan(expectancy[nodes])
        probability[aimed] = life_table.with_life_expectancy(probability[aimed], expectancy[aimed])
        return probability

    def deaths_at(probability: Floats) -> ByRegion:
        return persons(rates.cohort_behind(stayers, probability) * probability)

    standard, stated = standards.death_probabilities(own.shape[-1]), has_value(expectancy)
    knows = pooled.knows(given.totals, stated)
    probability, sources = inherit(tree, own, people.population[-1], standard, knows, to_level)
    expected = deaths_at(probability)
    known = pooled.called_for(given.totals, expected, tree)
    settled = pooled.settled(tree, given.totals, known, own, stated)
    deaths = counts_for(tree, known, expected, settled, smooth, len(given.totals))
    sources = _starred(sources, deaths)
    if smooth and (thin := pooled.thin(tree) & ~stated[: tree.leaves]).any():
        above, years = _of_ancestors(tree, own, standard), pooled.counts.given.sum(axis=0)
        # Where nobody died there is no pattern to scale.
        probability = np.where((thin & (expected == 0))[:, None, None], above, probability)
        usual = deaths_at(above)
        steady = smoothing.steady_count(
            np.where(np.isnan(deaths), expected, deaths), usual, years[: tree.leaves]
        )
        deaths = np.where(thin, steady, deaths)
    held = ~np.isnan(deaths)
    probability[held] = rates.with_deaths_behind(probability[held], stayers[held], deaths[held])
    return probability, sources


def fertility_of(people: Exposure, given: Evidence, deaths: BySexAge, young: Young, smooth: bool) -> Derived:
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
    probability, sources, implied = _fertility_levels(people, given, pooled, own, women, young, smooth)
    seen = births.values[-1, :leaves].sum(axis=1)
    seen = rates.fertility_from_rates(seen, (births.at_event[-1] & ~stated.given[-1])[:leaves])
    events = np.where(births.given[-1, :leaves, None], seen, probability * women[:leaves])
    events = as_counted(tree, given.totals[-1], events, _agrees(births, given.totals))
    return Derived(probability, events, sources, pooled.unused, of_children=implied)


def _fertility_levels(
    people: Exposure, given: Evidence, pooled: _Pooled, own: Floats, women: Floats, young: Young, smooth: bool
) -> tuple[Floats, list[str], ByRegion]:
    tree, level, leaves = people.tree, mean_of_years(given.levels), np.arange(people.tree.leaves)

    def to_level(probability: Floats, nodes: Ints) -> Floats:
        nodes = nodes[~np.isnan(level[nodes])]
        probability[nodes] = level[nodes, None] * fertility.pattern_of(probability[nodes])
        return probability

    standard, stated = standards.TFR * standards.fertility(own.shape[-1]), ~np.isnan(level)
    knows = pooled.knows(given.totals, stated)
    probability, sources = inherit(tree, own, women, standard, knows, to_level)
    pattern, tfr = fertility.pattern_of(probability), probability.sum(-1)
    for_one = (pattern * women[leaves]).sum(-1)
    known = pooled.called_for(given.totals, tfr * for_one, tree)
    say = tree.nearest(has_value(own) | knows)[leaves]
    told = children.Told.of(people.population[-1, leaves], pattern, young.years, young.nation)
    found = told.levels(tfr, Groups(say), stated[say] & (say >= 0), smooth)
    moved = (say != leaves) & ~np.isnan(found) & ~(np.abs(found - tfr) < 1e-9)
    # A small correction leaves the level the ancestor's in name.
    for leaf in np.flatnonzero(moved & ~(np.abs(found - tfr) < 0.05 * tfr)):
        sources[leaf] = "children" + "*" * sources[leaf].endswith("*")
    tfr = np.where(moved, found, tfr)
    settled = pooled.settled(tree, given.totals, known, own, stated)
    births = counts_for(tree, known, tfr * for_one, settled, smooth, len(given.totals))
    sources = _starred(sources, births)
    if smooth and (thin := pooled.thin(tree) & ~stated[leaves]).any():
        usual, years = _of_ancestors(tree, own, standard).sum(-1), pooled.counts.given.sum(axis=0)[leaves]
        counted = np.where(np.isnan(births), tfr * for_one, births)
        births = np.where(thin, smoothing.steady_count(counted, usual * for_one, years), births)
    tfr = np.where(np.isnan(births), tfr, ratio(births, for_one))
    changed = (moved | ~np.isnan(births))[:, None]
    return np.where(changed, tfr[:, None] * pattern, probability), sources, told.if_many()


def sex_ratio_of(people: Exposure, stated: Floats, smooth: bool) -> ByRegion:
    """Each leaf's nearest of those `stated` by node, or else that of its own infants."""
    tree = people.tree
    source = tree.nearest(~np.isnan(stated))[: tree.leaves]
    of_infants = rates.sex_ratio_of(np.nansum(people.cohort[:, : tree.leaves, :, 0], axis=0), smooth)
    return np.where(source >= 0, stated[source], of_infants)
