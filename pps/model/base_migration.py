"""A base's migration with the outside: as recorded, handed down from a parent, or estimated."""

import numpy as np

from pps.model import smoothing, standards
from pps.model.arrays import BySexAge, Flags, Floats, Ints, has_value, persons, ratio
from pps.model.base import cohort_of
from pps.model.carrying import renewal
from pps.model.measures import Measure, mean_of_years
from pps.model.migration import Profile, between_censuses, closing
from pps.model.movers import Movers
from pps.model.tree import Groups, Tree


def balance(size: Floats, births: Floats, deaths: Floats) -> Floats:
    """The vital statistics method: what the change in the total leaves after births and deaths.

    Years are on the first axis, and `size` starts a year before the others.
    """
    return np.diff(size, axis=0) - births + deaths


class Migration:
    """Each step fills in the leaves that still have none, starting with the counts that were `recorded`.

    `people` are the leaves' in the base year. Measures and totals are by [year, node], over the pooled years.
    """

    def __init__(self, tree: Tree, people: BySexAge, movers: Movers, recorded: Measure, smooth: bool) -> None:
        self.tree, self.people, self.movers, self.recorded = tree, people, movers, recorded
        self.net = movers.inside + movers.outside
        """In the base year, moves included."""
        self.migrants = movers.outside.copy()
        """What is projected, with the outside alone."""
        self.rate = np.zeros_like(self.net)
        self.as_rates: Flags = np.zeros(tree.leaves, bool)
        self.sources = np.where(movers.outside.any(axis=(-2, -1)), "own", "none").astype(object)
        self.turnover = np.zeros_like(self.net)
        self._take_recorded(smooth)

    @property
    def lacking(self) -> Flags:
        return np.asarray(self.sources == "none")

    def _take_recorded(self, smooth: bool) -> None:
        leaves = slice(0, self.tree.leaves)
        years = self.recorded.given[:, leaves].sum(axis=0)
        given = years > 0
        outside = mean_of_years(self.recorded.values)[leaves][given] - self.movers.inside[given]
        if smooth:
            outside = smoothing.steady_migrants(
                outside, self.people[given], years[given, None, None].astype(float)
            )
        self.migrants[given], self.sources[given] = outside, "own"
        self.net[given] = outside + self.movers.inside[given]
        now = self.recorded.given[-1, leaves]
        self.net[now] = self.recorded.values[-1, leaves][now]

    def take_stated(self, migrants: Measure, rates: Measure) -> Flags:
        """A leaf's own `migrants` come first, then its recorded counts, then its own or an ancestor's rates.

        Gives the leaves whose own rates lost to recorded counts.
        """
        leaves = slice(0, self.tree.leaves)
        source = self.tree.nearest(rates.ever)[leaves]
        own_rates, has_stated = source == np.arange(self.tree.leaves), migrants.given[-1, leaves]
        counts = np.nan_to_num(migrants.values[-1, leaves])
        # An exported base that is projected on rates says so by stating no migrants.
        by_rates = (source >= 0) & np.where(has_stated, own_rates & ~counts.any(axis=(-2, -1)), self.lacking)
        by_counts = has_stated & ~by_rates
        unrecorded = by_counts & ~self.recorded.given[-1, leaves]
        self.migrants[by_counts], self.sources[by_counts] = counts[by_counts], "own"
        self.net[unrecorded] = (counts + self.movers.inside)[unrecorded]
        self.rate[by_rates], self.as_rates = mean_of_years(rates.values)[source[by_rates]], by_rates
        self.sources[by_rates] = [
            "own" if own else f"from:{self.tree.codes[node]}"
            for node, own in zip(source[by_rates], own_rates[by_rates], strict=True)
        ]
        overruled: Flags = own_rates & ~by_rates & ~has_stated
        return overruled

    def hand_down(self) -> None:
        """A parent's net count is free of the moves within it, so those of its leaves are taken out first."""
        outside = mean_of_years(self.recorded.values) - self.tree.add_up(self.movers.inside)
        shared, source = self._share(outside, self.migrants, self.people, self.lacking)
        self._set(source >= 0, shared, [f"from:{self.tree.codes[node]}" for node in source[source >= 0]])

    def take_totals(self, yearly: Floats, way: str, among: Flags | None = None) -> None:
        """Their mean is projected, at migrants' ages, and the base year keeps its own.

        `among` are leaves that have a pattern by age already, which is brought to these totals.
        """
        free = self.lacking if among is None else self.lacking | among
        inside, size = self.tree.add_up(persons(self.movers.inside)), persons(self.people)
        mean, spread = mean_of_years(yearly), Profile.usual(self.people.shape[-1]).spread
        shared, source = self._share(mean - inside, persons(self.migrants), size, free)
        last = np.where(np.isnan(yearly[-1]), mean, yearly[-1])
        own = self._share(last - inside, persons(self.net - self.movers.inside), size, free)[0]
        start = np.where(self.lacking[:, None, None], renewal(self.turnover), self.migrants)
        projected, now = (
            start + spread(self.people - self.turnover, np.nan_to_num(total - persons(start)))
            for total in (shared, own)
        )
        self._set(source >= 0, projected, way)
        self.net[source >= 0] = (now + self.movers.inside)[source >= 0]

    def take_estimate(self, residents: BySexAge, way: str) -> None:
        """From the migrants beside those who turn over; NaN for a leaf that has no estimate."""
        self._set(self.lacking & has_value(residents), residents + renewal(self.turnover), way)

    def keep_turnover(self) -> None:
        """Where no other migration is known, there are still the flows that renew those who turn over."""
        flows = renewal(self.turnover) * self.lacking[:, None, None]
        self.migrants, self.net = self.migrants + flows, self.net + flows

    def close(self) -> None:
        change = closing(self.migrants, self.people)
        self.migrants, self.net = self.migrants + change, self.net + change

    def take_census(self, earlier: BySexAge, years: int, death_probability: BySexAge, closed: bool) -> None:
        """By survival ratios: the life table's, or with `closed` those of all the regions together."""
        standard = standards.death_probabilities(earlier.shape[-1])
        dying = np.where(np.isnan(death_probability), standard, death_probability)
        net = between_censuses(earlier, self.people, dying, years)
        if closed:
            net += closing(net, self.people)
        self._set(self.lacking, net - self.movers.inside, "censuses")

    def by_year(self) -> Floats:
        """[year, node, sex, age], for the cohorts of equation 1, where the paper counts rates as none."""
        assumed = self.tree.add_up(np.where(self.as_rates[:, None, None], self.movers.inside, self.net))
        return np.where(np.isnan(self.recorded.values), assumed, self.recorded.values)

    def in_base_year(self, deaths: BySexAge) -> BySexAge:
        """Where only rates are known, the year's count is the one that balances with them."""
        implied = ratio(cohort_of(self.people, deaths, self.net) * self.rate, 1 + self.rate)
        unrecorded = self.as_rates & ~self.recorded.given[-1, : self.tree.leaves]
        return np.where(unrecorded[:, None, None], self.net + implied, self.net)

    def counts_and_rates(self, cohort: BySexAge) -> tuple[BySexAge, BySexAge]:
        """Each from the other, so that a scenario may choose either."""
        as_rates = self.as_rates[:, None, None]
        return (
            np.where(as_rates, self.rate * cohort, self.migrants),
            np.where(as_rates, self.rate, ratio(self.migrants, cohort)),
        )

    def _share(self, by_node: Floats, own: Floats, weights: Floats, free: Flags) -> tuple[Floats, Ints]:
        """What parents have beyond the figures below them, shared among the `free` leaves."""
        by_node = by_node.copy()
        by_node[: self.tree.leaves][~free] = own[~free]
        source = self.tree.nearest(has_value(by_node))[: self.tree.leaves]
        share = np.moveaxis(Groups(source).share(np.moveaxis(weights, 0, -1)), -1, 0)
        return self.tree.remainders(by_node)[source] * share, np.where(free, source, -1)

    def _set(self, leaves: Flags, outside: BySexAge, sources: object) -> None:
        self.migrants[leaves], self.net[leaves] = outside[leaves], (outside + self.movers.inside)[leaves]
        self.sources[leaves] = sources
