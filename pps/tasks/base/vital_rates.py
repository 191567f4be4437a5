"""A base's mortality and fertility: a region's own, or else inherited and scaled to what it knows."""

from dataclasses import dataclass

import numpy as np

from pps.errors import PpsError, warn
from pps.i18n import _
from pps.model import fertility, life_table, rates, standards
from pps.model.arrays import FEMALE, Flags, Floats, Ints, OutOfReach, anywhere, has_value, persons, ratio
from pps.model.base import cohort_of
from pps.tasks.base.inheritance import as_counted, counts_for, inherit
from pps.tasks.base.observed import Measure
from pps.tasks.base.window import Window, mean_of_years


@dataclass
class Derived:
    """For the leaves: probabilities, the base year's events, and where the rates came from."""

    probability: Floats
    events: Floats
    sources: list[str]


class Vital:
    """`net` is each year's net migration by [year, node, sex, age], zero where it is not known."""

    def __init__(self, window: Window, net: Floats) -> None:
        self.window, self.net, ages = window, net, window.ages
        self.deaths = window.events("deaths", standards.death_rates(ages))
        self.births = window.events("births", standards.fertility(ages))
        self.cohort = cohort_of(window.population, self.deaths.values, net)
        mean = window.by_year(window.observed.people("mean_population")).values
        self.mean_population = np.where(np.isnan(mean), window.population, mean)

    def mortality(self) -> Derived:
        window, ages, leaves = self.window, self.window.ages, self.window.tree.leaves
        observed, survivors = window.observed, standards.survivors(ages)
        given = window.by_year(
            observed.rates("death_probability", standards.death_probabilities(ages), survivors)
        )
        central = window.by_year(observed.rates("death_rate", standards.death_rates(ages), survivors))
        deaths, exposure, at_event = self._pooled(self.deaths, "deaths")
        shared = anywhere(self.deaths.shared, 0)
        counted = rates.mortality_from_counts(deaths, exposure, at_event, shared, window.smooth)
        from_rates = rates.mortality_from_rates(
            np.nan_to_num(mean_of_years(central.values)), anywhere(central.at_event, 0)
        )
        own = _first_given(
            (given, np.minimum(mean_of_years(given.values), 1)), (central, from_rates), (self.deaths, counted)
        )
        stayers = window.leaves - self.net[-1, :leaves]
        yearly = window.yearly_events("deaths", "death_rate")
        probability, sources = self._inherited_mortality(own, stayers, mean_of_years(yearly))
        expected = rates.cohort_behind(stayers, probability) * probability
        seen = self.deaths.values[-1, :leaves]
        converts = (self.deaths.at_event[-1] & ~given.given[-1])[:leaves, None, None]
        seen = np.where(converts, rates.cohort_deaths(seen, expected, self.deaths.shared[-1, :leaves]), seen)
        if (
            too_many := ((deaths > exposure) & ~at_event[:, None, None] & ~shared[:, None, None]).sum()
        ) and not window.smooth:
            window.notes.append(
                warn(_("{count} ages have more deaths than people; their probability is 1.", count=too_many))
            )
        events = np.where(self.deaths.given[-1, :leaves, None, None], seen, expected)
        return Derived(probability, as_counted(window, yearly[-1], events, self.deaths.given[-1]), sources)

    def _inherited_mortality(self, own: Floats, stayers: Floats, known: Floats) -> tuple[Floats, list[str]]:
        window = self.window
        expectancy = np.stack([mean_of_years(window.total(name)) for name in ("e0_male", "e0_female")], -1)

        def to_level(probability: Floats, nodes: Ints) -> Floats:
            aimed = np.zeros(expectancy.shape, bool)
            aimed[nodes] = ~np.isnan(expectancy[nodes])
            try:
                probability[aimed] = life_table.with_life_expectancy(probability[aimed], expectancy[aimed])
            except OutOfReach:
                raise PpsError(
                    _("No mortality gives the life expectancy in the yearly totals. Check it.")
                ) from None
            return probability

        standard, knows = standards.death_probabilities(window.ages), ~np.isnan(known) | has_value(expectancy)
        probability, sources = inherit(window, own, window.population[-1], standard, knows, to_level)
        expected = persons(rates.cohort_behind(stayers, probability) * probability)
        deaths = counts_for(window, known, expected, has_value(own) | has_value(expectancy), window.smooth)
        held = ~np.isnan(deaths)
        probability[held] = rates.with_deaths_behind(probability[held], stayers[held], deaths[held])
        return probability, sources

    def fertility(self, deaths: Floats) -> Derived:
        """`deaths` are the leaves' in the base year; with the survivors they make the mothers' cohorts."""
        window, leaves, standard = self.window, self.window.tree.leaves, standards.fertility(self.window.ages)
        women = window.tree.add_up(cohort_of(window.leaves, deaths, self.net[-1, :leaves]))[:, FEMALE]
        given = window.by_year(window.observed.rates("birth_probability", standard, 1.0))
        central = window.by_year(window.observed.rates("fertility_rate", standard, 1.0))
        births, exposure, at_event = self._pooled(self.births, "births")
        counted = rates.fertility_from_counts(
            births.sum(axis=1), exposure[:, FEMALE], at_event, window.smooth
        )
        from_rates = rates.fertility_from_rates(
            mean_of_years(central.values)[:, FEMALE], anywhere(central.at_event, 0)
        )
        own = _first_given(
            (given, mean_of_years(given.values)[:, FEMALE]), (central, from_rates), (self.births, counted)
        )
        yearly = window.yearly_events("births", "birth_rate")
        probability, sources = self._inherited_fertility(own, women, mean_of_years(yearly))
        seen = self.births.values[-1, :leaves].sum(axis=1)
        seen = rates.fertility_from_rates(seen, (self.births.at_event[-1] & ~given.given[-1])[:leaves])
        events = np.where(self.births.given[-1, :leaves, None], seen, probability * women[:leaves])
        return Derived(probability, as_counted(window, yearly[-1], events, self.births.given[-1]), sources)

    def _inherited_fertility(self, own: Floats, women: Floats, known: Floats) -> tuple[Floats, list[str]]:
        window, level = self.window, mean_of_years(self.window.total("tfr"))

        def to_level(probability: Floats, nodes: Ints) -> Floats:
            nodes = nodes[~np.isnan(level[nodes])]
            probability[nodes] = level[nodes, None] * fertility.pattern_of(probability[nodes])
            return probability

        standard, knows = (
            standards.TFR * standards.fertility(window.ages),
            ~np.isnan(known) | ~np.isnan(level),
        )
        probability, sources = inherit(window, own, women, standard, knows, to_level)
        women, pattern = women[: window.tree.leaves], fertility.pattern_of(probability)
        expected = (probability * women).sum(-1)
        births = counts_for(window, known, expected, has_value(own) | ~np.isnan(level), window.smooth)
        scaled = pattern * ratio(births, (pattern * women).sum(-1))[:, None]
        return np.where(np.isnan(births)[:, None], probability, scaled), sources

    def sex_ratio(self) -> Floats:
        window, tree = self.window, self.window.tree
        stated = (
            window.by_year(window.observed.flat_rates("sex_ratio_at_birth")).values[-1].max(axis=(-2, -1))
        )
        stated = np.where(np.isnan(stated), mean_of_years(window.total("sex_ratio_at_birth")), stated)
        source = tree.nearest(~np.isnan(stated))[: tree.leaves]
        of_infants = rates.sex_ratio_of(np.nansum(self.cohort[:, : tree.leaves, :, 0], axis=0), window.smooth)
        return np.where(source >= 0, stated[source], of_infants)

    def _pooled(self, events: Measure, name: str) -> tuple[Floats, Floats, Flags]:
        """Events and exposure summed over the years that have both, in the latest one's age convention."""
        latest = len(events.given) - 1 - events.given[::-1].argmax(axis=0)
        at_event = events.at_event[latest, np.arange(len(latest))]
        exposure = np.where(at_event[:, None, None], self.mean_population, self.cohort)
        used = events.given & (events.at_event == at_event) & ~np.isnan(exposure[..., 0, 0])
        if (dropped := anywhere(events.given & ~used, 0)).any():
            self.window.notes.append(
                warn(
                    _(
                        "Some years' {events} were not used for {regions}: they have no "
                        "population, or another age convention.",
                        events=name,
                        regions=self.window.names(dropped),
                    )
                )
            )
        events.given &= used
        summed = (
            np.where(used[..., None, None], values, 0).sum(axis=0) for values in (events.values, exposure)
        )
        return next(summed), next(summed), at_event


def _first_given(*ways: tuple[Measure, Floats]) -> Floats:
    """For each node the first way that the base year gives, or else that any pooled year does."""
    chosen = np.full_like(ways[0][1], np.nan)
    for years in (slice(None), slice(-1, None)):
        for measure, values in reversed(ways):
            given = anywhere(measure.given[years], 0)
            chosen[given] = values[given]
    return chosen
