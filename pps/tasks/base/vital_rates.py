"""What the observations say of mortality and fertility, put to the model."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from pps.errors import PpsError, warn
from pps.i18n import _
from pps.model import base_rates, standards
from pps.model.arrays import Floats, OutOfReach
from pps.model.base_rates import Derived, Evidence, Exposure, Young
from pps.model.inheritance import Shortfall
from pps.model.measures import mean_of_years
from pps.tasks.base.window import Window


class Vital:
    """`net` is each year's net migration by [year, node, sex, age], zero where it is not known."""

    def __init__(self, window: Window, net: Floats) -> None:
        self.window, self.smooth = window, window.options.smooth
        self.deaths = window.events("deaths", standards.death_rates(window.ages))
        self.births = window.events("births", standards.fertility(window.ages))
        mean = window.by_year(window.observed.people("mean_population")).values
        self.people = Exposure(window.tree, window.population, mean, self.deaths.values, net)

    def mortality(self) -> Derived:
        window, ages, survivors = self.window, self.window.ages, standards.survivors(self.window.ages)
        given = Evidence(
            counts=self.deaths,
            probabilities=window.rates("death_probability", standards.death_probabilities(ages), survivors),
            central_rates=window.rates("death_rate", standards.death_rates(ages), survivors),
            totals=window.yearly_events("deaths", "death_rate"),
            levels=np.stack([window.total("e0_male"), window.total("e0_female")], -1),
        )
        with self._refusals():
            found = base_rates.mortality_of(self.people, given, self.smooth)
        self._report(found, "deaths")
        return found

    def fertility(self, deaths: Floats) -> Derived:
        """`deaths` are the leaves' in the base year."""
        window, standard = self.window, standards.fertility(self.window.ages)
        given = Evidence(
            counts=self.births,
            probabilities=window.rates("birth_probability", standard, 1.0),
            central_rates=window.rates("fertility_rate", standard, 1.0),
            totals=window.yearly_events("births", "birth_rate"),
            levels=window.total("tfr"),
        )
        with self._refusals():
            found = base_rates.fertility_of(
                self.people, given, deaths, Young(window.youngest, window.against.nation), self.smooth
            )
        self._report(found, "births")
        return found

    def sex_ratio(self) -> Floats:
        stated = self.window.flat_rates("sex_ratio_at_birth").values[-1].max(axis=(-2, -1))
        stated = np.where(np.isnan(stated), mean_of_years(self.window.total("sex_ratio_at_birth")), stated)
        return base_rates.sex_ratio_of(self.people, stated, self.smooth)

    @contextmanager
    def _refusals(self) -> Iterator[None]:
        try:
            yield
        except OutOfReach:
            raise PpsError(
                _("No mortality gives the life expectancy in the yearly totals. Check it.")
            ) from None
        except Shortfall as short:
            raise PpsError(
                _(
                    "The births or deaths of the other regions exceed their parent's, and leave less than "
                    "nothing for {regions}. Correct the yearly totals.",
                    regions=self.window.names(short.leaves),
                )
            ) from None

    def _report(self, found: Derived, events: str) -> None:
        if found.unused.any():
            text = _(
                "Some years' {events} were not used for {regions}: they have no "
                "population, or another age convention.",
                events=events,
                regions=self.window.names(found.unused),
            )
            self.window.notes.append(warn(text))
        if found.overdrawn and not self.smooth:
            text = _(
                "{count} ages have more deaths than people; their probability is 1.", count=found.overdrawn
            )
            self.window.notes.append(warn(text))
