"""A base's migration with the outside: as recorded, handed down from a parent, or estimated."""

import numpy as np

from pps.errors import Note, PpsError, warn
from pps.i18n import _
from pps.model import smoothing, standards
from pps.model.arrays import BySexAge, Floats, has_value, persons, ratio
from pps.model.migration import between_censuses, movers_pattern
from pps.model.tree import Groups
from pps.store import observations
from pps.store.database import Database
from pps.tasks.base.movers import Movers
from pps.tasks.base.observed import Observed
from pps.tasks.base.window import Window, mean_of_years

LONGEST_INTERVAL = 20


class Migration:
    """Each step fills in the leaves that still have none. `net` is the base year's, moves included."""

    def __init__(self, window: Window, movers: Movers) -> None:
        self.window, self.movers, self.tree = window, movers, window.tree
        self.recorded = window.events("net_migration", standards.mobility(window.ages))
        self.net, self.migrants = movers.inside + movers.outside, movers.outside.copy()
        self.rate = np.zeros_like(self.net)
        self.sources = np.where(movers.outside.any(axis=(-2, -1)), "own", "none").astype(object)
        self.as_rates = np.zeros(self.tree.leaves, bool)
        self._take_recorded()
        self._take_rates()
        self._hand_down(mean_of_years(self.recorded.values))
        self._hand_down_totals(window.total("net_migration"), "totals")

    def by_year(self) -> Floats:
        """[year, node, sex, age], for the cohorts of equation 1.

        Rates count for none there, as in the paper.
        """
        assumed = self.tree.add_up(np.where(self.as_rates[:, None, None], self.movers.inside, self.net))
        recorded = self.recorded.values
        return np.where(np.isnan(recorded), assumed, recorded)

    def _take_recorded(self) -> None:
        window, leaves = self.window, slice(0, self.tree.leaves)
        years = self.recorded.given[:, leaves].sum(axis=0)
        given = years > 0
        outside = mean_of_years(self.recorded.values)[leaves][given] - self.movers.inside[given]
        if window.smooth:
            outside = smoothing.steady_migrants(
                outside, window.leaves[given], years[given, None, None].astype(float)
            )
        self.migrants[given], self.sources[given] = outside, "own"
        self.net[given] = outside + self.movers.inside[given]
        now = self.recorded.given[-1, leaves]
        self.net[now] = self.recorded.values[-1, leaves][now]

    def _take_rates(self) -> None:
        """A leaf's own `migrants` come first, then its counts, then its own or an ancestor's rates."""
        window, leaves = self.window, slice(0, self.tree.leaves)
        stated = window.events("migrants", standards.mobility(window.ages))
        rates = window.by_year(window.observed.flat_rates("migration_rate"))
        source = self.tree.nearest(rates.ever)[leaves]
        own_rates, has_stated = source == np.arange(self.tree.leaves), stated.given[-1, leaves]
        counts = np.nan_to_num(stated.values[-1, leaves])
        # An exported base that is projected on rates says so by stating no migrants.
        by_rates = (source >= 0) & np.where(
            has_stated, own_rates & ~counts.any(axis=(-2, -1)), self.sources == "none"
        )
        by_counts = has_stated & ~by_rates
        unrecorded = by_counts & ~self.recorded.given[-1, leaves]
        self.migrants[by_counts], self.sources[by_counts] = counts[by_counts], "own"
        self.net[unrecorded] = (counts + self.movers.inside)[unrecorded]
        self.rate[by_rates], self.as_rates = mean_of_years(rates.values)[source[by_rates]], by_rates
        self.sources[by_rates] = [
            "own" if own else f"from:{self.tree.codes[node]}"
            for node, own in zip(source[by_rates], own_rates[by_rates], strict=True)
        ]
        if (both := own_rates & ~by_rates & ~has_stated).any():
            window.notes.append(
                Note(
                    _(
                        "Migration is given as counts and as rates for {regions}; the counts are used.",
                        regions=window.names(both),
                    )
                )
            )

    def _share(self, by_node: Floats, own: Floats, weights: Floats) -> tuple[Floats, np.ndarray]:
        """What parents have beyond the figures below them, shared among the leaves that still have none."""
        open_leaves = self.sources == "none"
        by_node = by_node.copy()
        by_node[: self.tree.leaves][~open_leaves] = own[~open_leaves]
        source = self.tree.nearest(has_value(by_node))[: self.tree.leaves]
        share = np.moveaxis(Groups(source).share(np.moveaxis(weights, 0, -1)), -1, 0)
        return self.tree.remainders(by_node)[source] * share, np.where(open_leaves, source, -1)

    def _hand_down(self, by_node: Floats) -> None:
        """A parent's net count is free of the moves within it, so those of its leaves are taken out first."""
        inside = self.tree.add_up(self.movers.inside)
        shared, source = self._share(by_node - inside, self.migrants, self.window.leaves)
        self._set(source >= 0, shared, [f"from:{self.tree.codes[node]}" for node in source[source >= 0]])

    def _hand_down_totals(self, yearly: Floats, way: str) -> None:
        """The mean of [year, node] is projected, and the base year keeps its own."""
        inside, people = self.tree.add_up(persons(self.movers.inside)), self.window.leaves
        mean, pattern = mean_of_years(yearly), movers_pattern(people)
        shared, source = self._share(mean - inside, persons(self.migrants), persons(people))
        last = np.where(np.isnan(yearly[-1]), mean, yearly[-1])
        own = self._share(last - inside, persons(self.net - self.movers.inside), persons(people))[0]
        self._set(source >= 0, shared[:, None, None] * pattern, way)
        self.net[source >= 0] = (own[:, None, None] * pattern + self.movers.inside)[source >= 0]

    def _set(self, leaves: np.ndarray, outside: BySexAge, sources: object) -> None:
        self.migrants[leaves], self.net[leaves] = outside[leaves], (outside + self.movers.inside)[leaves]
        self.sources[leaves] = sources

    def estimate_from_totals(self, db: Database) -> None:
        """The vital statistics method: what the change in the total leaves after births and deaths."""
        window = self.window
        years = range(window.years[0] - 1, window.year + 1)
        counted = np.concatenate([persons(_census(db, window, years[0]))[None], persons(window.population)])
        size = np.where(np.isnan(window.total("total", years)), counted, window.total("total", years))
        balance = np.diff(size, axis=0)
        for name, rate, sign in (("births", "birth_rate", -1), ("deaths", "death_rate", 1)):
            by_age = persons(window.events(name, np.ones(window.ages)).values)
            stated = window.yearly_events(name, rate)
            balance += sign * np.where(np.isnan(stated), by_age, stated)
        if np.isnan(balance).all():
            raise PpsError(
                _(
                    "Estimating migration from totals needs the births, deaths and total "
                    "of {year}, and the total of the year before. Import them.",
                    year=window.year,
                )
            )
        self._hand_down_totals(balance, "balance")

    def estimate_from_censuses(self, db: Database, death_probability: BySexAge, closed: bool) -> None:
        """By survival ratios: the life table's, or with `closed` those of all the regions together."""
        window, leaves = self.window, self.tree.leaves
        earlier = [
            y for y in observations.population_years(db) if window.year - LONGEST_INTERVAL <= y < window.year
        ]
        year = max((y for y in earlier if y <= window.years[0] - 1), default=min(earlier, default=None))
        first = None if year is None else _census(db, window, year)[:leaves]
        if year is None or first is None or np.isnan(first).any():
            raise PpsError(
                _(
                    "Estimating migration by survival ratios needs an earlier population "
                    "by age for every region, "
                    "at most {most} years before {year}. Import one.",
                    most=LONGEST_INTERVAL,
                    year=window.year,
                )
            )
        if closed and leaves < 2:
            raise PpsError(
                _("Census survival ratios need several regions that together are closed. Use life-table.")
            )
        if not closed and np.isnan(death_probability).any():
            raise PpsError(
                _(
                    "The life-table method needs mortality. "
                    "Import deaths or a life expectancy, or use census-survival."
                )
            )
        dying = np.where(
            np.isnan(death_probability), standards.death_probabilities(window.ages), death_probability
        )
        net = between_censuses(first, window.leaves, dying, window.year - year)
        if closed:
            net -= net.sum(axis=0) * ratio(window.leaves, window.leaves.sum(axis=0))
        self._set(self.sources == "none", net - self.movers.inside, "censuses")
        window.notes.append(
            Note(
                _(
                    "Migration is estimated from the populations of {first} and {year}.",
                    first=year,
                    year=window.year,
                )
            )
        )

    def warn_of_none(self) -> None:
        if (none := self.sources == "none").any() and self.movers.moves is None:
            note = _(
                "No migration is recorded for {regions}, so none is projected. A scenario can set it, "
                "or --estimate-migration can derive it.",
                regions=self.window.names(none),
            )
            self.window.notes.append(Note(note) if none.all() else warn(note))


def _census(db: Database, window: Window, year: int) -> Floats:
    """[node, sex, age] in a year outside the window; NaN where it has none."""
    tree, table = window.tree, observations.ages(db, year, year, window.tree.codes)
    table = table.assign(place=table.region.map(tree.index).astype(int))
    return tree.filled(Observed(table, len(tree), window.ages).people("population").values)
