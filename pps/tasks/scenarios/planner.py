"""A scenario and a base, resolved into the arrays that the engine runs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pps import limits
from pps.errors import Note, PpsError, warn
from pps.files.scenario_file import Scenario, Sections
from pps.i18n import _
from pps.model import fertility, life_table, paths
from pps.model.arrays import ByRegion, ByYear, Flags, Floats, Ints, anywhere, has_value, persons
from pps.model.base import Base
from pps.model.controls import Control, Transfer, share_by_growth_difference
from pps.model.plan import NetLever, Plan
from pps.model.tree import Groups
from pps.store.regions import Region
from pps.tasks.common.lookup import Finder, region_name
from pps.tasks.scenarios import schedules
from pps.text import listed


@dataclass(frozen=True)
class Given:
    """One key as the scenario sets it for a region and those below it."""

    node: int
    leaves: slice
    value: Any
    step: bool


def check_horizon(to: int, base_year: int, regions: int) -> None:
    if to <= base_year:
        raise PpsError(
            _(
                "The scenario ends in {to}, which is not after its base year {base}. "
                "Give a later end, or an earlier base_year.",
                to=to,
                base=base_year,
            )
        )
    if to - base_year > limits.HORIZON_YEARS or (to - base_year) * regions > limits.REGION_YEARS:
        most = min(limits.HORIZON_YEARS, limits.REGION_YEARS // regions)
        raise PpsError(
            _(
                "The scenario ends in {to}, past the limit of {most} years from its base. End it by {last}.",
                to=to,
                most=most,
                last=base_year + most,
            )
        )


class Planner:
    """`known` are the base's regions, and `schedule` the scenario's stored CSV."""

    def __init__(
        self, scenario: Scenario, base: Base, known: dict[str, Region], schedule: str | None = None
    ) -> None:
        check_horizon(scenario.to, base.year, len(base.tree))
        self.base, self.tree, self.years, self.known = base, base.tree, scenario.to - base.year, known
        self.finder, self.notes = Finder(known), list[Note]()
        named = [(self.tree.index[self.finder.code(label)], part) for label, part in scenario.regions.items()]
        # Ancestors first, so that what is said of a region overrides what is said above it.
        self.scopes: list[tuple[int, Sections]] = [
            (self.tree.top, scenario),
            *sorted(named, key=lambda s: -s[0]),
        ]
        self.schedule = schedules.resolve(schedule, base, self.years, self.finder) if schedule else {}
        if schedule and not self.schedule:
            self.notes.append(
                warn(_("The schedule has no year between the base and the end, and is not used."))
            )

    def plan(self) -> Plan:
        base, leaves = self.base, self.tree.leaves
        plan = Plan(base, self.years, schedule=self.schedule)
        plan.tfr = self.path("fertility", "tfr", base.birth_probability.sum(-1))
        plan.tfr_change = self.path("fertility", "tfr_change", np.zeros(leaves))
        plan.mean_age = self.path("fertility", "mean_age", fertility.mean_age(base.birth_probability))
        plan.sex_ratio = self.path("fertility", "sex_ratio", base.sex_ratio)
        plan.decay, plan.life_expectancy = self._mortality()
        plan.migration, plan.net = self._migration()
        plan.moves = self.path("migration", "moves", np.ones(leaves))
        if plan.moves is not None and base.moves is None:
            raise PpsError(
                _(
                    "migration.moves scales the moves between regions, and the base has none. "
                    "Import moves, or use net."
                )
            )
        own = {
            "total": persons(base.population),
            "births": base.births.sum(-1),
            "deaths": persons(base.deaths),
        }
        for name, start in own.items():
            if shared := self._shared("control", name, start, exact=True):
                plan.controls[name] = Control(Groups(shared[0]), shared[1])
        plan.urban = self._urban()
        plan.transfer = self._transfer(plan)
        self._check_known(plan)
        return plan

    def given(self, section: str, *keys: str) -> Iterator[Given]:
        step: dict[int, bool] = {}
        for node, sections in self.scopes:
            value = part = getattr(sections, section)
            if between := getattr(part, "between", None):
                step[node] = between == "step"
            for key in keys:
                value = getattr(value, key, None)
            if value is not None:
                nearest = next((step[up] for up in (node, *self.tree.ancestors(node)) if up in step), False)
                if isinstance(value, Mapping) and not nearest and min(value) <= self.base.year:
                    about = {"key": ".".join((section, *keys)), "year": self.base.year}
                    self.notes.append(
                        Note(_("{key}: the path's points up to {year} are superseded by the base.", **about))
                    )
                yield Given(node, self.tree.spans[node], value, nearest)

    def _along(self, given: Given, start: Floats) -> Floats:
        return paths.along(given.value, start, self.base.year, self.years, given.step)

    def path(self, section: str, key: str, start: ByRegion) -> ByYear | None:
        """Each leaf's own path."""
        values = None
        for given in self.given(section, *key.split(".")):
            values = np.full((self.years, self.tree.leaves), np.nan) if values is None else values
            values[:, given.leaves] = self._along(given, start[given.leaves])
        return values

    def _nearest(self, section: str, *keys: str) -> Ints:
        """For each leaf, the node at which a key is nearest set; past every node where it is not."""
        nodes = np.full(self.tree.leaves, len(self.tree))
        for given in self.given(section, *keys):
            nodes[given.leaves] = given.node
        return nodes

    def _mortality(self) -> tuple[ByYear | None, Floats | None]:
        decay = self.path("mortality", "decay", self.base.mortality_decay.mean(axis=(-2, -1)))
        start = life_table.life_expectancy(self.base.death_probability)
        target = np.full((self.years, self.tree.leaves, 2), np.nan)
        for index, sex in enumerate(("male", "female")):
            if (path := self.path("mortality", f"life_expectancy.{sex}", start[:, index])) is not None:
                nearer = self._nearest("mortality", "life_expectancy", sex) <= self._nearest(
                    "mortality", "decay"
                )
                target[:, nearer, index] = path[:, nearer]
        return decay, None if np.isnan(target).all() else target

    def _migration(self) -> tuple[Floats | None, NetLever | None]:
        ways = np.full(self.tree.leaves, np.nan)
        for given in self.given("migration", "method"):
            ways[given.leaves] = {"counts": Plan.COUNTS, "rates": Plan.RATES, "none": Plan.NONE}[given.value]
        shared = self._shared("migration", "net", persons(self.base.migrants), exact=False)
        if shared is None:
            return ways, None
        overridden = (self._nearest("migration", "method") < self._nearest("migration", "net")) & (
            ways != Plan.COUNTS
        )
        if (overridden := overridden & (shared[0] >= 0)).any():
            raise PpsError(
                _(
                    "migration.net is set above {regions}, which set a method of their own. "
                    "Give them a net instead.",
                    regions=self._names(overridden),
                )
            )
        if self.base.moves is not None:
            self.notes.append(
                Note(
                    _(
                        "migration.net is migration with the outside; "
                        "moves between the regions go on beside it."
                    )
                )
            )
        return ways, NetLever.towards(self.base, Groups(shared[0]), shared[1])

    def _shared(self, section: str, key: str, start: ByRegion, exact: bool) -> tuple[Ints, ByYear] | None:
        """A count of persons, which a region's leaves share: each leaf's group, and that group's path."""
        values, starts = np.full((len(self.tree), self.years), np.nan), self.tree.add_up(start)
        for given in self.given(section, key):
            values[given.node] = self._along(given, starts[given.node, ...])
        if not (marked := ~np.isnan(values[:, 0])).any():
            return None
        source, left = self.tree.nearest(marked)[: self.tree.leaves], self.tree.remainders(values)
        unmet = marked & ~np.isin(np.arange(len(marked)), source) & (np.abs(left) > 1e-6).any(axis=1)
        if exact:
            unmet |= (left < 0).any(axis=1)
        if unmet.any():
            raise PpsError(
                _(
                    "{key} for {regions} cannot be met beside the paths set below it. Leave one of them out.",
                    key=".".join((section, key)),
                    regions=self._names(unmet),
                )
            )
        return source, np.where(source >= 0, left[source].T, np.nan)

    def _urban(self) -> Flags | None:
        named = [label for given in self.given("urban", "regions") for label in given.value]
        urban = np.zeros(self.tree.leaves, bool)
        for label in named:
            urban[self.tree.spans[self.tree.index[self.finder.code(label)]]] = True
        return urban if named else None

    def _transfer(self, plan: Plan) -> Transfer | None:
        size, groups = persons(self.base.population), np.full(self.tree.leaves, -1)
        target = np.full((self.years, self.tree.leaves), np.nan)
        for key in ("share", "growth_difference"):
            for given in self.given("urban", key):
                span = given.leaves
                if (
                    plan.urban is None
                    or plan.urban[span].all()
                    or not plan.urban[span].any()
                    or (groups[span] >= 0).any()
                ):
                    raise PpsError(
                        _(
                            "urban.{key} needs both urban and rural regions below "
                            "{region}, and no other urban path over "
                            "them. List the urban ones in urban.regions.",
                            key=key,
                            region=self.known[self.tree.codes[given.node]].name,
                        )
                    )
                now = float(size[span] @ plan.urban[span] / max(size[span].sum(), 1e-9))
                path = self._along(given, np.array(now if key == "share" else np.nan))
                groups[span] = given.node
                target[:, span] = (path if key == "share" else share_by_growth_difference(now, path))[:, None]
        if plan.urban is None or (groups < 0).all():
            return None
        if (inside := (groups >= 0) & (self._nearest("control", "total") < groups)).any():
            raise PpsError(
                _(
                    "{regions} cannot have both a control total and an urban path over them. Keep one.",
                    regions=self._names(inside),
                )
            )
        return Transfer(Control(Groups(groups), target), plan.urban)

    def _check_known(self, plan: Plan) -> None:
        """A rate that the base lacks must come from the scenario, from its first year on."""

        def lacking(own: Floats, measure: str, path: Floats | None) -> Flags:
            unknown = ~has_value(own)
            for span, _values in self.schedule.get((measure, 0), ()):
                unknown[span] = False
            if path is not None:
                unknown &= np.isnan(path[0]).reshape(-1, len(own)).any(axis=0)
                if any(name == measure for name, _year in self.schedule):
                    self.notes.append(
                        Note(
                            _(
                                "In the years that the schedule covers, its {measure} is "
                                "used and not the path.",
                                measure=measure,
                            )
                        )
                    )
            return unknown

        if (unknown := lacking(self.base.birth_probability, "birth_probability", plan.tfr)).any():
            raise PpsError(
                _(
                    "The base has no fertility for {regions}. "
                    "Give the scenario a fertility level (--tfr), or import births.",
                    regions=self._names(unknown),
                )
            )
        expectancy = None if plan.life_expectancy is None else plan.life_expectancy.swapaxes(1, 2)
        if (unknown := lacking(self.base.death_probability, "death_probability", expectancy)).any():
            raise PpsError(
                _(
                    "The base has no mortality for {regions}. "
                    "Give the scenario a life expectancy for each sex "
                    "(--e0-male, --e0-female), or import deaths.",
                    regions=self._names(unknown),
                )
            )
        if plan.tfr_change is not None:
            level = np.nan_to_num(self.base.birth_probability.sum(-1))
            level = level if plan.tfr is None else np.where(np.isnan(plan.tfr), level, plan.tfr)
            if not self.schedule and (below := anywhere(level + plan.tfr_change < 0, 0)).any():
                self.notes.append(
                    warn(
                        _(
                            "tfr_change would take fertility below zero in {regions}; it stops at zero.",
                            regions=self._names(below),
                        )
                    )
                )

    def _names(self, nodes: Flags) -> str:
        return listed(region_name(self.known[self.tree.codes[node]]) for node in np.flatnonzero(nodes))
