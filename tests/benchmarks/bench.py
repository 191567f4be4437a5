"""`make bench`: each speed beside its yardstick, in one run, on invented regions."""

import itertools
import multiprocessing
import platform
import sqlite3
import tempfile
import time
from collections import deque
from contextlib import closing
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

import pps
from pps.model import carrying, results, uncertainty
from pps.model.events import Chance
from pps.model.plan import Plan
from pps.store import bases
from pps.store.database import reading
from pps.tasks import database
from pps.tasks.scenarios import definitions, runs
from pps.tasks.scenarios.uncertainty import uncertainty_of
from tests.invented import counties, stored_regions
from tests.processes import measured

COUNTIES, YEARS = 2941, 80


def best(*works, times=5):
    """The shortest time of each, taking turns so that a busy moment hurts all alike."""
    taken = np.empty((times, len(works)))
    for turn, (index, work) in itertools.product(range(times), enumerate(works)):
        start = time.perf_counter()
        work()
        taken[turn, index] = time.perf_counter() - start
    return taken.min(axis=0)


def report(what, ratio, bound, target, detail):
    met = ratio >= target if bound == "at least" else ratio <= target
    print(f"{what}: {ratio:.2f} ({bound} {target}: {'met' if met else 'MISSED'}); {detail}", flush=True)


def plain_loop(base, years):
    """The design's equations on whole arrays."""
    people, dying = base.population, base.death_probability
    boys = base.sex_ratio / (100 + base.sex_ratio)
    for _ in range(years):
        cohort = np.zeros_like(people)
        cohort[..., 1:] = people[..., :-1]
        cohort[..., -1] += people[..., -1]
        births = (base.birth_probability * cohort[:, 1]).sum(-1)
        cohort[:, 0, 0], cohort[:, 1, 0] = births * boys, births * (1 - boys)
        dying = dying * (1 - base.mortality_decay)
        people = np.maximum(cohort * (1 - dying) + base.migrants, 0)
    return people


def engine_alone(base, years):
    plan = Plan(base, years, migration=np.full(base.tree.leaves, carrying.COUNTS))
    return np.concatenate(
        [deque(results.steps(plan, block), maxlen=1)[0].population for block in results.blocks(plan)]
    )


def engine():
    base = counties(COUNTIES)
    assert np.allclose(engine_alone(base, YEARS), plain_loop(base, YEARS))
    plain, ours = (
        best(lambda: plain_loop(base, YEARS), lambda: engine_alone(base, YEARS))
        * 1e9
        / base.population.size
        / YEARS
    )
    report(
        "plain NumPy loop / engine", plain / ours, "at least", 1.5, f"{plain:.1f} and {ours:.1f} ns a cell"
    )


def first_run(path, *options):
    """The whole command, on a copy, so that there are no results to replace. Its seconds and GB."""
    copy = path.with_suffix(".run.db")
    copy.unlink(missing_ok=True)
    pps.open(path).backup(copy)
    return measured("run", copy, "s", *options)


def bare_write(source, target):
    """The same rows into the same tables, with SQLite's default settings."""
    tables = ("yearly_totals", "grouped_results", "age_results")
    target.unlink(missing_ok=True)
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        rows = {table: old.execute(f"SELECT * FROM {table}").fetchall() for table in tables}
        for table in tables:
            new.execute(old.execute("SELECT sql FROM sqlite_master WHERE name = ?", [table]).fetchone()[0])
        start = time.perf_counter()
        with new:
            for table, values in rows.items():
                new.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(values[0]))})", values)
        return time.perf_counter() - start


def county_run(folder, sample):
    path = stored_regions(folder / "counties.db", COUNTIES, YEARS).path
    ran = path.with_suffix(".run.db")
    seconds, memory, bare = np.min(
        [(*first_run(path), bare_write(ran, folder / "bare.db")) for _ in range(3)], axis=0
    )
    report(
        "county run, whole command / bare executemany",
        seconds / bare,
        "at most",
        2,
        f"{seconds:.1f} and {bare:.1f} s",
    )
    report("its memory in GB", memory, "at most", 0.7, f"the file has {ran.stat().st_size / 1e9:.2f} GB")

    def show(db, name, region=None):
        return lambda: (
            db.totals(name, region=region),
            db.ages(name, region=region, year=2050),
            db.indicators(name, "median_age", region=region),
        )

    large = pps.open(ran)
    small, *others = best(
        show(sample, "medium"), *(show(large, "s", code) for code in (None, "p0050", "r02000")), times=30
    )
    report(
        "showing a region of it / the sample",
        max(others) / small,
        "at most",
        1.5,
        f"{1e3 * max(others):.1f} and {1e3 * small:.1f} ms",
    )


def scaling(folder):
    paths = [stored_regions(folder / f"{count}.db", count, 20).path for count in (300, 3000, 30_000)]
    # Without the start of Python, which would flatter the smallest.
    start = min(measured("log", paths[0])[0] for _ in range(3))
    seconds = np.min([[first_run(path)[0] - start for path in paths] for _ in range(2)], axis=0)
    for count, (few, many) in zip((3000, 30_000), itertools.pairwise(seconds), strict=True):
        report(
            f"{count:,} regions / a tenth as many, stored",
            many / few,
            "at most",
            12,
            f"{many:.1f} and {few:.1f} s",
        )


def numpys_counts(path, name, count):
    """A work in which NumPy's own samplers draw every count that these draws need, cell by cell."""
    with reading(path) as db:
        info = bases.standing(db)
        planner = runs.planner_for(db, definitions.definition_in(db, name), info, bases.load(db, info))
        plan = planner.plan()
        doubt = uncertainty_of(db, planner, plan, 1)[0]
    random, calls = np.random.default_rng(0), []

    class Noting(Chance):
        def happen(self, people, probability, out=None):
            calls.append(partial(random.binomial, people.astype(np.int64), np.minimum(probability, 1)))
            return super().happen(people, probability, out)

        def migrants(self, expected):
            calls.append(partial(random.poisson, np.abs(expected)))
            return super().migrants(expected)

    with patch.object(uncertainty, "Chance", Noting):
        for work in uncertainty.batches(plan, doubt, count, random):
            work(lambda done: None)
    return lambda: [call() is None for call in calls]


def draws(sample):
    sample.add_scenario("draws", sample.scenario("medium") | {"to": 2024 + YEARS})
    bare, ours = best(
        numpys_counts(sample.path, "draws", 1000), lambda: sample.run("draws", draws=1000, seed=0), times=3
    )
    report(
        "1,000 draws, stored / NumPy's samplers", ours / bare, "at most", 2, f"{ours:.2f} and {bare:.2f} s"
    )


def regional_draws(folder):
    path = stored_regions(folder / "drawn.db", 300, 30).path
    twentieth, fewer = numpys_counts(path, "s", 15), first_run(path, "--draws", 30)[1]
    seconds, memory, bare = np.min(
        [(*first_run(path, "--draws", 300), 20 * best(twentieth, times=2)[0]) for _ in range(2)], axis=0
    )
    report(
        "300 draws of 300 regions, whole command / NumPy's samplers",
        seconds / bare,
        "at most",
        0.6,
        f"{seconds:.1f} and {bare:.1f} s",
    )
    report(
        "its memory / that of 30 draws", memory / fewer, "at most", 1.25, f"{memory:.2f} and {fewer:.2f} GB"
    )
    path.with_suffix(".run.db").unlink()


def main():
    print(
        f"{platform.machine()}, {multiprocessing.cpu_count()} cores, Python "
        f"{platform.python_version()}, NumPy {np.__version__}"
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        database.build_sample(folder / "sample.db")
        sample = pps.open(folder / "sample.db")
        sample.add_scenario("century", sample.scenario("medium") | {"to": 2124})
        print(f"100 years of the sample, run and stored: {best(lambda: sample.run('century'))[0]:.2f} s")
        engine()
        draws(sample)
        regional_draws(folder)
        county_run(folder, sample)
        scaling(folder)


if __name__ == "__main__":
    main()
