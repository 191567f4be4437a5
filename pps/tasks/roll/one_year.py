"""One roll after another: the totals checked, the model called, and the preview kept."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pps.errors import Note, PpsError, warn
from pps.files.tables import LEVELS
from pps.i18n import _, joined
from pps.model import life_table, roll, series
from pps.model.arrays import (
    FEMALE,
    MALE,
    Flags,
    Floats,
    OutOfReach,
    aged,
    anywhere,
    has_value,
    persons,
    ratio,
)
from pps.model.base import Base
from pps.model.roll import Totals
from pps.model.tree import Groups
from pps.model.uncertainty import usual_migration
from pps.numerals import format_number
from pps.options import BaseOptions
from pps.store.regions import Region
from pps.tasks.base.doubts import PLAUSIBLE_E0, PLAUSIBLE_MIGRATION, PLAUSIBLE_TFR
from pps.tasks.common.labels import heading
from pps.tasks.common.lookup import region_name
from pps.text import listed

REVISION = "revision"
"""The balanced method, with the residual taken as a correction of the count."""
OTHER_SERIES = 0.03
"""Totals further apart than this share may count different people."""
SURPRISE = 1.5
"""Births or deaths this many times those projected, or as many times fewer, are doubted."""


class Roller:
    """With `strict`, a total that is out by a factor of two is refused and not only doubted."""

    def __init__(self, base: Base, known: dict[str, Region], options: BaseOptions, strict: bool) -> None:
        self.base, self.tree, self.known, self.strict = base, base.tree, known, strict
        self.options = options
        self.notes: list[Note] = []
        self._previews: list[pd.DataFrame] = []

    def preview(self) -> pd.DataFrame:
        return pd.concat(self._previews, ignore_index=True)

    def roll(self, totals: pd.DataFrame, method: str, stated: Floats | None = None) -> None:
        """`totals` has a row for each region that knows any of next year's figures.

        `method` may also be REVISION. `stated` are the totals of the base's own year, by node.
        """
        tree, counted = self.tree, self.base
        stated = np.full(len(tree), np.nan) if stated is None else stated
        if method != "paper":
            self._close_gap(stated, totals)
        base, given = self.base, self._given(totals)
        year = roll.step(base, roll.own_rates(base))
        expected = Totals.of(year)
        real = roll.share_out(tree, given, persons(base.population), expected)
        self._check(given, real)
        rolled = (
            roll.paper(base, real) if method == "paper" else roll.balanced(base, real, method == REVISION)
        )
        implied = rolled.base
        if method != "paper":
            rolled.base = self._carried_on(base, implied, given.total, stated, method == REVISION)
        rolled.base = self._levelled(rolled.base, totals)
        for name, regions in rolled.fallbacks.items():
            what = {
                "deaths": _("death probabilities"),
                "migration": _("migration rates"),
                "sexes": _("female shares"),
            }[name]
            self._say(
                regions,
                _(
                    "equation 3's factor on the {what} could not be used, so the correction was added",
                    what=what,
                ),
            )
        own = replace(base, **{name: getattr(year, name) for name in _OF_YEAR})
        before, after = (
            _figures(own),
            _figures(roll.steadied(base, implied, 1, self.options.smooth) if method != "paper" else implied),
        )
        shown = ~np.isnan(given.total) | ~np.isnan(given.births) | ~np.isnan(given.deaths)
        shown[tree.top] = True
        self._doubt(before, after, shown, method == REVISION)
        # What the base has no rates for was not projected, whatever stood in for them.
        for name, figures in (("births", ("tfr",)), ("deaths", ("e0_male", "e0_female"))):
            for figure in (name, *figures, "total", "male"):
                before[figure][~self._knows(name)] = np.nan
        keys = pd.MultiIndex.from_product(
            [np.array(tree.codes)[shown], [base.year + 1], list(after)], names=["region", "year", "figure"]
        )
        projected, reached = (
            np.array(list(figures.values())).T[shown].ravel() for figures in (before, after)
        )
        # Against a projection of next to nothing, a factor is only rounding.
        factor = np.where(
            (np.abs(projected) > 1e-3) & (projected * reached >= 0), ratio(reached, projected), np.nan
        )
        self._previews.append(
            keys.to_frame(index=False).assign(projected=projected, real=reached, factor=factor)
        )
        self.base = replace(roll.with_recount(rolled.base, counted, base), sources=self._sources(given))

    def _close_gap(self, stated: Floats, totals: pd.DataFrame) -> None:
        """Ages that miss their own year's total would else have that gap taken for a year's migration."""
        tree, size = self.tree, persons(self.base.population)
        summed, following = (
            tree.add_up(size),
            totals.set_index("region").total.reindex(list(tree.codes)).to_numpy(float),
        )
        # A total far from both the ages and the next year's is of another series, such as the registered.
        foreign = np.abs(stated - following) > np.abs(summed - following) + OTHER_SERIES * summed
        stated = np.where(foreign, np.nan, stated)
        if not (gap := np.abs(stated - summed) > 0.5 + 1e-9 * summed).any():
            return
        self.base = roll.recounted(self.base, np.maximum(roll.spread(tree, stated, size, size)[0], 0))
        text = _(
            "the ages of the year before missed that year's total; the gap is closed once, and not carried on"
        )
        self.notes.append(Note(self._about(gap, text, stated - summed)))
        text = _(
            "every age was scaled by this many people to meet the yearly totals; check that they count "
            "residents (常住), not the registered (户籍)"
        )
        self._say(np.abs(stated - summed) > OTHER_SERIES * summed, text, stated - summed)

    def _carried_on(self, base: Base, rolled: Base, total: Floats, stated: Floats, revision: bool) -> Base:
        pool, tree, size = self.options.pool, self.tree, persons(rolled.population)
        # An exact total before it, such as a census, leaves this one's rounding as it is.
        step = series.rounding(np.stack([total, np.where(stated % 100 == 0, stated, np.nan)], axis=-1))
        source = tree.nearest(~np.isnan(total))[: tree.leaves]
        rounding = np.where(source >= 0, step[source], 0) * Groups(source).share(size)
        steady = roll.steadied(base, rolled, pool, self.options.smooth)
        return roll.averaged(base, steady, pool, rounding, revision)

    def _levelled(self, base: Base, totals: pd.DataFrame) -> Base:
        levels = totals.set_index("region").reindex(list(self.tree.codes))[list(LEVELS)].to_numpy(float)
        if np.isnan(levels).all():
            return base
        text = _("the stated fertility or life expectancy sets the level that is carried on")
        self.notes.append(Note(self._about(has_value(levels), text)))
        try:
            return roll.with_levels(base, levels[:, 0], levels[:, 1:])
        except OutOfReach:
            raise PpsError(
                _("No mortality gives the life expectancy in the yearly totals. Check it.")
            ) from None

    def _given(self, totals: pd.DataFrame) -> Totals:
        by_node = totals.set_index("region").reindex(list(self.tree.codes))
        total = by_node.total.to_numpy(float)
        start = self.tree.add_up(persons(self.base.population))
        mid_year = (start + np.where(np.isnan(total), start, total)) / 2
        births, deaths = (
            np.where(by_node[count].isna(), by_node[rate] * mid_year, by_node[count])
            for count, rate in (("births", "birth_rate"), ("deaths", "death_rate"))
        )
        given = Totals(births, deaths, total, by_node.male.to_numpy(float))
        for name in ("total", "births", "deaths"):
            values = getattr(given, name)
            if np.isnan(values).all():
                raise PpsError(
                    _(
                        "{year}: {figure} is missing. "
                        "A roll needs the total, and births and deaths or their crude rates.",
                        year=self.base.year + 1,
                        figure=name,
                    )
                )
            uncovered = self.tree.nearest(~np.isnan(values))[: self.tree.leaves] < 0
            if name != "total" and np.isnan(getattr(self.base, name)[uncovered]).any():
                self._refuse(
                    uncovered, _("{figure} is missing, and the base has no rates to project it", figure=name)
                )
            self._say(uncovered, _("{figure} is not given, so the projection stands", figure=heading(name)))
        return given

    def _check(self, given: Totals, real: Totals) -> None:
        start, tree = self.base.population, self.tree
        self._refuse(given.male > given.total, _("there are more males than people"))
        below = np.array([real.births, real.deaths, real.total, real.male]) < -1e-6
        self._refuse(
            anywhere(below, 0),
            _("the figures of the other regions exceed their parent's, and leave less than nothing"),
        )
        self._refuse(real.male > real.total, _("there are more males than people"))
        self._refuse(real.deaths > persons(start) + real.births, _("there are more deaths than people"))
        self._refuse(
            real.births > aged(start)[:, FEMALE, 1:50].sum(-1), _("there are more births than women")
        )
        self._refuse(real.births > real.total, _("there are more births than people"))
        for name in ("births", "deaths", "total", "male"):
            stated, summed = getattr(given, name), tree.add_up(getattr(real, name))
            differs = np.abs(stated - summed) > 1e-4 * stated + 0.5
            self._say(
                differs,
                _("{figure} differs from the sum of its regions, and the sum is used", figure=heading(name)),
            )

    def _doubt(
        self, before: dict[str, Floats], after: dict[str, Floats], shown: Flags, revision: bool
    ) -> None:
        size = ratio(after["total"], before["total"], 1.0)
        if self.strict:
            self._refuse(
                shown & ((size > 2) | (size < 0.5)),
                _(
                    "the total is more than twice or less than half the projected one; "
                    "if that is no wrong unit or slipped digit, add --force"
                ),
            )
        for name in ("births", "deaths"):
            factor = ratio(after[name], before[name], np.inf)
            # Four standard errors, so that chance in a village raises no alarm.
            beyond_chance = np.abs(after[name] - before[name]) > 4 * np.sqrt(before[name]) + 1
            odd = shown & self._knows(name) & beyond_chance & ((factor > SURPRISE) | (factor < 1 / SURPRISE))
            self._say(
                odd,
                _(
                    "{figure} is far from the projection; check for a slipped digit or a wrong unit",
                    figure=heading(name),
                ),
                after[name],
            )
        # A village's rates are ragged, but none at all would be projected for ever.
        large = (shown & (before["total"] >= 2000)) | (after["tfr"] == 0) | np.isnan(after["e0_male"])
        tfr, e0 = after["tfr"], (after["e0_male"] + after["e0_female"]) / 2
        self._say(
            large & ((tfr < PLAUSIBLE_TFR[0]) | (tfr > PLAUSIBLE_TFR[1])),
            _("the implied fertility is implausible"),
            tfr,
        )
        self._say(
            large & ~((e0 >= PLAUSIBLE_E0[0]) & (e0 <= PLAUSIBLE_E0[1])),
            _("the implied life expectancy is implausible"),
            e0,
        )
        # The larger the region, the smaller the share of it that can come or go unforeseen.
        unforeseen = np.abs(after["net_migration"] - before["net_migration"])
        usual = usual_migration(before["total"]) * (2 if self.base.chinese else 1)
        bound = np.minimum(PLAUSIBLE_MIGRATION, 2 * usual) * before["total"] + 4 * np.sqrt(before["total"])
        year = self.base.year + 1
        if revision:
            text = _("what the projection missed is taken as a correction of the count, and not carried on")
            self.notes.append(Note(self._about(shown, text, after["total"] - before["total"])))
        elif (jumps := shown & (unforeseen > bound)).any():
            text = _(
                "the implied net migration is implausible; check the total, and if it was revised "
                "or the boundary changed, roll that year with --revision"
            )
            self._say(jumps, text, after["net_migration"])
        elif year % 10 == 0:
            text = _(
                "{year} was a census year. If its total was revised to the census, roll it with --revision.",
                year=year,
            )
            self.notes.append(Note(text))
        men = np.abs(after["male"] - before["male"] * size)
        self._say(shown & (men > bound), _("the share of men jumps; check the male count"), after["male"])

    def _knows(self, events: str) -> Flags:
        """By node, whether the base has births, or deaths."""
        return ~np.isnan(self.tree.add_up(getattr(self.base, events).reshape(self.tree.leaves, -1).sum(-1)))

    def _sources(self, given: Totals) -> dict[str, list[str]]:
        sources = {"migration": ["balance" if s == "none" else s for s in self.base.sources["migration"]]}
        for name, values in (("mortality", given.deaths), ("fertility", given.births)):
            covered = self.tree.nearest(~np.isnan(values)) >= 0
            sources[name] = [
                ("standard" if source == "none" else source.removesuffix("*")) + "*"
                if covered[leaf]
                else source
                for leaf, source in enumerate(self.base.sources[name])
            ]
        return sources

    def _about(self, nodes: Flags, text: str, values: Floats | None = None) -> str:
        names = (
            joined(
                region_name(self.known[self.tree.codes[node]]),
                "" if values is None else f" ({format_number(values[node]) or '∞'})",
            )
            for node in np.flatnonzero(nodes)
        )
        return _("{year}, {regions}: {text}.", year=self.base.year + 1, regions=listed(names), text=text)

    def _say(self, nodes: Flags, text: str, values: Floats | None = None) -> None:
        if nodes.any():
            self.notes.append(warn(self._about(nodes, text, values)))

    def _refuse(self, nodes: Flags, text: str) -> None:
        if nodes.any():
            raise PpsError(
                _("{problem} Correct the figures; nothing was saved.", problem=self._about(nodes, text))
            )


_OF_YEAR = ("population", "births", "deaths", "net_migration", "death_probability", "birth_probability")


def _figures(base: Base) -> dict[str, Floats]:
    """By node."""
    arrays = base.with_parents()
    e0 = life_table.life_expectancy(arrays["death_probability"])
    return {
        "births": arrays["births"].sum(-1),
        "deaths": persons(arrays["deaths"]),
        "total": persons(arrays["population"]),
        "male": arrays["population"][:, MALE].sum(-1),
        "net_migration": persons(arrays["net_migration"]),
        "tfr": arrays["birth_probability"].sum(-1),
        "e0_male": e0[:, MALE],
        "e0_female": e0[:, FEMALE],
    }
