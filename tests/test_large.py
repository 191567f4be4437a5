"""Work in parts and in threads gives what it would give whole, in memory that does not grow with it."""

import io
import json
import sys
import threading

import numpy as np
import pandas as pd
import pytest

import pps
from pps import limits, parallel
from pps.errors import Cancelled
from pps.model import results, uncertainty
from pps.store import bases, draws
from pps.store import results as stored
from pps.store.database import reading
from pps.tasks import scenarios
from pps.tasks.common import streams
from pps.tasks.results import stored_runs
from pps.tasks.scenarios import definitions, runs
from pps.tasks.scenarios.uncertainty import uncertainty_of
from tests.contents import sql, tables
from tests.invented import by_age, counties, stored_regions
from tests.processes import measured

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")


@pytest.mark.parametrize("view", ["totals", "ages", "groups", "indicators"])
def test_a_table_in_parts_is_the_table_whole(prefecture, cli, tmp_path, monkeypatch, view):
    prefecture.add_scenario("=held", {"to": 2026, "control": {"total": 1_700_000}})
    prefecture.add_scenario("short", {"to": 2027})
    prefecture.run("=held", draws=3)
    prefecture.run("short")
    names, wanted = ["short", "=held"], ["total"] if view == "indicators" else []
    apart = {name: getattr(prefecture, view)(name, *wanted, region="all") for name in names}
    whole = pd.concat(apart, names=["scenario"]).reset_index(level=0).reset_index(drop=True)
    monkeypatch.setattr(streams, "PART_ROWS", 7)
    show = ["show", prefecture.path, "short", view, "--compare", "=held", "--region", "all"]
    show += ["--indicator", *wanted] if wanted else []
    text = cli(*show, "--format", "csv").stdout
    assert text == whole.to_csv(index=False, lineterminator="\n").replace("=held", "'=held")
    pd.testing.assert_frame_equal(pd.DataFrame(json.loads(cli(*show, "--format", "json").stdout)), whole)
    prefecture.export(names, tmp_path / "out.csv", what=view, indicators=wanted, region="all")
    assert (tmp_path / "out.csv").read_bytes() == text.encode("utf-8-sig")


def test_a_base_in_parts_is_the_base_whole(prefecture, tmp_path, monkeypatch):
    def exported(folder):
        (tmp_path / folder).mkdir()
        prefecture.export_base(tmp_path / folder / "base.csv")
        return {file.name: file.read_bytes() for file in (tmp_path / folder).iterdir()}

    whole, shown = exported("whole"), prefecture.base(region="all")
    monkeypatch.setattr(streams, "PART_ROWS", 3)
    assert exported("parts") == whole and len(whole) == 3 and prefecture.base(region="all").equals(shown)


def test_a_table_too_large_to_hold_is_refused_before_it_is_read(prefecture, cli, monkeypatch):
    read, population = [], stored.population
    monkeypatch.setattr(stored, "population", lambda *given: read.append(given) or population(*given))
    monkeypatch.setattr(streams, "PART_ROWS", 1)
    monkeypatch.setattr(limits, "PRINTED_CELLS", 100_000)
    monkeypatch.setattr(limits, "HELD_CELLS", 100_000)
    show = ["show", prefecture.path, "trend", "ages", "--region", "all"]
    assert "save it as CSV" in cli(*show, code=1).stderr
    with pytest.raises(pps.PpsError, match="100,000 can be shown"):
        prefecture.ages("trend", region="all")
    assert len(read) == 2
    assert len(pd.read_csv(io.StringIO(cli(*show, "--format", "csv").stdout))) * 5 > 100_000


def planned(db, name):
    with reading(db.path) as opened:
        info = bases.standing(opened)
        scenario = definitions.definition_in(opened, name)
        planner = runs.planner_for(opened, scenario, info, bases.load(opened, info))
        plan = planner.plan()
        return plan, uncertainty_of(opened, planner, plan, 1)[0]


def test_a_run_stored_block_by_block_is_the_projection(tmp_path):
    db = stored_regions(tmp_path / "many.db", 2 * results.BLOCK + 5, 3)
    db.run("s")
    whole = results.run(planned(db, "s")[0])
    with reading(db.path) as opened:
        one, codes = stored.runs(opened)["s"], whole.tree.codes
        assert np.array_equal([stored.population(opened, one, code) for code in codes], whole.population)
        for name, values in stored.totals(opened, one, codes).items():
            assert np.array_equal(values, whole.totals[name], equal_nan=True), name
    assert db.check() == []


@pytest.mark.parametrize("control", [{}, {"total": 9_000_000.5}])
def test_draws_read_back_as_they_were_made_with_any_number_of_threads(db, csv, monkeypatch, control):
    db.import_files(csv(by_age("small", size=50), by_age("large", size=60_000)))
    db.add_scenario("s", {"to": 2024, "control": control})
    monkeypatch.setattr(uncertainty, "_BATCH_REGIONS", 6)
    works = uncertainty.batches(*planned(db, "s"), 10, np.random.default_rng(5))
    made = [work(lambda done: None) for work in works]
    people = np.concatenate([batch.population for batch in made])
    births = np.concatenate([batch.totals["births"] for batch in made])
    assert len(made) == 4 and len(np.unique(births[:, 0, 1])) == 10
    for threads in (1, 3):
        monkeypatch.setattr(parallel, "THREADS", threads)
        db.run("s", draws=10, seed=5)
        with reading(db.path) as opened:
            one = stored.runs(opened)["s"]
            for node, code in enumerate(made[0].tree.codes):
                found = draws.population(opened, one, code, range(2022, 2024), range(2, 8))
                assert np.array_equal(found, people[2:8, node, 2:4])
                everything = draws.population(opened, one, code, one.years, range(10))
                assert np.array_equal(everything.astype(np.float32), people[:, node])
                assert np.array_equal(
                    draws.totals(opened, one, code, range(4, 10))["births"], births[4:, node]
                )
    whole = (
        db.indicators("s", ["median_age", "peak_year"], region="all"),
        db.ages("s", bands=True, region="all"),
    )
    monkeypatch.setattr(stored_runs, "DRAW_YEARS", 20)
    assert db.indicators("s", ["median_age", "peak_year"], region="all").equals(whole[0])
    assert db.ages("s", bands=True, region="all").equals(whole[1])
    sql(db.path, "DELETE FROM draw_batches WHERE first_draw = 3")
    assert "missing rows" in db.check()[0]


@pytest.mark.parametrize("at", [0, 0.5])
def test_a_cancelled_run_changes_nothing_and_leaves_no_thread(prefecture, at):
    def cancel(done):
        if done > at:
            raise Cancelled

    before, threads = tables(prefecture.path), set(threading.enumerate())
    with pytest.raises(Cancelled):
        scenarios.run(prefecture.path, ["trend"], 600, 1, cancel)
    assert tables(prefecture.path) == before and set(threading.enumerate()) <= threads


@on_linux
@pytest.mark.parametrize("words", ["export DB s OUT --what ages", "show DB s ages --format json"])
def test_an_exports_memory_does_not_grow_with_its_rows(tmp_path, words):
    peaks = []
    for regions in (30, 150):
        db = stored_regions(tmp_path / f"{regions}.db", regions, 40)
        db.run("s")
        names = {"DB": db.path, "OUT": tmp_path / f"{regions}.csv"}
        peaks.append(measured(*(names.get(word, word) for word in words.split()), "--region", "all")[1])
    # The million further rows would take 0.04 GB as a frame alone.
    assert peaks[1] - peaks[0] < 0.02


@on_linux
def test_memory_does_not_grow_with_the_draws(tmp_path):
    db = stored_regions(tmp_path / "many.db", 100, 10)
    few, many = (measured("run", db.path, "s", "--draws", count, "--seed", 1)[1] for count in (60, 260))
    # The further draws take 0.22 GB.
    assert many - few < 0.06


def test_a_large_base_loads_the_same_from_its_arrays_and_from_its_rows(tmp_path):
    db, made = stored_regions(tmp_path / "many.db", 200, 3), counties(200)
    sql(db.path, "UPDATE base_ages SET migrants = migrants + 1 WHERE region = 'r00007'")
    assert db.check() == ["Base 2000 (number 1): the two stored copies of migrants differ (r00007)"]
    packed = planned(db, "s")[0].base
    sql(db.path, "DELETE FROM base_arrays")
    by_rows = planned(db, "s")[0].base
    for name in bases.MEASURES:
        assert np.array_equal(getattr(packed, name), getattr(made, name))
        assert np.array_equal(getattr(by_rows, name), getattr(made, name)) == (name != "migrants")
