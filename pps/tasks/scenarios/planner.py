"""A scenario and a base, resolved into the arrays that the engine runs."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pps import limits
from pps.errors import Note, PpsError, warn
from pps.files.scenario_file import Definition
from pps.files.scenario_keys import KEYS
from pps.i18n import _
from pps.model import carrying, paths
from pps.model.arrays import SEXES, ByRegion, ByYear, Flags, Floats, Ints, anywhere, has_value, persons
from pps.model.base import Base
from pps.model.controls import Control, Transfer, share_by_growth_difference
from pps.model.plan import BASE_VALUES, Plan
from pps.model.tree import Groups
from pps.tasks.common.lookup import Finder, names_of
from pps.tasks.scenarios import migrants, schedules
from pps.tasks.scenarios.values import Given, value_at
from pps.text import listed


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
    """`finder` knows the base's regions, and `schedule` is the scenario's stored CSV."""

    def __init__(self, scenario: Definition, base: Base, finder: Finder, schedule: str | None = None) -> None:
        check_horizon(scenario["to"], base.year, len(base.tree))
        self.base, self.tree, self.years = base, base.tree, scenario["to"] - base.year
        self.finder, self.notes = finder, list[Note]()
        self.scopes = self.scopes_of(scenario)
        self.schedule = schedules.resolve(schedule, base, self.years, self.finder) if schedule else {}
        if schedule and not self.schedule:
            self.notes.append(
                warn(_("The schedule has no year between the base and the end, and is not used."))
            )

    def scopes_of(self, scenario: Definition) -> list[tuple[int, Definition]]:
        """By node, ancestors first, so that what is said of a region overrides what is said above it."""
        named = [(self._node(label), scope) for label, scope in scenario.get("regions", {}).items()]
        return [(self.tree.top, scenario), *sorted(named, key=lambda one: -one[0])]

    def plan(self) -> Plan:
        """The keys that give each region a path or a choice need nothing here. The others act on several."""
        own: dict[str, Any] = {key.sets: self.path(key.name) for key in KEYS.values() if key.sets}
        plan = Plan(self.base, self.years, schedule=self.schedule, **own)
        plan.life_expectancy, plan.net = self._life_expectancy(), self._net(plan)
        plan.profile = migrants.profile(
            self.base, [*self.given("migration.profile"), *self.given("migration.ages")]
        )
        plan.turnover = migrants.turnover(self.base, list(self.given("migration.turnover")))
        if plan.moves is not None and self.base.moves is None:
            raise PpsError(
                _(
                    "migration.moves scales the moves between regions, and the base has none. "
                    "Import moves, or use net."
                )
            )
        for name in ("total", "births", "deaths"):
            if shared := self.shared(f"control.{name}"):
                plan.controls[name] = Control(Groups(shared[0]), shared[1])
        plan.urban = self._urban()
        plan.transfer = self._transfer(plan)
        self._check_known(plan)
        return plan

    def given(self, name: str) -> Iterator[Given]:
        step: dict[int, bool] = {}
        for node, scope in self.scopes:
            if between := value_at(scope, f"{KEYS[name].section}.between"):
                step[node] = between == "step"
            if (value := value_at(scope, name)) is not None:
                nearest = next((step[up] for up in (node, *self.tree.ancestors(node)) if up in step), False)
                by_year = KEYS[name].kind == "path" and isinstance(value, Mapping)
                if by_year and not nearest and min(value) <= self.base.year:
                    about = {"key": name, "year": self.base.year}
                    self.notes.append(
                        Note(_("{key}: the path's points up to {year} are superseded by the base.", **about))
                    )
                yield Given(node, self.tree.spans[node], value, nearest)

    def path(self, name: str) -> Floats | None:
        """Each leaf's own, by [year, leaf]; for a choice, its position by [leaf]. NaN where it is not set."""
        key, stated = KEYS[name], list(self.given(name))
        if not stated:
            return None
        values = np.full((self.years, self.tree.leaves), np.nan)
        start = self._start(name)
        for given in stated:
            values[:, given.leaves] = (
                list(key.choices).index(given.value)
                if key.choices
                else self._along(given, start[given.leaves])
            )
        return values[0] if key.choices else values

    def shared(self, name: str) -> tuple[Ints, ByYear] | None:
        """A count of persons, which a region's leaves share: each leaf's group, and that group's path."""
        values, starts = np.full((len(self.tree), self.years), np.nan), self.tree.add_up(self._start(name))
        for given in self.given(name):
            values[given.node] = self._along(given, starts[given.node, ...])
        if not (marked := ~np.isnan(values[:, 0])).any():
            return None
        source, left = self.tree.nearest(marked)[: self.tree.leaves], self.tree.remainders(values)
        unmet = marked & ~np.isin(np.arange(len(marked)), source) & (np.abs(left) > 1e-6).any(axis=1)
        if KEYS[name].bounds[0] >= 0:
            unmet |= (left < 0).any(axis=1)
        if unmet.any():
            raise PpsError(
                _(
                    "{key} for {regions} cannot be met beside the paths set below it. Leave one of them out.",
                    key=name,
                    regions=self.names(unmet),
                )
            )
        return source, np.where(source >= 0, left[source].T, np.nan)

    def _node(self, label: str) -> int:
        return self.tree.index[self.finder.code(label)]

    def _start(self, name: str) -> ByRegion:
        if name in BASE_VALUES:
            return BASE_VALUES[name](vars(self.base))
        return np.full(self.tree.leaves, KEYS[name].start, float)

    def _along(self, given: Given, start: Floats) -> Floats:
        return paths.along(given.value, start, self.base.year, self.years, given.step)

    def _nearest(self, name: str) -> Ints:
        """For each leaf, the node at which a key is nearest set; past every node where it is not."""
        nodes = np.full(self.tree.leaves, len(self.tree))
        for given in self.given(name):
            nodes[given.leaves] = given.node
        return nodes

    def _life_expectancy(self) -> Floats | None:
        """Wherever no decay is set nearer."""
        target = np.full((self.years, self.tree.leaves, 2), np.nan)
        for index, name in enumerate(f"mortality.life_expectancy.{sex}" for sex in SEXES):
            if (path := self.path(name)) is not None:
                nearer = self._nearest(name) <= self._nearest("mortality.decay")
                target[:, nearer, index] = path[:, nearer]
        return None if np.isnan(target).all() else target

    def _net(self, plan: Plan) -> Control | None:
        if (shared := self.shared("migration.net")) is None:
            return None
        nearer = self._nearest("migration.method") < self._nearest("migration.net")
        barred = np.isin(
            np.nan if plan.migration is None else plan.migration, (carrying.RATES, carrying.NONE)
        )
        if (overridden := nearer & barred & (shared[0] >= 0)).any():
            raise PpsError(
                _(
                    "migration.net is set above {regions}, which set a method of their own. "
                    "Give them a net instead.",
                    regions=self.names(overridden),
                )
            )
        if self.base.closed:
            self.notes.append(Note(_("migration.net opens the system: its migration need not sum to zero.")))
        if self.base.moves is not None:
            text = _(
                "migration.net is migration with the outside; moves between the regions go on beside it."
            )
            self.notes.append(Note(text))
        return Control(Groups(shared[0]), shared[1])

    def _urban(self) -> Flags | None:
        named = [label for given in self.given("urban.regions") for label in given.value]
        urban = np.zeros(self.tree.leaves, bool)
        for label in named:
            urban[self.tree.spans[self._node(label)]] = True
        return urban if named else None

    def _transfer(self, plan: Plan) -> Transfer | None:
        size, groups = persons(self.base.population), np.full(self.tree.leaves, -1)
        target = np.full((self.years, self.tree.leaves), np.nan)
        for key in ("share", "growth_difference"):
            for given in self.given(f"urban.{key}"):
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
                            region=self.finder.known[self.tree.codes[given.node]].name,
                        )
                    )
                now = float(size[span] @ plan.urban[span] / max(size[span].sum(), 1e-9))
                path = self._along(given, np.array(now if key == "share" else np.nan))
                groups[span] = given.node
                target[:, span] = (path if key == "share" else share_by_growth_difference(now, path))[:, None]
        if plan.urban is None or (groups < 0).all():
            return None
        if (inside := (groups >= 0) & (self._nearest("control.total") < groups)).any():
            raise PpsError(
                _(
                    "{regions} cannot have both a control total and an urban path over them. Keep one.",
                    regions=self.names(inside),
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
                    regions=self.names(unknown),
                )
            )
        expectancy = None if plan.life_expectancy is None else plan.life_expectancy.swapaxes(1, 2)
        if (unknown := lacking(self.base.death_probability, "death_probability", expectancy)).any():
            raise PpsError(
                _(
                    "The base has no mortality for {regions}. "
                    "Give the scenario a life expectancy for each sex "
                    "(--e0-male, --e0-female), or import deaths.",
                    regions=self.names(unknown),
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
                            regions=self.names(below),
                        )
                    )
                )

    def names(self, nodes: Flags) -> str:
        return listed(names_of(self.tree, self.finder.known, nodes))
