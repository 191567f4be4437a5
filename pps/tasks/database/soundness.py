"""Checking a database: the file, the balances, and the sums of the hierarchy."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pps.errors import PpsError, Progress, no_progress
from pps.i18n import _
from pps.model.arrays import Flags, Floats, persons
from pps.model.results import SUMS, five_year_groups
from pps.model.tree import Tree
from pps.store import bases, results
from pps.store import scenarios as stored
from pps.store.bases import BaseInfo
from pps.store.database import Database, reading
from pps.store.results import Run
from pps.tasks.indicators.catalogue import Catalogue
from pps.tasks.results.stored_runs import draws_of
from pps.tasks.scenarios.definitions import scenario_of
from pps.text import listed


def check(path: Path, progress: Progress = no_progress) -> list[str]:
    """What is wrong; nothing when the database is sound."""
    with reading(path) as db:
        problems = [_("The file is damaged: {detail}", detail=detail) for detail in results.integrity(db)]
        parts = {_("Definitions"): _definitions(db)}
        parts |= {
            _("Base {year} (number {id})", year=b.year, id=b.id): _base(db, b) for b in bases.everything(db)
        }
        parts |= {
            _("Results of “{name}”", name=name): _run(db, run) for name, run in results.runs(db).items()
        }
        for done, (part, found) in enumerate(parts.items()):
            progress(done / len(parts))
            try:
                problems += (f"{part}: {problem}" for problem in found)
            except (PpsError, ValueError, KeyError) as error:
                problems.append(f"{part}: {error}")
    return problems


def _differs(values: Floats, expected: Floats, size: Floats | float = 0) -> Flags:
    """By the first axis, beyond the rounding of numbers as large as these or `size`."""
    agrees = np.abs(values - expected) <= 1e-9 * (1 + np.abs(expected) + size)
    differs: Flags = ~(agrees | (np.isnan(values) & np.isnan(expected))).reshape(len(values), -1).all(axis=1)
    return differs


def _report(tree: Tree, wrong: Flags, problem: str) -> Iterator[str]:
    if wrong.any():
        yield f"{problem} ({listed(np.array(tree.codes)[wrong])})"


def _definitions(db: Database) -> Iterator[str]:
    catalogue = Catalogue.of(db)
    catalogue.in_order(catalogue.everything)
    for one in stored.everything(db).values():
        scenario_of(one)
    if bases.everything(db) and bases.standing(db) is None:
        yield _("no base is the current one")


def _base(db: Database, info: BaseInfo) -> Iterator[str]:
    tree = bases.tree_of(db, info.id)
    arrays = bases.region_arrays(db, info, tree.codes)
    for name in ("population", "deaths", "births", "net_migration"):
        wrong = _differs(arrays[name], tree.add_up(arrays[name][: tree.leaves]), arrays["population"])
        yield from _report(tree, wrong, _("{figure} is not the sum of the regions below", figure=name))
    for name, values in bases.packed(db, info, tree.leaves).items():
        wrong = np.pad(_differs(values, arrays[name][: tree.leaves]), (0, len(tree) - tree.leaves))
        yield from _report(tree, wrong, _("the two stored copies of {figure} differ", figure=name))
    if info.previous is not None:
        before = persons(bases.region_arrays(db, bases.by_id(db, info.previous), tree.codes)["population"])
        change = persons(arrays["births"] - arrays["deaths"] + arrays["net_migration"])
        yield from _report(
            tree, _differs(persons(arrays["population"]), before + change), _("the year does not balance")
        )


def _run(db: Database, run: Run) -> Iterator[str]:
    tree = bases.tree_of(db, run.base)
    totals = results.totals(db, run, tree.codes, SUMS)
    total = totals["total"]
    change = totals["births"] - totals["deaths"] + totals["net_migration"] + totals["adjustment"]
    yield from _report(
        tree,
        _differs(total[:, 1:], total[:, :-1] + change[:, 1:], total[:, :-1]),
        _("the year does not balance"),
    )
    yield from _report(
        tree, _differs(total, totals["male"] + totals["female"]), _("the sexes do not add up to the total")
    )
    for name, values in totals.items():
        wrong = _differs(values, tree.add_up(values[: tree.leaves]), total)
        yield from _report(tree, wrong, _("{figure} is not the sum of the regions below", figure=name))
    yield from _ages(db, run, tree, np.stack([totals["male"], totals["female"]], axis=-1))
    for code in tree.codes if run.draws else ():
        for series in draws_of(db, run, code):
            if not (series.population >= 0).all():
                yield f"{_('an age has a negative or missing count')} ({code})"


def _ages(db: Database, run: Run, tree: Tree, by_sex: Floats) -> Iterator[str]:
    """Region by region, since all of them may not fit in memory."""
    wrong, below = np.zeros((4, len(tree)), bool), dict[int, Floats]()
    for node, code in enumerate(tree.codes):
        people = results.population(db, run, code)[None]
        summed = people if node < tree.leaves else below.pop(node)
        below[tree.parent[node]] = below.get(tree.parent[node], 0) + summed
        wrong[:, node] = (
            not (people >= 0).all(),
            _differs(people.sum(-1), by_sex[[node]])[0],
            _differs(results.groups(db, run, [code]), five_year_groups(people))[0],
            node >= tree.leaves and _differs(people, summed)[0],
        )
    problems = (
        _("an age has a negative or missing count"),
        _("the ages do not add up to the total"),
        _("the groups do not match the single ages"),
        _("{figure} is not the sum of the regions below", figure="population"),
    )
    for flags, problem in zip(wrong, problems, strict=True):
        yield from _report(tree, flags, problem)
