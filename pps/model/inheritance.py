"""Rates for regions that have none by age, from their relatives' and from their yearly totals."""

from collections.abc import Callable

import numpy as np

from pps.model import smoothing
from pps.model.arrays import TRACE, Flags, Floats, Ints, has_value, ratio
from pps.model.measures import Measure, mean_of_years
from pps.model.tree import Groups, Tree


class Shortfall(ValueError):
    """The other regions' events exceed their parent's, and leave less than nothing for these leaves."""

    def __init__(self, leaves: Flags) -> None:
        super().__init__()
        self.leaves = leaves


def from_nearest(tree: Tree, rates: Measure) -> Floats:
    """The leaves' own or nearest ancestor's rates over the pooled years; zero where none has any."""
    # Where no ancestor has one, the index -1 is the top, which then has none either.
    return np.nan_to_num(mean_of_years(rates.values)[tree.nearest(rates.ever)[: tree.leaves]])


def inherit(
    tree: Tree,
    own: Floats,
    people: Floats,
    standard: Floats,
    knows: Flags,
    to_level: Callable[[Floats, Ints], Floats],
) -> tuple[Floats, list[str]]:
    """The leaves' rates and their sources, from rates by node that are NaN where a node has none.

    A node takes its nearest ancestor's; failing that, the mean of its nearest relatives' that have any;
    failing that, the standard, but only if `knows` says that it has totals to scale it to.
    `to_level` brings the rates of nodes that know some, their own too, to any level that they state.
    """
    has = has_value(own)
    leaves = slice(0, tree.leaves)
    weight = (people[leaves] + TRACE) * has[leaves].reshape(-1, *[1] * (own.ndim - 1))
    of_leaves = ratio(tree.add_up(np.nan_to_num(own[leaves]) * weight), tree.add_up(weight), np.nan)
    borrows = ~has & has_value(of_leaves) & (tree.nearest(has) < 0)
    rates, parent = own.copy(), np.array(tree.parent)
    origin = np.where(has | borrows, np.arange(len(tree)), -1)
    scaled = np.zeros(len(tree), bool)
    for depth, nodes in enumerate(tree.generations):
        heirs = nodes[~has[nodes] & ~borrows[nodes]]
        if depth:
            rates[heirs], origin[heirs] = rates[parent[heirs]], origin[parent[heirs]]
            scaled[heirs] = scaled[parent[heirs]]
        rates[nodes[borrows[nodes]]] = of_leaves[nodes[borrows[nodes]]]
        if len(scaling := nodes[knows[nodes]]):
            rates[scaling] = np.where(np.isnan(rates[scaling]), standard, rates[scaling])
            rates, scaled[scaling] = to_level(rates, scaling), True

    def source(leaf: int) -> str:
        if origin[leaf] < 0:
            return "standard*" if scaled[leaf] else "none"
        return ("own" if has[leaf] else f"from:{tree.codes[origin[leaf]]}") + "*" * int(scaled[leaf])

    return rates[leaves], [source(leaf) for leaf in range(tree.leaves)]


def counts_for(
    tree: Tree, known: Floats, events: Floats, settled: Flags, smooth: bool = False, years: int = 1
) -> Floats:
    """The births or deaths that the totals call for in each leaf; NaN where they call for none.

    `known` and `settled` are by node, and `events` are those that the leaves' rates give. A leaf whose
    nearest node with a say is settled keeps its events. The others share what is left of the nearest count.
    `smooth` steadies a count that rests on few events, over the `years` that it is the mean of.
    """
    source = tree.nearest(settled | ~np.isnan(known))[: tree.leaves]
    free = (source >= 0) & ~settled[source]
    counts = np.where(settled, np.nan, known)
    counts[: tree.leaves][~free] = np.nan_to_num(events[~free])
    groups, left = Groups(source), tree.remainders(counts)[source]
    if (short := free & (left < 0)).any():
        raise Shortfall(short)
    if smooth:
        left = smoothing.steady_count(left, groups.total(events), years)
    return np.where(free, left * groups.share(np.nan_to_num(events)), np.nan)


def settled_nodes(tree: Tree, known: Floats, by_age: Flags, stated: Flags) -> Flags:
    """The nodes whose level no count of `known` may change: those with a `stated` level, or rates by age.

    Rates by age give way to the node's own count, and to an ancestor's that nothing else could meet.
    """
    counted = ~np.isnan(known)
    settled = stated | (by_age & ~counted)
    say = tree.nearest(settled | counted)[: tree.leaves]
    unmet = counted & ~settled & ~np.isin(np.arange(len(tree)), say)
    above = tree.nearest(stated | counted)
    return settled & ~((above >= 0) & unmet[above])


def as_counted(tree: Tree, known: Floats, events: Floats, by_age: Flags) -> Floats:
    """The leaves' events of the base year, brought to that year's totals unless they were counted by age."""
    sums = events.reshape(len(events), -1).sum(axis=1)
    settled = np.append(by_age[: len(events)], np.zeros(len(known) - len(events), bool))
    counts = counts_for(tree, known, sums, settled)
    factor = np.where(np.isnan(counts), 1, ratio(counts, sums))
    return events * factor.reshape(-1, *[1] * (events.ndim - 1))
