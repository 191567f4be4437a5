"""Moving the base on by a year, to the year's real totals."""

from dataclasses import dataclass, field, replace

import numpy as np

from pps.model import carrying, fertility, life_table, smoothing, standards
from pps.model.arrays import (
    FEMALE,
    MALE,
    TRACE,
    ByRegion,
    BySexAge,
    Flags,
    Floats,
    aged,
    persons,
    ratio,
    shares,
)
from pps.model.base import Base, cohort_of
from pps.model.engine import Rates, Year, project
from pps.model.migration import Profile, closing, place
from pps.model.plan import Plan
from pps.model.tree import Groups, Tree
from pps.model.uncertainty import usual_migration

REMEMBERED = 5
"""The years of net migration whose mean is carried on, unless the base pools more."""


@dataclass(frozen=True)
class Totals:
    births: ByRegion
    deaths: ByRegion
    total: ByRegion
    male: ByRegion
    """NaN where it is not known."""

    @classmethod
    def of(cls, year: Year) -> "Totals":
        people = year.population
        return cls(year.births.sum(-1), persons(year.deaths), persons(people), people[:, MALE].sum(-1))


@dataclass
class Rolled:
    base: Base
    fallbacks: dict[str, Flags] = field(default_factory=dict)
    """The regions in which a factor of equation 3 gave way to an additive correction."""


def own_rates(base: Base, migration: Floats | None = None) -> Rates:
    return next(Plan(base, 1, migration=migration).rates(slice(0, base.tree.leaves)))


def step(base: Base, rates: Rates) -> Year:
    return next(project(base.population, [rates]))


def spread(tree: Tree, values: Floats, guess: ByRegion, weights: ByRegion) -> tuple[ByRegion, Flags]:
    """Figures by node as the leaves', and the leaves that are under any."""
    source = tree.nearest(~np.isnan(values))[: tree.leaves]
    groups = Groups(source)
    gap = tree.remainders(values)[source] - groups.total(guess)
    shared = np.where(source >= 0, guess + gap * groups.share(weights), guess)
    return np.where(source == np.arange(tree.leaves), values[: tree.leaves], shared), source >= 0


def share_out(tree: Tree, given: Totals, previous: ByRegion, expected: Totals) -> Totals:
    """Totals given by node, at any level (NaN for none), as totals of the leaves.

    What a parent has beyond the figures given below it goes to its other leaves: births and deaths in
    proportion to those projected, the rest by size. A leaf under no figure keeps its projection.
    """
    # A leaf that knows no fertility has a usual birth rate for its weight.
    births = spread(
        tree, given.births, expected.births, np.where(expected.births > 0, expected.births, previous / 100)
    )[0]
    deaths = spread(tree, given.deaths, expected.deaths, expected.deaths)[0]
    guess = np.maximum(expected.total + births - expected.births - deaths + expected.deaths, 0)
    total = spread(tree, given.total, guess, np.where(guess.any(), guess, previous))[0]
    guess = total * ratio(expected.male, expected.total, 0.5)
    male, known = spread(tree, given.male, guess, guess)
    return Totals(births, deaths, total, np.where(known, male, np.nan))


def _with_births(base: Base, rates: Rates, births: ByRegion) -> Rates:
    pattern = fertility.pattern_of(rates.birth_probability)
    level = ratio(births, (pattern * aged(base.population)[:, FEMALE]).sum(-1))
    return replace(rates, birth_probability=level[:, None] * pattern)


def balanced(base: Base, real: Totals, revision: bool = False) -> Rolled:
    """The real births and deaths on the base's age patterns; what is still missing
    goes to the ages that move, or as a `revision` of the count to every age alike.
    """
    rates = _with_births(base, own_rates(base), real.births)
    cohort = step(base, rates).cohort
    # Ages at which the base saw nobody die must be able to when it has too few others.
    thin = persons(cohort * (rates.death_probability > 0)) <= real.deaths
    dying = np.where(thin[:, None, None], standards.death_probabilities(base.ages), rates.death_probability)
    # A pattern that is not the region's own may be far from its level.
    foreign = np.array([source != "own" and not source.endswith("*") for source in base.sources["mortality"]])
    dying = life_table.lowered_towards(dying, cohort, real.deaths * foreign)
    rates.death_probability = life_table.with_deaths(dying, cohort, real.deaths)
    year = step(base, rates)
    people, usual = year.population, Profile.usual(base.ages)
    gap, by_sex = real.total - persons(people), np.stack([real.male, real.total - real.male], axis=-1)
    by_sex = np.nan_to_num(by_sex - people.sum(-1))
    if revision:
        overall, each = (
            gap[:, None, None] * shares(people + TRACE, (-2, -1)),
            by_sex[..., None] * shares(people + TRACE),
        )
    else:
        overall = usual.spread(people, gap)
        each = np.where(
            by_sex[..., None] > 0, by_sex[..., None] * usual.arriving, place(people, by_sex, usual.leaving)
        )
    missing = np.where(np.isnan(real.male)[:, None, None], overall, each)
    # A mismatch between the sexes is as likely a miscount as a trend, so only the net is carried on.
    outside = step(base, replace(rates, moves=None)).net_migration + (0 if revision else overall)
    year.population, year.net_migration = np.maximum(people + missing, 0), year.net_migration + missing
    return Rolled(_next_base(base, year, outside, ratio(outside, cohort)))


def averaged(before: Base, rolled: Base, pool: int, rounding: ByRegion, revision: bool = False) -> Base:
    """A rolled base that carries on the mean net migration of its last years, and not the last one's.

    What the base was built with counts as `pool` of them. `rounding` is the step of the rounded totals.
    """
    known = persons(before.migrants)
    recent = np.tile(known, (pool, 1)) if before.recent is None else before.recent
    pattern = step(before, replace(own_rates(before), moves=None)).net_migration
    # Migration given as rates moves with the people, and so do the years remembered.
    drift = (persons(pattern) - known) * before.as_rates
    known, recent = known + drift, recent + drift
    if not revision:
        recent = np.concatenate([recent, persons(rolled.migrants)[None]])[-max(pool, REMEMBERED) :]
    # Within a run of years the errors of rounding cancel, but for the first total's and the last's.
    size, noise = persons(rolled.population), (rounding / len(recent)) ** 2 / 6
    signal = (usual_migration(size) * size / 2) ** 2
    mean = known + (recent.mean(axis=0) - known) * ratio(signal, signal + noise, 1.0)
    staying = np.zeros_like(before.population) if rolled.turnover is None else rolled.turnover
    migrants = pattern + Profile.usual(rolled.ages).spread(
        rolled.population - staying, mean - persons(pattern)
    )
    # A system that was closed stays so while its totals leave next to nothing over.
    if before.closed and abs(mean.sum()) < 1e-3 * size.sum():
        migrants += closing(migrants, rolled.population)
    return replace(rolled, migrants=migrants, migration_rate=ratio(migrants, rolled.cohort), recent=recent)


def steadied(before: Base, rolled: Base, pool: int = 1, smooth: bool = True) -> Base:
    """A rolled base whose levels have moved only part of the way to the year's.

    The year is one of the `pool` that they rest on, and with `smooth` counts less where its events are few.
    """
    expected, cohort = step(before, own_rates(before)), rolled.cohort

    def level(real: ByRegion, expected: ByRegion, unknown: Flags) -> ByRegion:
        real = np.where(unknown | (pool == 1), real, expected + (real - expected) / pool)
        return smoothing.steady_count(real, expected, pool) if smooth else real

    real, unknown = rolled.births.sum(-1), np.isnan(before.births[:, 0])
    # A base that knew no fertility has nothing to fall back on.
    births = level(real, np.where(unknown, real, expected.births.sum(-1)), unknown)
    bearing = _with_births(before, own_rates(before), births).birth_probability
    deaths = level(persons(rolled.deaths), persons(expected.deaths), np.isnan(before.deaths[:, 0, 0]))
    moved = (deaths != persons(rolled.deaths))[:, None, None]
    dying = life_table.with_deaths(expected.death_probability, cohort, deaths)
    return replace(
        rolled, birth_probability=bearing, death_probability=np.where(moved, dying, rolled.death_probability)
    )


def with_levels(base: Base, tfr: Floats, expectancy: Floats) -> Base:
    """Brought to the total fertility, by node, and life expectancy, by [node, sex], that are stated.

    A parent's moves its regions together, and those that state their own then take that.
    """
    tree, bearing, dying = base.tree, base.birth_probability.copy(), base.death_probability.copy()
    for nodes in tree.generations:
        if np.isnan(tfr[nodes]).all() and np.isnan(expectancy[nodes]).all():
            continue
        now = replace(base, birth_probability=bearing, death_probability=dying).with_parents()
        for node in nodes:
            span = tree.spans[node]
            if not np.isnan(tfr[node]):
                bearing[span] *= ratio(tfr[node], now["birth_probability"][node].sum())
            for sex in np.flatnonzero(~np.isnan(expectancy[node])):
                gain = expectancy[node, sex] - life_table.life_expectancy(now["death_probability"][node, sex])
                own = dying[span, sex]
                dying[span, sex] = life_table.with_life_expectancy(
                    own, life_table.life_expectancy(own) + gain
                )
    return replace(base, birth_probability=bearing, death_probability=dying)


def recounted(base: Base, total: ByRegion) -> Base:
    """The base with every age scaled to these totals."""
    factor = ratio(total, persons(base.population), 1.0)[:, None, None]
    return replace(base, population=base.population * factor)


def with_recount(rolled: Base, base: Base, recount: Base) -> Base:
    """A base that was rolled from the `recount` of another. Its year balances with that one all the same."""
    if recount is base:
        return rolled
    closed = replace(rolled, net_migration=rolled.net_migration + aged(recount.population - base.population))
    return replace(closed, migration_rate=ratio(closed.migrants, closed.cohort))


def paper(base: Base, real: Totals) -> Rolled:
    """Shen's equation 3."""
    rates = own_rates(base, np.where(base.as_rates, carrying.RATES, carrying.COUNTS))
    projected, year = step(base, rates), step(base, _with_births(base, rates, real.births))
    cohort, fallbacks = year.cohort, {}

    people = projected.population.copy()
    people[..., 0] = cohort[..., 0] - year.deaths[..., 0]
    older = real.total - people[..., 0].sum(-1)
    people[..., 1:] = shares(people[..., 1:], (-2, -1)) * older[:, None, None]

    dying = year.death_probability.copy()
    newborn = year.deaths[..., 0].sum(-1)
    # In a small place the real deaths can be fewer than the newborn's expected ones.
    dying[..., 0] *= np.minimum(ratio(real.deaths, newborn, 1.0), 1)[:, None]
    later = np.maximum(real.deaths - newborn, 0)
    dying[..., 1:], fallbacks["deaths"] = _scale_shares(dying[..., 1:], cohort[..., 1:], later)

    outside = step(base, replace(rates, moves=None)).net_migration
    inside = projected.net_migration - outside
    net = real.total - persons(base.population) - real.births + real.deaths - persons(inside)
    factor = ratio(net, persons(outside), -1.0)
    # Past tenfold, the factor would mostly magnify flows that happened to cancel.
    additive = ((factor < 0) | (factor > 10)) & (np.abs(net - persons(outside)) > 1e-9)
    fallbacks["migration"] = additive
    factor = np.where(additive, 1, np.abs(factor))[:, None, None]
    added = (additive * ratio(net - persons(outside), persons(projected.cohort)))[:, None, None]
    outside = outside * factor + added * projected.cohort

    both = people.sum(axis=1, keepdims=True)
    women = np.where(np.isnan(real.male), people[:, FEMALE].sum(-1), real.total - real.male)
    share, fallbacks["sexes"] = _scale_shares(ratio(people[:, FEMALE:], both), both, women)
    year.population = np.concatenate([both * (1 - share), both * share], axis=1)
    year.death_probability, year.deaths, year.net_migration = dying, cohort * dying, outside + inside
    return Rolled(_next_base(base, year, outside, base.migration_rate * factor + added), fallbacks)


def _scale_shares(share: BySexAge, people: BySexAge, wanted: ByRegion) -> tuple[BySexAge, Flags]:
    """Shares times one factor so that they make up `wanted`, and where that fails, plus one amount."""
    now = persons(share * people)
    scaled = share * ratio(wanted, now, 1.0)[:, None, None]
    additive = (scaled > 1 + 1e-12).any(axis=(-2, -1)) | ((now == 0) & (wanted > 0))
    raised = share + (1 - share) * ratio(wanted - now, persons(people) - now)[:, None, None]
    return np.clip(np.where(additive[:, None, None], raised, scaled), 0, 1), additive


def _next_base(base: Base, year: Year, outside: BySexAge, rate: BySexAge) -> Base:
    cohort, as_rates = (
        cohort_of(year.population, year.deaths, year.net_migration),
        base.as_rates[:, None, None],
    )
    return replace(
        base,
        year=base.year + 1,
        population=year.population,
        deaths=year.deaths,
        births=year.births,
        net_migration=year.net_migration,
        death_probability=year.death_probability,
        birth_probability=year.birth_probability,
        migrants=np.where(as_rates, rate * cohort, outside),
        migration_rate=np.where(as_rates, rate, ratio(outside, cohort)),
        turnover=None if base.turnover is None else np.minimum(base.turnover, year.population),
        recent=None,
    )


METHODS = {"balanced": balanced, "paper": paper}
