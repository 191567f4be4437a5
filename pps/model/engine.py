"""The cohort-component step that every run, roll, draw and backtest goes through."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from pps.model.arrays import FEMALE, MALE, ByAge, ByRegion, BySexAge, Flags, persons
from pps.model.controls import Control, NetTarget, Transfer
from pps.model.events import Expected
from pps.model.migration import Moves, Profile, closing

EXPECTED = Expected()


@dataclass(slots=True)
class Rates:
    """One year's assumptions. Each broadcasts against the population."""

    death_probability: BySexAge
    birth_probability: ByAge
    male_share: ByRegion
    migration_rate: BySexAge | None = None
    migrants: BySexAge | None = None
    moves: Moves | None = None
    controls: dict[str, Control] = field(default_factory=dict)
    """By what is held: births, deaths or total."""
    transfer: Transfer | None = None
    closed: Flags | None = None
    """The regions whose migration must sum to zero."""
    net: NetTarget | None = None
    added: ByRegion | None = None
    """Net migrants on top of all that, as a share of the people."""
    profile: Profile | None = None
    """The ages of those whom `net`, `added` and a control total bring or take."""


@dataclass(slots=True)
class Year:
    """What happened in a year. The next step writes over these arrays: copy what you keep."""

    cohort: BySexAge
    births: ByAge
    deaths: BySexAge
    net_migration: BySexAge
    population: BySexAge
    death_probability: BySexAge
    birth_probability: ByAge
    male_share: ByRegion
    extras: dict[str, ByRegion] = field(default_factory=dict)
    """Where they arose: the control totals' adjustments, and `cut`, the outflow that found nobody."""


def project(population: BySexAge, years: Iterable[Rates], events: Expected = EXPECTED) -> Iterator[Year]:
    population = np.array(population, dtype=float, order="C")
    cohort, deaths, net = (np.zeros_like(population) for _ in range(3))
    births = np.empty_like(population[..., FEMALE, :])
    for rates in years:
        year = Year(
            cohort,
            births,
            deaths,
            net,
            population,
            rates.death_probability,
            rates.birth_probability,
            rates.male_share,
        )
        _grow_older(year)
        _give_birth(year, rates, events)
        _die(year, rates, events)
        _migrate(year, rates, events)
        _move(year, rates, events)
        yield year


def _grow_older(year: Year) -> None:
    # One flat copy is faster than one for each row; what spills into age 0 is cleared.
    year.cohort.reshape(-1)[1:] = year.population.reshape(-1)[:-1]
    year.cohort[..., -1] += year.population[..., -1]
    year.cohort[..., 0] = 0


def _give_birth(year: Year, rates: Rates, events: Expected) -> None:
    women = year.cohort[..., FEMALE, :]
    if control := rates.controls.get("births"):
        expected = (women * year.birth_probability).sum(-1)
        factor = control.factor(expected)
        year.birth_probability = year.birth_probability * factor[..., None]
        year.extras["births_adjustment"] = expected * (factor - 1)
    born = np.einsum("...a->...", events.happen(women, year.birth_probability, year.births))
    boys = events.happen(born, year.male_share)
    year.cohort[..., MALE, 0] = boys
    year.cohort[..., FEMALE, 0] = born - boys


def _die(year: Year, rates: Rates, events: Expected) -> None:
    if control := rates.controls.get("deaths"):
        expected = held = persons(year.cohort * year.death_probability)
        # A probability stops at 1, and the other ages then make up the difference.
        for _ in range(100):
            factor = control.factor(held)
            if np.abs(factor - 1).max() < 1e-13:
                break
            year.death_probability = np.minimum(year.death_probability * factor[..., None, None], 1)
            held = persons(year.cohort * year.death_probability)
        year.extras["deaths_adjustment"] = held - expected
    events.happen(year.cohort, year.death_probability, year.deaths)
    np.subtract(year.cohort, year.deaths, out=year.population)


def _migrate(year: Year, rates: Rates, events: Expected) -> None:
    net, population = year.net_migration, year.population
    if rates.migration_rate is not None:
        np.multiply(year.cohort, rates.migration_rate, out=net)
        if rates.migrants is not None:
            net += rates.migrants
    elif rates.migrants is not None:
        net[...] = rates.migrants
    else:
        net.fill(0)
        if rates.net is None and rates.added is None:
            return
    if rates.closed is not None or rates.net is not None or rates.added is not None:
        _steer(year, rates)
    if (drawn := events.migrants(net)) is not net:
        net[...] = drawn
    population += net
    _cut(year, population)


def _steer(year: Year, rates: Rates) -> None:
    net, after = year.net_migration, year.population + year.net_migration
    _cut(year, after)
    if rates.closed is not None:
        inside = rates.closed[:, None, None]
        net += closing(net, after) if inside.all() else closing(net * inside, after * inside)
    if rates.net is not None:
        change, cut = rates.net.change(net, year.population + net, _profile(year, rates))
        net += change
        year.extras["cut"] = year.extras.get("cut", 0) + cut
    if rates.added is not None:
        np.add(year.population, net, out=after)
        net += _profile(year, rates).spread(after, rates.added * persons(after))


def _profile(year: Year, rates: Rates) -> Profile:
    return rates.profile or Profile.usual(year.population.shape[-1])


def _cut(year: Year, after: BySexAge) -> None:
    """Takes back the outflow that left fewer than nobody in `after`."""
    if after.min() < 0:
        cells = np.flatnonzero(after.reshape(-1) < 0)
        lacking = -after.reshape(-1)[cells]
        year.net_migration.reshape(-1)[cells] += lacking
        after.reshape(-1)[cells] = 0
        row = 2 * after.shape[-1]
        cut = np.asarray(np.bincount(cells // row, lacking, after.size // row), float)
        year.extras["cut"] = year.extras.get("cut", 0) + cut.reshape(after.shape[:-2])


def _move(year: Year, rates: Rates, events: Expected) -> None:
    population = year.population
    if rates.moves is not None:
        leavers = events.happen(population, rates.moves.leaving)
        _add(year, events.arrivals(leavers, rates.moves) - leavers)
    if control := rates.controls.get("total"):
        adjustment = control.adjustment(population, _profile(year, rates))
        population += adjustment
        np.maximum(population, 0, out=population)
        year.extras["adjustment"] = persons(adjustment)
    if rates.transfer is not None:
        _add(year, rates.transfer.net_moves(population))


def _add(year: Year, net_moves: BySexAge) -> None:
    year.net_migration += net_moves
    year.population += net_moves
    # Only rounding can take a cohort that all left below zero.
    np.maximum(year.population, 0, out=year.population)
