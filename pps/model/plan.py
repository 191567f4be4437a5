"""A scenario as arrays, and the yearly rates that follow from it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pps.model import fertility, standards
from pps.model.arrays import (
    FEMALE,
    MALE,
    ByAge,
    ByRegion,
    BySexAge,
    ByYear,
    Flags,
    Floats,
    has_value,
    male_share,
    persons,
    ratio,
)
from pps.model.base import Base
from pps.model.controls import Control, Transfer
from pps.model.engine import Rates
from pps.model.life_table import life_expectancy, with_life_expectancy
from pps.model.migration import movers_pattern
from pps.model.tree import Groups

Schedule = dict[tuple[str, int], list[tuple[slice, Floats]]]
"""(measure, year counted from 0) to leaves and their values by [sex, age], wider regions first."""


BASE_VALUES: dict[str, Callable[[Mapping[str, Floats]], ByRegion]] = {
    "fertility.tfr": lambda base: base["birth_probability"].sum(-1),
    "fertility.sex_ratio": lambda base: base["sex_ratio"],
    "fertility.mean_age": lambda base: fertility.mean_age(base["birth_probability"]),
    "mortality.decay": lambda base: base["mortality_decay"].mean(axis=(-2, -1)),
    "mortality.life_expectancy.male": lambda base: life_expectancy(base["death_probability"])[:, MALE],
    "mortality.life_expectancy.female": lambda base: life_expectancy(base["death_probability"])[:, FEMALE],
    "migration.net": lambda base: persons(base["migrants"]),
    "control.total": lambda base: persons(base["population"]),
    "control.births": lambda base: base["births"].sum(-1),
    "control.deaths": lambda base: persons(base["deaths"]),
}
"""For a scenario's key, each region's own value, from a Base's arrays by name. A path leaves from it."""


@dataclass
class NetLever:
    """Brings net migration to a target without multiplying it, which would turn a loss the wrong way.

    On the way to zero, the larger of inflow and outflow is trimmed. Anything else is added at the ages
    that move.
    """

    held: Flags
    trimmed: BySexAge
    trim: ByYear
    added: ByYear

    @classmethod
    def towards(cls, base: Base, groups: Groups, target: ByYear) -> "NetLever":
        """`target` is that of each leaf's group, and NaN for leaves that have none."""
        held = has_value(target.T)
        own = groups.total(persons(base.migrants))
        target = np.where(held, target, own)
        trimmed = np.where(base.migrants * own[:, None, None] > 0, base.migrants, 0)
        by_trimming = np.clip(target, np.minimum(own, 0), np.maximum(own, 0))
        trim = ratio(by_trimming - own, groups.total(persons(trimmed)))
        return cls(held, trimmed, trim, (target - by_trimming) * groups.share(persons(base.population)))


@dataclass
class Plan:
    """Paths are None, or NaN for a region, where the base's own values stay.

    `tfr`, `tfr_change` and `net` may have leading axes, which run as a batch.
    """

    base: Base
    years: int
    tfr: ByYear | None = None
    tfr_change: ByYear | None = None
    mean_age: ByYear | None = None
    sex_ratio: ByYear | None = None
    decay: ByYear | None = None
    life_expectancy: Floats | None = None
    """[year, region, sex]"""
    migration: Floats | None = None
    """[region]: one of COUNTS, RATES and NONE."""
    net: NetLever | None = None
    moves: ByYear | None = None
    schedule: Schedule = field(default_factory=dict)
    controls: dict[str, Control] = field(default_factory=dict)
    transfer: Transfer | None = None
    urban: Flags | None = None

    COUNTS, RATES, NONE = 0.0, 1.0, 2.0
    """In the order of the choices of `migration.method`."""

    @property
    def linked(self) -> bool:
        """Whether regions act on each other, and so must take each step together."""
        return self.base.moves is not None or bool(self.controls) or self.transfer is not None

    @cached_property
    def batch(self) -> tuple[int, ...]:
        paths = (self.tfr, self.tfr_change, self.net.added if self.net else None)
        return np.broadcast_shapes(*(path.shape[1:-1] for path in paths if path is not None))

    def rates(self, leaves: slice) -> Iterator[Rates]:
        """Each year's rates for a block of leaves. As with the engine, the arrays are used again."""
        yearly = zip(self._mortality(leaves), self._fertility(leaves), self._migration(leaves), strict=True)
        moves, boys = self.base.moves, male_share(self.base.sex_ratio[leaves])
        for year, (death_probability, birth_probability, (migration_rate, migrants)) in enumerate(yearly):
            if self.sex_ratio is not None:
                boys = male_share(_or(self.sex_ratio[year, leaves], self.base.sex_ratio[leaves]))
            yield Rates(
                death_probability,
                birth_probability,
                boys,
                migration_rate,
                migrants,
                moves.times(_or(self.moves[year], 1.0)) if moves and self.moves is not None else moves,
                {name: control.in_year(year) for name, control in self.controls.items()},
                self.transfer.in_year(year) if self.transfer else None,
            )

    def _scheduled(self, measure: str, year: int, leaves: slice, values: Floats) -> Flags:
        """Writes this year's schedule into `values`, and tells which regions had one."""
        given = np.zeros(len(values), bool)
        for span, row in self.schedule.get((measure, year), ()):
            inside = slice(max(span.start - leaves.start, 0), max(span.stop - leaves.start, 0))
            values[inside] = row if values.ndim == 3 else row[FEMALE]
            given[inside] = True
        return given

    def _mortality(self, leaves: slice) -> Iterator[BySexAge]:
        own = self.base.death_probability[leaves]
        probability = (
            _or(own, standards.death_probabilities(self.base.ages)) if np.isnan(own).any() else own.copy()
        )
        own_decay = self.base.mortality_decay[leaves].copy()
        for year in range(self.years):
            if year in self._decay_years:
                scheduled = self._scheduled("mortality_decay", year, leaves, own_decay)
                decay = own_decay
                if self.decay is not None:
                    decay = _or(np.where(scheduled, np.nan, self.decay[year, leaves])[:, None, None], decay)
                kept, steady, rising = 1 - decay, not decay.any(), bool((decay < 0).any())
            if not steady:
                probability *= kept
            if rising:
                np.minimum(probability, 1, out=probability)
            given = self._scheduled("death_probability", year, leaves, probability)
            if self.life_expectancy is not None:
                target = self.life_expectancy[year, leaves]
                aimed = ~np.isnan(target) & ~given[:, None]
                probability[aimed] = with_life_expectancy(probability[aimed], target[aimed])
            yield probability

    @cached_property
    def _decay_years(self) -> set[int]:
        """Those in which the decay differs from the year before."""
        scheduled = {
            year + after
            for measure, year in self.schedule
            if measure == "mortality_decay"
            for after in (0, 1)
        }
        path = np.zeros((1, 1)) if self.decay is None else np.nan_to_num(self.decay)
        return {0, *scheduled, *(1 + np.flatnonzero(np.diff(path, axis=0).any(axis=-1))).tolist()}

    def _fertility(self, leaves: slice) -> Iterator[ByAge]:
        own = np.nan_to_num(self.base.birth_probability[leaves])
        steered = self.tfr is not None or self.tfr_change is not None or self.mean_age is not None
        for year in range(self.years):
            given = self._scheduled("birth_probability", year, leaves, own)
            if not steered:
                yield own
                continue
            if year == 0 or given.any():
                pattern, own_level = fertility.pattern_of(own), own.sum(-1)
            level: ByRegion = own_level
            if self.tfr is not None:
                level = np.where(given, level, _or(self.tfr[year][..., leaves], level))
            if self.tfr_change is not None:
                level = np.maximum(level + _or(self.tfr_change[year][..., leaves], 0.0), 0)
            if self.mean_age is not None:
                target = self.mean_age[year, leaves]
                aimed = ~np.isnan(target) & ~given
                pattern[aimed] = fertility.with_mean_age(pattern[aimed], target[aimed])
            yield level[..., None] * pattern

    def _migration(self, leaves: slice) -> Iterator[tuple[BySexAge | None, BySexAge | None]]:
        base, net = self.base, self.net
        way = base.as_rates[leaves].astype(float)
        if self.migration is not None:
            way = _or(self.migration[leaves], way)
        rate = base.migration_rate[leaves] * (way == self.RATES)[:, None, None]
        counts = base.migrants[leaves] * (way == self.COUNTS)[:, None, None]
        pattern = movers_pattern(base.population[leaves]) if net else None
        any_rate, any_counts = bool(rate.any()), bool(counts.any())
        for year in range(self.years):
            given = np.zeros(len(rate), bool)
            if ("migration_rate", year) in self.schedule:
                given = self._scheduled("migration_rate", year, leaves, rate)
                self._scheduled("net_migration", year, leaves, counts)
                any_rate, any_counts = bool(rate.any()), bool(counts.any())
            if net is None or pattern is None:
                yield rate if any_rate else None, counts if any_counts else None
                continue
            held = (net.held[leaves] & ~given)[:, None, None]
            levered = base.migrants[leaves] + net.trim[year][..., leaves, None, None] * net.trimmed[leaves]
            levered += net.added[year][..., leaves, None, None] * pattern
            yield rate * ~held if any_rate else None, np.where(held, levered, counts)


def _or(values: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isnan(values), otherwise, values)
